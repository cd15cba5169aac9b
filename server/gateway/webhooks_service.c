/* The sending of webhook calls. */
#include "server/gateway/gateway.h"
#include "server/webhooks/webhooks.h"

static bool start(struct gateway *gateway, struct error *error)
{
    gateway->webhooks = webhooks_start(gateway->loop, gateway->storage, &gateway->events, error);
    return gateway->webhooks;
}

static void stop(struct gateway *gateway)
{
    webhooks_stop(gateway->webhooks);
}

static void destroy(struct gateway *gateway)
{
    webhooks_destroy(gateway->webhooks);
}

static void metrics(struct gateway *gateway, struct buffer *out)
{
    webhooks_metrics(gateway->webhooks, out);
}

static bool prune(struct db *db, int64_t cutoff)
{
    (void)cutoff;
    return webhooks_prune(db);
}

const struct service webhooks_service = {
    .name = "webhooks",
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .metrics = metrics,
    .prune = prune,
};
