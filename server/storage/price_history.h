/* Every price that a product has had, for jobs. */
#pragma once

#include "server/storage/price_entries.h"

/* What shoppers could pay. It holds no other memory. */
struct history_prices {
    int64_t price;
    int64_t sale_price;
    bool is_markdown;
    int64_t card_price;
    char condition[CONDITION_SIZE];
    int64_t multi_buy_quantity; /* 0 for none. */
    int64_t multi_buy_pay_for;
    int64_t multi_buy_price;
};

static inline int64_t history_current_price(const struct history_prices *prices)
{
    return prices->sale_price != NO_AMOUNT ? prices->sale_price : prices->price;
}

/* The texts are borrowed. */
struct history_entry {
    int64_t id;
    const char *sku;
    int64_t at;
    struct history_prices prices;
    const char *currency;
    const char *author;
    const char *source;
    int64_t update;
    /* Set when reading. */
    int64_t replaced;       /* When the next price took over, or INT64_MAX. */
    const char *mistake_by; /* Who marked it as a mistake, or NULL. */
};

typedef void (*history_visitor)(void *context, const struct history_entry *entry);

/* Call storage_close_history() first when the product already has an entry in force. */
void storage_add_history(struct db *db, const struct history_entry *entry);
void storage_close_history(struct db *db, const char *sku, int64_t at);

/* With `by` NULL, takes the mark off. False if the product has no such entry. */
bool storage_mark_mistake(struct db *db, const char *sku, int64_t id, const char *by);

/* Dates what was recorded after `now` at `now`. For a clock that had run ahead. */
void storage_redate_history(struct db *db, const char *sku, int64_t now);

/* One product's entries with ids below `before`, newest first. `q`, unless NULL, keeps those whose author or
 * source holds it. */
void storage_history_of(struct db *db, const char *sku, const char *q, int64_t before, int limit,
                        history_visitor visit, void *context);
int64_t storage_history_count(struct db *db, const char *sku, const char *q);

/* The entry that was in force at `at`, if there is one. */
void storage_history_at(struct db *db, const char *sku, int64_t at, history_visitor visit, void *context);

/* All of one product's entries, and those that are marked as mistakes. Oldest first. */
void storage_whole_history(struct db *db, const char *sku, history_visitor visit, void *context);
void storage_mistakes(struct db *db, const char *sku, history_visitor visit, void *context);

/* The same for its entries from later than `at`. */
void storage_history_after(struct db *db, const char *sku, int64_t at, history_visitor visit, void *context);
int64_t storage_last_history_id(struct db *db, const char *sku);

/* Deletes the product's entry `id` and all its later ones. The one before is then in force again. */
void storage_delete_history_from(struct db *db, const char *sku, int64_t id);

/* All products' entries with ids above `after`, oldest first. */
void storage_history(struct db *db, int64_t after, int limit, history_visitor visit, void *context);

/* Whether the product has an entry that was still in force at `cutoff`, or later. */
bool storage_has_history_since(struct db *db, const char *sku, int64_t cutoff);

/* A new array of up to `limit` SKUs, perhaps repeated, with entries that were replaced before `cutoff`. Both
 * leave out a marked entry that the product's checkpoint has not passed yet. */
json_t *storage_skus_with_old_history(struct db *db, int64_t cutoff, int limit);
void storage_delete_old_history(struct db *db, const char *sku, int64_t cutoff);
