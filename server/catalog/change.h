/* A change to one product, from the API or from a file, and how it is applied to a product in memory. No
 * database and no clock, so any thread may call these. write.h loads and saves the product. */
#pragma once

#include "server/catalog/book/statement.h"
#include "server/catalog/settings.h"

/* Limits on a product, as docs/products.md states them. In bytes, except those named _COUNT. */
enum {
    MAX_SKU = 200,
    MAX_NAME = 1000,
    MAX_BRAND = 500,
    MAX_QUANTITY = 200,
    MAX_CATEGORY = 200,
    MAX_CONDITION = CONDITION_SIZE - 1,
    MAX_GTIN_COUNT = 256,
    MAX_FIELD_COUNT = 100,
    MAX_FIELD_NAME = 100,
    MAX_FIELD_VALUE = 2000,
    MAX_FIELDS = 32 * 1024,
    MAX_SCHEDULED_PRICES = 32, /* A count. */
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
    GIVEN_CATEGORY = 1 << 13,
    GIVEN_SOLD_OUT = 1 << 14,
    GIVEN_ANCHOR_PRICE = 1 << 15,
    GIVEN_MARKDOWN = 1 << 16,
    GIVEN_CARD_PRICE = 1 << 17,
    GIVEN_CONDITION = 1 << 18,
    GIVEN_MULTI_BUY = 1 << 19,
    GIVEN_DATES = GIVEN_STARTS | GIVEN_ENDS,
    GIVEN_OFFER = GIVEN_SALE_PRICE | GIVEN_MARKDOWN | GIVEN_DATES,
};

/* "2 for 5.00" has a price, and "3 for 2" has `pay_for`. None has a quantity of 0, and NO_AMOUNT. */
struct multi_buy {
    int64_t quantity;
    int64_t pay_for;
    int64_t price;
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
    bool is_markdown;
    int64_t card_price;
    const char *condition;
    struct multi_buy multi_buy;
    int64_t starts;
    int64_t ends;
    int64_t unit_price; /* In tenths of the minor unit. */
    int64_t prior_price;
    bool unit_price_is_regular; /* `unit_price` belongs to `price`, not to `sale_price`. */
    bool dates_are_for_price;   /* `starts` and `ends` schedule `price`, as in a price entry. */
    /* The product was read from the API or an export and sent back, so only the members that differ from it
     * count. */
    bool is_round_trip;
    bool follow_chain;    /* Ends the store's own prices, so that the chain's apply. */
    bool overrides_chain; /* Its prices become the store's own, even where they equal the chain's. */
    /* For a price entry: it states all that this promotion has for the product, which may be nothing. */
    int64_t promotion;
};

/* Who makes a change. Pointers are borrowed. */
struct change_context {
    const struct catalog_settings *settings;
    enum price_scope scope;
    bool overrides_chain; /* As in a change. */
    int64_t update;
    const char *author;
    const char *list; /* Identifies the price list that the change is a row of; or NULL. */
};

/* An entry that the change has scheduled, or has found on the schedule already. */
struct scheduled_part {
    int64_t entry;
    int64_t starts;
};

struct change_effect {
    struct statement statement;
    struct scheduled_part scheduled[ENTRY_MULTI_BUY + 1];
    size_t scheduled_count;
    char *fields; /* Memory that the product's `fields` may now point to. */
};

void change_effect_free(struct change_effect *effect);

/* Starts a change that sets no member. */
void product_change_init(struct product_change *change, enum change_kind kind, const char *sku);

/* A product with nothing but a SKU. */
void product_init(struct product *product, const char *sku);

/* Makes the change at the book's instant. A failure leaves the product and the book half changed. The product
 * then borrows the change's texts, and from the effect. Call change_effect_free() either way. */
bool product_apply(struct product *product, struct price_book *book, const struct product_change *change,
                   const struct change_context *context, struct change_effect *effect, struct error *error);

struct multi_buy multi_buy_of(const struct price_entry *entry); /* NULL gives none. */

bool product_details_equal(const struct product_details *a, const struct product_details *b);

/* NULL for a valid SKU, or else a static text such as "is empty". */
const char *sku_problem(const char *sku);
