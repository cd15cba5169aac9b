#include "server/api/gateway.h"
#include "server/firmware/rollouts.h"

static bool start(struct gateway *gateway, struct error *error)
{
    (void)error;
    gateway->rollouts = rollouts_start(gateway->loop, gateway->storage, gateway->delivery);
    return true;
}

static void stop(struct gateway *gateway)
{
    rollouts_stop(gateway->rollouts);
}

static void destroy(struct gateway *gateway)
{
    rollouts_destroy(gateway->rollouts);
}

const struct gateway_part firmware_part = {
    .order = ORDER_FIRMWARE, .start = start, .stop = stop, .destroy = destroy};
