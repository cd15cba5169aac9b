/* The fields that a price file can have, and what shops and tills call their columns. All memory is
 * static. */
#pragma once

/* The order matters: code loops over ranges such as FIELD_PRICE to FIELD_DEPOSIT, and takes each end date to
 * follow its start. */
enum field {
    FIELD_SKU,
    FIELD_GTIN,
    FIELD_NAME,
    FIELD_VARIANT,
    FIELD_PARENT,
    FIELD_BRAND,
    FIELD_PRICE,
    FIELD_SALE_PRICE,
    FIELD_COMPARE_AT_PRICE,
    FIELD_UNIT_PRICE,
    FIELD_PRIOR_PRICE,
    FIELD_DEPOSIT,
    FIELD_SALE_STARTS,
    FIELD_SALE_ENDS,
    FIELD_STARTS_AT,
    FIELD_ENDS_AT,
    FIELD_QUANTITY,
    FIELD_UNIT,
    FIELD_UNIT_PRICE_PER,
    FIELD_SOLD_BY_WEIGHT,
    /* The vocabulary has no terms for the rest. They are found only by their exact names. */
    FIELD_CATEGORY,
    FIELD_SOLD_OUT,
    FIELD_MARKDOWN,
    FIELD_CONDITION,
    FIELD_ANCHOR_PRICE,
    FIELD_CARD_PRICE,
    FIELD_MULTI_BUY_PRICE,
    FIELD_MULTI_BUY_QUANTITY,
    FIELD_MULTI_BUY_PAY_FOR,
    FIELD_MULTI_BUY,
    FIELD_CARD_PRICE_ENDS,
    FIELD_MULTI_BUY_ENDS,
    FIELD_COUNT,
};

/* As in column.NAME. Ends with NULL. */
extern const char *const field_names[FIELD_COUNT + 1];

/* How surely a header names a field. Of two columns, the higher is taken. */
enum rank {
    RANK_NONE,
    RANK_LAST_RESORT, /* Used only where columns.c finds no better column. */
    RANK_WEAK,
    RANK_FAIR,
    RANK_GOOD,
    RANK_SURE,
};

struct term {
    enum field field;
    enum rank rank;
    const char *phrases; /* Separated by |. Case, accents, spaces and punctuation do not count. */
};

/* Ends with NULL phrases. */
extern const struct term vocabulary[];

/* Lists of phrases, separated by | and written as fold_text() leaves them. */
extern const char with_tax_phrases[];
extern const char without_tax_phrases[];
extern const char noise_phrases[];
extern const char cost_stems[];
extern const char offer_stems[];
