#include "sim/host/hal.h"
#include "sim/host/host.h"
#include "sim/world/memory.h"
#include "tagfw/ap/ap.h"

struct host_access_point {
    struct runner runner;
    struct ap_board board;
};

static const struct action *start(void *board, void *ram)
{
    struct host_access_point *access_point = board;
    return ap_start(ram, &access_point->board);
}

static const struct action *step(void *ram, const struct outcome *outcome)
{
    return ap_step(ram, outcome);
}

struct sim_processor host_access_point_new(struct sim_device *device)
{
    static const struct host_core core = {sizeof(struct ap), start, step, false};
    struct host_access_point *access_point = sim_allocate(1, sizeof *access_point);
    access_point->board = (struct ap_board){
        .context = &access_point->runner,
        .link = host_serial_port(&access_point->runner),
        .device_id = device->id,
        .firmware_version = 1,
        .now = runner_local_now,
    };
    return runner_init(&access_point->runner, device, &core);
}
