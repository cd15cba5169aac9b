/* The work list. */
#include "server/attention/attention.h"
#include "server/gateway/gateway.h"

static bool start(struct gateway *gateway, struct error *error)
{
    struct attention_services others = {
        .loop = gateway->loop,
        .storage = gateway->storage,
        .events = &gateway->events,
        .delivery = gateway->delivery,
        .data_dir = gateway->data_dir,
        .chain = gateway->chain,
        .daily_backup = gateway->daily_backup,
        .folder_watcher = gateway->folder_watcher,
        .price_timer = gateway->price_timer,
        .rollouts = gateway->rollouts,
        .webhooks = gateway->webhooks,
    };
    gateway->attention = attention_start(&others, error);
    return gateway->attention;
}

static void stop(struct gateway *gateway)
{
    attention_stop(gateway->attention);
}

static void destroy(struct gateway *gateway)
{
    attention_destroy(gateway->attention);
}

static void metrics(struct gateway *gateway, struct buffer *out)
{
    attention_metrics(gateway->attention, out);
}

const struct service attention_service = {
    .name = "attention",
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .metrics = metrics,
};
