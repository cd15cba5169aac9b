/* Firmware rollouts. */
#include "server/firmware/rollouts.h"
#include "server/gateway/gateway.h"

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

const struct service firmware_service = {
    .name = "firmware",
    .start = start,
    .stop = stop,
    .destroy = destroy,
};
