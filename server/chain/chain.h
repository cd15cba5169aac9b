/* Keeps a gateway in step with its chain: applies the stream's messages in order, each exactly once, and
 * publishes the store's state. NATS is spoken to from a thread of its own, which tries for ever.
 * These calls, and the host's, are on the loop. */
#pragma once

#include "server/base/flags.h"
#include "server/storage/storage.h"

struct chain;

typedef void (*chain_answered)(void *context, int status, const json_t *answer);

/* What this needs of the gateway above it. */
struct chain_host {
    void *context;
    /* Sends a request through the API's own routes and checks, and always answers. */
    void (*call)(void *context, const struct author *author, const char *method, const char *path,
                 const void *body, size_t size, chain_answered answered, void *answered_context);
    /* A new object with the number of tags in each state. */
    json_t *(*count_labels)(void *context);
};

/* `flags` has --nats and --store, and outlives the result. Fails only for flags that could never work. */
struct chain *chain_start(uv_loop_t *loop, struct storage *storage, const struct flags *flags,
                          struct chain_host host, struct error *error);

/* A new object, as in GET /chain. */
json_t *chain_state(struct chain *chain);

/* Stop, let the loop run dry, then destroy. */
void chain_stop(struct chain *chain);
void chain_destroy(struct chain *chain);
