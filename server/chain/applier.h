/* Applies one message of the chain's stream, on the loop, by sending it through the API. Its sequence number
 * is saved in the same commit as its change, so it is applied exactly once. A message that the API refuses is
 * recorded as a problem and skipped, also in one commit. */
#pragma once

#include "server/chain/chain.h"
#include "server/chain/feeds.h"

/* The caller owns it and fills in the first group. The struct and the message must last until `done`. */
struct applier {
    struct storage *storage;
    struct chain_host host;
    const char *stream;
    struct feed_message message;
    int64_t stated_at; /* Of the message before. It moves on to this one's. */
    void (*done)(struct applier *applier);

    bool is_handled; /* Applied or skipped. If not, `error` says why, and it must be tried again. */
    struct error error;
    struct author author;
    const json_t *import_answer; /* Borrowed from the import's route until it answers. */
    int64_t saved_stated_at;     /* The write job's result, which counts once it is committed. */
};

void applier_run(struct applier *applier);
