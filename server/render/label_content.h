/* The plain facts that a label shows. The renderer formats them and does no arithmetic on money.
 * Every pointer is borrowed for the length of a render call. Text is UTF-8, and NULL means the same as "".
 * A zeroed member means "none". */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum label_kind {
    LABEL_PRODUCT,
    LABEL_UNLINKED, /* The tag's id, as text and as a code to scan. */
    LABEL_NO_PRICE, /* The product's name and "Please ask": no price, or a nearly empty battery. */
    LABEL_BLANK,    /* All white, for a tag in storage mode. */
};

struct label_store {
    const char *currency;  /* ISO 4217: "EUR". */
    uint8_t decimals;      /* The currency's: amounts count its minor unit. */
    const char *locale;    /* "de-DE" or "de_DE". */
    const char *time_zone; /* "Europe/Berlin". */
};

/* The amount of goods that a unit price or a loose price is for: {1, "kg"}, {100, "ml"}, {1, "item"}. */
struct label_measure {
    uint32_t count;
    const char *unit; /* "item" is translated; any other is drawn as it is. NULL: no measure. */
};

struct label_unit_price {
    int64_t amount;   /* In units of 10^-decimals of the currency's major unit. */
    uint8_t decimals; /* One more than the currency's gives 63.8p or 19.4¢. */
    struct label_measure per;
};

struct label_field {
    const char *name;
    const char *value;
};

struct label_content {
    enum label_kind kind;
    struct label_store store;
    uint64_t tag_id;

    const char *sku;
    const char *name;
    const char *brand;
    const char *quantity;
    const char *const *gtins; /* Digits as on the pack; the first with a right check digit is drawn. */
    size_t gtin_count;
    const struct label_field *fields;
    size_t field_count;

    int64_t price;                      /* What the shopper pays now. */
    struct label_measure loose;         /* Loose goods: `price` is for this much. */
    struct label_unit_price unit_price; /* Shown when it has a unit. */
    int64_t deposit;                    /* For the whole pack. */

    bool on_offer;            /* The label takes the look of an offer. */
    int64_t prior_price;      /* Struck out; 0 when no reduction may be claimed. */
    bool prior_is_30_day_low; /* The label may say so. */
    uint8_t percent_off;
    int64_t offer_ends_ms; /* The first instant, in Unix milliseconds, at which the offer is over. */

    /* The prices without the offer, for shoppers who do not meet the product's field "condition". */
    int64_t regular_price;
    struct label_unit_price regular_unit_price;
};
