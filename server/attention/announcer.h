/* Follows the work list from pass to pass: since when each item has been there, and which are new. It gathers
 * the new ones into the event "attention.raised", and stores them in the same commit, so that a restart
 * neither forgets nor repeats them. For the loop's thread. */
#pragma once

#include "server/attention/items.h"
#include "server/base/map.h"
#include "server/storage/storage.h"

/* Start with announcer_load(), and release with announcer_free() once the loop has nothing left to do. */
struct announcer {
    struct storage *storage;
    struct map remembered; /* An item's key -> struct remembered_item. */
    uint64_t pass;
    bool is_writing;
    /* On the steady clock. */
    int64_t last_new_at;
    int64_t gathering_since; /* -1 while nothing waits to be announced. */
    int64_t quiet_ms;        /* How long those items wait for further ones. */
    int64_t announced_at;
    int64_t gap_ms; /* The least time from that event to the next. */
};

bool announcer_load(struct announcer *announcer, struct storage *storage, struct error *error);
void announcer_free(struct announcer *announcer);

/* Takes note of a new list. It removes the items that must still wait, and gives each of the others the
 * `since` that it had when it was first found. */
void announcer_follow(struct announcer *announcer, struct attention_items *list, int64_t now);

/* Whether the last list had this item. After a start, that is the list from before it. */
bool announcer_has(const struct announcer *announcer, const char *key);
