/* Every price that a product has had, for jobs. */
#pragma once

#include "server/storage/product.h"
#include "server/storage/storage.h"

/* The texts are borrowed. */
struct history_entry {
    int64_t id;
    const char *sku;
    int64_t at;
    int64_t price;
    int64_t sale_price;
    const char *currency;
    const char *author;
    const char *source;
    int64_t update;
    int64_t replaced; /* Set when reading: when the next price took over, or INT64_MAX. */
};

typedef void (*history_visitor)(void *context, const struct history_entry *entry);

/* Call storage_close_history() first when the product already has an entry in force. */
void storage_add_history(struct db *db, const struct history_entry *entry);
void storage_close_history(struct db *db, const char *sku, int64_t at);

/* One product's entries with ids below `before`, newest first. `q`, unless NULL, keeps those whose author or
 * source holds it. */
void storage_history_of(struct db *db, const char *sku, const char *q, int64_t before, int limit,
                        history_visitor visit, void *context);
int64_t storage_history_count(struct db *db, const char *sku, const char *q);

/* All products' entries with ids above `after`, oldest first. */
void storage_history(struct db *db, int64_t after, int limit, history_visitor visit, void *context);

/* Deletes some of the entries that were replaced before `cutoff`. True if there may be more. */
bool storage_prune_history(struct db *db, int64_t cutoff);
