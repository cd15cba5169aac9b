/* A change to one product, from the API or from a file, and how it is applied to a product in memory. No
 * database and no clock, so any thread may call these. write.h loads and saves the product. */
#pragma once

#include "server/catalog/settings.h"
#include "server/storage/product.h"

/* Limits on a product, as docs/pricing.md states them. In bytes, except those named _COUNT. */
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
    CHANGE_FILE_ROW,    /* Like a patch, but a row without dates leaves scheduled offers alone. */
};

/* The members that a change sets. */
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
    bool unit_price_is_regular; /* `unit_price` belongs to `price`, not to `sale_price`. */
    bool dates_are_for_price;   /* `starts` and `ends` schedule `price`, as in a price entry. */
    /* The product was read from the API or an export and sent back, so only the members that differ from it
     * count. */
    bool is_round_trip;
    bool follow_chain; /* Deletes the store's own prices, so that the chain's apply. */
};

/* Who makes a change, and when. Pointers are borrowed. */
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

/* Starts a change that sets no member. */
void product_change_init(struct product_change *change, enum change_kind kind, const char *sku);

/* A product with nothing but a SKU. */
void product_init(struct product *product, const char *sku);

/* Call pricing_advance() up to context->now first. A failure leaves the product half changed, so work on a
 * copy. The product then borrows the change's texts. */
bool product_apply(struct product *product, const struct product_change *change,
                   const struct change_context *context, struct change_effect *effect, struct error *error);

/* The offer that the API lists in a product's `sale_price`, `sale_starts` and `sale_ends`: the running one,
 * or else the next scheduled one. */
struct listed_offer {
    int64_t amount;
    int64_t starts;
    int64_t ends;
    const struct scheduled_price *scheduled; /* Points into the pricing; NULL for a running offer. */
};

struct listed_offer listed_offer_of(const struct pricing *pricing);

bool product_details_equal(const struct product_details *a, const struct product_details *b);

/* NULL for a valid SKU, or else a static text such as "is empty". */
const char *sku_problem(const char *sku);
