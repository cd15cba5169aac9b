/* A store's end of a chain (docs/chain.md): applies head office's messages in order, each exactly once, and
 * publishes the store's state.
 *
 * The NATS library blocks, so a thread of its own connects (broker.h), reconnects for ever, and receives the
 * messages (feeds.h). It hands each one to the loop (loop_call.h), which sends it through the API's routes
 * (applier.h). At each connection it first looks for messages that NATS has lost (losses.h). Call the
 * functions here on the loop; the host's are called there too. */
#pragma once

#include "server/base/flags.h"
#include "server/storage/storage.h"

struct chain;

typedef void (*chain_answered)(void *context, int status, const json_t *answer);

/* What the chain needs from the API, which it may not include. */
struct chain_host {
    void *context;
    /* Sends a request through the API's own routes and checks. Must always call `answered`, whose `answer` is
     * borrowed. */
    void (*call)(void *context, const struct author *author, const char *method, const char *path,
                 const void *body, size_t size, chain_answered answered, void *answered_context);
    /* A new object with the number of tags in each state. None may count as shown while delivery has yet to
     * notice a commit. */
    json_t *(*count_labels)(void *context);
    /* Called after prices were changed other than through `call`. */
    void (*prices_changed)(void *context);
};

/* `flags` has --nats and --store, and must last until chain_destroy(). Fails only for invalid flags, not for
 * a broker that is down. */
struct chain *chain_start(uv_loop_t *loop, struct storage *storage, const struct flags *flags,
                          struct chain_host host, struct error *error);

/* A new object, as in GET /chain. */
json_t *chain_state(struct chain *chain);

/* Call chain_stop(), run the loop until it has nothing left to do, then call chain_destroy(). */
void chain_stop(struct chain *chain);
void chain_destroy(struct chain *chain);
