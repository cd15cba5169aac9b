/* What head office's copy of the catalog holds besides a store's tables (server/chain/published.h), for jobs.
 * The copy can always be made again, so these tables have no migrations. */
#pragma once

#include "server/storage/storage.h"

/* How far the copy has followed the stream. */
struct published_position {
    uint64_t sequence;    /* Of the last message applied; 0 for none. */
    int64_t stored_at_ns; /* That message's timestamp, which tells it from another with its number. */
    uint64_t removed;     /* How many messages the stream had lost to purges and limits. */
    uint64_t doubted_to;  /* The products of the messages up to this one are in doubt. */
};

void storage_published_create(struct db *db);

/* False if there is none, or if another version of the program wrote it. */
bool storage_published_position(struct db *db, struct published_position *position);
void storage_set_published_position(struct db *db, const struct published_position *position);

/* A reason why some store may differ from the copy in one product. */
struct doubt {
    int64_t since;
    int64_t until;    /* From then on, a message settles the members that it gives. */
    unsigned members; /* Of enum given. */
    /* `until` is a date without an offset, and no message has named the product since the first zone reached
     * it. */
    bool is_only_a_date;
};

/* Joins it with any that has the same `until`. */
void storage_add_doubt(struct db *db, const char *sku, const struct doubt *doubt);

/* Those that have begun by `now`, as a new array, which the caller frees. NULL if there are none. */
struct doubt *storage_doubts(struct db *db, const char *sku, int64_t now, size_t *count);

/* Deletes those that storage_doubts() gives. */
void storage_delete_doubts(struct db *db, const char *sku, int64_t now);
