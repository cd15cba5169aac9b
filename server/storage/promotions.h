/* The promotions table, for jobs. A promotion's prices are entries that carry its id (price_entries.h). */
#pragma once

#include "server/storage/price_entries.h"

/* The texts are borrowed. After a read, they last until the same function is called again. */
struct promotion {
    int64_t id;
    const char *name;
    int64_t starts;  /* 0 for at once. */
    int64_t ends;    /* 0 for never. */
    int64_t percent; /* In hundredths of a percent; 0 if the prices were given. */
    enum price_scope scope;
    const char *author;
    int64_t created_at;
    int64_t update;
    int64_t item_count;
    const char *key; /* Or NULL. The store and the chain each have keys of their own. */
};

bool storage_promotion(struct db *db, int64_t id, struct promotion *promotion);

/* 0 if there is none. */
int64_t storage_promotion_id(struct db *db, const char *key, enum price_scope scope);

/* A new array of entries of POST /prices. */
json_t *storage_promotion_items(struct db *db, int64_t id);

/* The id that the next promotion will get. */
int64_t storage_next_promotion_id(struct db *db);

/* Adds it, or replaces the one with its id. */
void storage_set_promotion(struct db *db, const struct promotion *promotion, const json_t *items);
void storage_delete_promotion(struct db *db, int64_t id);

/* Those with ids below `before`, newest first. `q`, unless NULL, must occur in the name. */
void storage_promotions(struct db *db, const char *q, int64_t before, int limit,
                        void (*visit)(void *context, const struct promotion *promotion), void *context);
int64_t storage_promotion_count(struct db *db, const char *q);

/* Deletes one that ended before `cutoff`. True if there may be more. */
bool storage_prune_promotions(struct db *db, int64_t cutoff);
