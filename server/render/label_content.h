/* The plain facts that a label shows. The renderer formats them and does no arithmetic on money.
 * Every pointer is borrowed for the length of a render call. Text is UTF-8, and NULL means the same as "".
 * A zeroed member means "none". */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The product's own field that makes its offers conditional, such as "With loyalty card". */
#define CONDITION_FIELD "condition"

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

/* "2 for 5.00", or "3 for 2". */
struct label_multi_buy {
    uint32_t quantity; /* 0: there is none. */
    uint32_t pay_for;  /* 0 for the first form. */
    int64_t price;     /* For all `quantity` items, in both forms. */
    struct label_unit_price unit_price;
    int64_t ends_ms;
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
    const char *category;
    bool sold_out;
    const char *const *gtins; /* Digits as on the pack; the first with a right check digit is drawn. */
    size_t gtin_count;
    const struct label_field *fields;
    size_t field_count;

    int64_t price;                      /* What the shopper pays now. */
    struct label_measure loose;         /* Loose goods: `price` is for this much. */
    struct label_unit_price unit_price; /* Shown when it has a unit. */
    int64_t deposit;                    /* For the whole pack. */
    int64_t anchor_price;               /* The price on a day that the law names. */

    bool on_offer;            /* The label takes the look of an offer. */
    bool is_markdown;         /* The offer is for short-dated goods, whether or not it has that look. */
    int64_t prior_price;      /* Struck out; 0 when no reduction may be claimed. */
    bool prior_is_30_day_low; /* The label may say so. */
    uint8_t percent_off;
    int64_t offer_ends_ms; /* The first instant, in Unix milliseconds, at which the offer is over. */

    /* The prices without the offer, for shoppers who do not meet the product's field "condition". */
    int64_t regular_price;
    struct label_unit_price regular_unit_price;

    /* These stand beside `price`, and are there only when they are cheaper. */
    bool has_card_price;
    int64_t card_price;
    struct label_unit_price card_unit_price;
    const char *card_condition; /* May be none, and the label must then still say that a card is needed. */
    int64_t card_ends_ms;
    struct label_multi_buy multi_buy;
};

/* Whether a text is NULL, empty or only white space. */
bool label_text_is_blank(const char *text);

/* The product's field CONDITION_FIELD, or NULL. Also NULL during a markdown, which is for everybody. */
const char *label_offer_condition(const struct label_content *content);

/* Clears all that tells of an offer, and leaves `price` as it is. */
void label_end_offer(struct label_content *content);
