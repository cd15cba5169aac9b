/* Applies one message of the chain's stream, on the loop. Its number is stored in the same commit as its
 * change; a message that the API refuses is recorded as a problem, and so passed over. */
#pragma once

#include "server/chain/chain.h"
#include "server/chain/feeds.h"

/* The caller's. It fills in the first group, and keeps the struct and the message until `done`. */
struct applier {
    struct storage *storage;
    struct chain_host host;
    struct feed_message message;
    void (*done)(struct applier *applier);

    bool is_handled; /* Applied or passed over. If not, `error` says why, and it must be tried again. */
    struct error error;
    struct author author;
};

void applier_run(struct applier *applier);
