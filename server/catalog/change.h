/* A change to one product, wherever it came from, and what it does. Pure: no database and no clock. */
#pragma once

#include "server/catalog/settings.h"
#include "server/storage/product.h"

/* In bytes, but for the counts. */
enum {
    MAX_SKU = 200,
    MAX_NAME = 1000,
    MAX_BRAND = 500,
    MAX_QUANTITY = 200,
    MAX_GTIN_COUNT = 256,
    MAX_FIELD_COUNT = 100,
    MAX_FIELD_NAME = 100,
    MAX_FIELD_VALUE = 2000,
    MAX_FIELDS = 32 * 1024,
};

enum change_kind {
    CHANGE_PATCH,
    CHANGE_PUT,         /* Its `fields` and its offer take the place of all earlier ones. */
    CHANGE_PRICE_ENTRY, /* One price, with `starts` and `ends`; whatever else is scheduled stays. */
    CHANGE_FILE_ROW,    /* Like a patch, but without dates it speaks only of today. */
};

enum given {
    GIVEN_NAME = 1 << 0,
    GIVEN_BRAND = 1 << 1,
    GIVEN_QUANTITY = 1 << 2,
    GIVEN_UNIT_PRICE_PER = 1 << 3,
    GIVEN_GTINS = 1 << 4,
    GIVEN_FIELDS = 1 << 5,
    GIVEN_DEPOSIT = 1 << 6,
    GIVEN_PRICE = 1 << 7,
    GIVEN_SALE_PRICE = 1 << 8,
    GIVEN_STARTS = 1 << 9,
    GIVEN_ENDS = 1 << 10,
    GIVEN_UNIT_PRICE = 1 << 11,
    GIVEN_PRIOR_PRICE = 1 << 12,
    GIVEN_DATES = GIVEN_STARTS | GIVEN_ENDS,
    GIVEN_OFFER = GIVEN_SALE_PRICE | GIVEN_DATES,
};

/* A member that is not given is left alone; one that is given as "none" (see product.h) is cleared.
 * The texts are borrowed. */
struct product_change {
    enum change_kind kind;
    unsigned given;
    const char *sku;
    struct product_details details; /* In `fields`, a null removes that field. */
    int64_t price;
    int64_t sale_price;
    int64_t starts;
    int64_t ends;
    int64_t unit_price; /* In tenths of the minor unit. */
    int64_t prior_price;
    bool unit_price_is_regular; /* It goes with `price`, although there is a sale price. */
    bool dates_are_for_price;   /* `starts` and `ends` schedule `price`, as in a price entry. */
    bool is_round_trip;         /* A product that was read and sent back: only what differs is meant. */
    bool follow_chain;          /* Gives up the store's own prices. */
};

struct change_context {
    const struct catalog_settings *settings;
    int64_t now;
    enum price_setter setter;
    int64_t update;
    const char *author;
};

struct change_effect {
    int64_t scheduled_for; /* The start of the price that the change put on the schedule, or 0. */
    char *fields;          /* Memory that the product's `fields` may now point to; the caller frees it. */
};

/* A change that gives nothing. */
void product_change_init(struct product_change *change, enum change_kind kind, const char *sku);

/* A product with nothing but a SKU. */
void product_init(struct product *product, const char *sku);

/* The product's pricing must have been advanced to the context's time. After a failure it is spoilt. */
bool product_apply(struct product *product, const struct product_change *change,
                   const struct change_context *context, struct change_effect *effect, struct error *error);

/* The offer that a product's `sale_price`, `sale_starts` and `sale_ends` speak of: the running one, else the
 * next. */
struct listed_offer {
    int64_t amount;
    int64_t starts;
    int64_t ends;
    const struct scheduled_price *scheduled; /* NULL while it runs. */
};

struct listed_offer listed_offer_of(const struct pricing *pricing);

bool product_details_equal(const struct product_details *a, const struct product_details *b);

/* NULL for a good SKU, else the end of a sentence that says what is wrong with it. */
const char *sku_problem(const char *sku);
