/* This store's membership of a chain: the flags, and what the chain module needs of the gateway. */
#include "server/api/api_server.h"
#include "server/base/metrics.h"
#include "server/catalog/price_timer.h"
#include "server/chain/broker.h"
#include "server/chain/chain.h"
#include "server/delivery/views.h"
#include "server/gateway/gateway.h"
#include "server/storage/chain.h"
#include "server/storage/chain_problems.h"

static void call_api(void *gateway, const struct author *author, const char *method, const char *path,
                     const void *body, size_t size, chain_answered answered, void *context)
{
    api_call(((struct gateway *)gateway)->api, author, method, path, body, size, answered, context);
}

static json_t *count_labels(void *context)
{
    struct gateway *gateway = context;
    json_t *overview = delivery_overview(gateway->delivery);
    json_t *labels = json_incref(json_object_get(overview, "tags"));
    json_decref(overview);
    if (!delivery_has_read_all_changes(gateway->delivery)) {
        json_t *pending = json_object_get(labels, "pending");
        json_t *shown = json_object_get(labels, "shown");
        json_integer_set(pending, json_integer_value(pending) + json_integer_value(shown));
        json_integer_set(shown, 0);
    }
    return labels;
}

static void prices_changed(void *gateway)
{
    price_timer_products_changed(((struct gateway *)gateway)->price_timer);
}

static bool start(struct gateway *gateway, struct error *error)
{
    const char *url = flags_text(gateway->flags, "nats");
    if (!url != !flags_text(gateway->flags, "store"))
        return FAIL(error, ERROR_USAGE, "--nats and --store go together");
    if (url)
        gateway->chain =
            chain_start(gateway->loop, gateway->storage, gateway->flags,
                        (struct chain_host){gateway, call_api, count_labels, prices_changed}, error);
    return !url || gateway->chain;
}

static void stop(struct gateway *gateway)
{
    if (gateway->chain)
        chain_stop(gateway->chain);
}

static void destroy(struct gateway *gateway)
{
    if (gateway->chain)
        chain_destroy(gateway->chain);
}

static void metrics(struct gateway *gateway, struct buffer *out)
{
    if (!gateway->chain)
        return;
    json_t *state = chain_state(gateway->chain);
    metrics_gauge(out, "chain_connected", "1 while the chain's stream is being followed",
                  json_is_true(json_object_get(state, "connected")));
    metrics_gauge(out, "chain_sequence", "The last message of the chain's stream that was applied",
                  json_number_value(json_object_get(state, "sequence")));
    metrics_gauge(out, "chain_problems", "Messages of the chain's stream that were not applied in full",
                  json_number_value(json_object_get(state, "problem_count")));
    json_decref(state);
}

static bool prune(struct db *db, int64_t cutoff)
{
    return storage_prune_chain_problems(db, cutoff) || storage_prune_chain_messages(db, cutoff);
}

const struct service chain_service = {
    .name = "chain",
    .flags =
        (const struct flag[]){
            BROKER_FLAGS,
            {"store", "ID", .help = "This store's id in the chain"},
            {0},
        },
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .metrics = metrics,
    .prune = prune,
};
