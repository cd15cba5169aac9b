/* Everything that has been stated about products' prices, for jobs. server/catalog/book/book.h has the rules
 * that turn these entries into a price. Amounts and instants are as in product.h.
 *
 * The structs hold no other memory, so they can be copied. */
#pragma once

#include "server/storage/product.h"
#include "server/storage/storage.h"

enum {
    MEASURE_NAME_SIZE = 16,
    PRICE_AUTHOR_SIZE = 96,
    PRICE_LIST_SIZE = 40,
    CONDITION_SIZE = 201,
    MAX_MULTI_BUY_QUANTITY = 1000,
    MAX_PAST_PRICES = 64, /* Enough for two rises a day over 30 days. */
};

/* Stored as these numbers. */
enum entry_kind {
    ENTRY_PRICE, /* A regular price. With an end, it is a temporary one. */
    ENTRY_OFFER,
    ENTRY_CARD_PRICE,
    ENTRY_MULTI_BUY,
    ENTRY_REFERENCE, /* States reference prices, and no price. */
};

enum price_scope {
    SCOPE_STORE,
    SCOPE_CHAIN,
};

/* What an entry offers the shopper. */
struct price_terms {
    int64_t amount; /* Of a multi-buy: for all `quantity` items, or NO_AMOUNT if it has `pay_for`. */
    bool is_markdown;
    int64_t quantity;
    int64_t pay_for;
    char condition[CONDITION_SIZE]; /* Of a card price. */
};

/* A unit price that the store gave, which is used in place of the computed one. */
struct own_unit_price {
    int64_t amount; /* In tenths of the minor unit. */
    int64_t price;  /* The price that it came with. */
    char per[MEASURE_NAME_SIZE];
};

struct reference_prices {
    struct own_unit_price unit;
    int64_t prior_price;
};

/* The `list` of an entry that is older than the record of lists. */
#define ANY_LIST "*"

struct price_entry {
    int64_t number;    /* Entries and statements share one count for each SKU. */
    int64_t statement; /* The write that added it. */
    int64_t stated_at;
    enum entry_kind kind;
    enum price_scope scope;
    int decimals;
    struct price_terms terms;
    int64_t starts; /* As given, so it may be before `stated_at`. */
    int64_t ends;
    bool hides_chain; /* It has no amount, and hides the chain's entries of its kind that began before it.
                         With `is_markdown`, only markdowns. */

    struct reference_prices own;
    bool replaces_own; /* An absent amount in `own` clears the earlier one. */

    /* An entry that amends a running one, as with a new end, takes over its place in the order. */
    int64_t continues; /* The number of the first such entry, or 0. */
    int64_t continues_from;

    int64_t promotion;
    int64_t update;
    char author[PRICE_AUTHOR_SIZE];
    char list[PRICE_LIST_SIZE]; /* Identifies the price list that stated it, if one did. */

    int64_t ended_by; /* The statement that cut it short or withdrew it, or 0. */
    int64_t ended_at;

    /* Not stored: the book keeps these. */
    bool has_started;
    bool is_starting;
};

void storage_add_price_entry(struct db *db, const char *sku, const struct price_entry *entry);
void storage_end_price_entry(struct db *db, const char *sku, int64_t number, int64_t statement, int64_t at,
                             int64_t update);
void storage_delete_price_entry(struct db *db, const char *sku, int64_t number);

/* Sets *entries to a new array, which the caller frees, of those stated up to `until`. Returns how many. */
size_t storage_price_entries(struct db *db, const char *sku, int64_t until, struct price_entry **entries);

/* Visits the entries with a start that these updates, an array of ids, have added. */
void storage_scheduled_entries_of(struct db *db, const json_t *updates,
                                  void (*visit)(void *context, const char *sku, int64_t number),
                                  void *context);

/* Deletes the entries that these updates added, and undoes their endings of others, except where the product
 * has been deleted. Returns a new object with the instant of the first such statement for each SKU. */
json_t *storage_remove_statements(struct db *db, const json_t *updates);

/* Whether a product with this SKU has been deleted, and its entries are still kept. */
bool storage_was_deleted(struct db *db, const char *sku);
bool storage_has_deleted_products(struct db *db);

/* For a product that has got another pack size. */
void storage_forget_own_unit_prices(struct db *db, const char *sku);

/* Dates what was stated after `now` at `now`. For a clock that had run ahead. */
void storage_redate_price_entries(struct db *db, const char *sku, int64_t now);

struct past_price {
    int64_t amount;
    int64_t until;
};

/* Oldest first, and each dearer than the one before. */
struct past_prices {
    size_t count;
    struct past_price items[MAX_PAST_PRICES];
};

/* The 30-day low is kept twice, so that the store can decide at any time whether card prices count. */
enum low_kind {
    LOW_OF_PRICES,
    LOW_OF_CARD_PRICES,
    LOW_KINDS,
};

/* What is left of the entries that were over by `at`, once they have been deleted. The entries that remain
 * from before `at` were running, interrupted or scheduled then. */
struct price_checkpoint {
    int64_t at;
    int64_t next_number;
    int decimals;
    struct reference_prices own;
    struct past_price low[LOW_KINDS];
    struct past_price campaign_low[LOW_KINDS];
    struct past_prices past[LOW_KINDS];
    bool is_incomplete; /* The lows must be worked out from the history. */
};

/* False when there is none. */
bool storage_price_checkpoint(struct db *db, const char *sku, struct price_checkpoint *checkpoint);
void storage_set_price_checkpoint(struct db *db, const char *sku, const struct price_checkpoint *checkpoint);

/* Deletes the SKU's entries and its checkpoint. */
void storage_delete_price_entries(struct db *db, const char *sku);
