/* Reference prices: the two amounts that a label prints beside the price for comparison, namely the unit
 * price and an offer's prior price. The store may state its own; otherwise they are computed by its pricing
 * rules (docs/pricing.md, docs/products.md). Safe on any thread. The measures returned are static. */
#pragma once

#include "server/catalog/book/book.h"
#include "server/catalog/quantity.h"
#include "server/catalog/settings.h"

struct unit_price {
    int64_t amount; /* NO_AMOUNT when there is none. */
    int decimals;   /* The currency's, or one more. */
    const struct measure *per;
};

/* The unit price that goes with `price`. It is the store's own if there is one, rescaled if that came with
 * another price. Otherwise it is computed from the pack size. */
struct unit_price unit_price_of(int64_t price, const struct own_unit_price *own,
                                const struct product_details *details,
                                const struct catalog_settings *settings);

/* The same where `price` is for `count` packs. */
struct unit_price unit_price_of_several(int64_t price, int64_t count, const struct own_unit_price *own,
                                        const struct product_details *details,
                                        const struct catalog_settings *settings);

/* The amount in tenths of the minor unit, which is how the store's own unit prices are kept. */
int64_t unit_price_in_tenths(const struct unit_price *unit_price, const struct catalog_settings *settings);

/* The measure (kg, 100 ml...) that a store's own unit price most likely refers to; NULL if the details do not
 * tell. `unit_price` is in tenths of the minor unit. */
const struct measure *own_unit_price_measure(int64_t unit_price, int64_t price,
                                             const struct product_details *details,
                                             const struct catalog_settings *settings);

/* The measure that the price itself is for, when the goods are sold loose; else NULL. */
const struct measure *loose_measure(int64_t price, const struct unit_price *unit_price,
                                    const struct product_details *details,
                                    const struct catalog_settings *settings);

/* Where a prior price comes from. */
enum prior_source {
    PRIOR_OWN,
    PRIOR_REGULAR,
    PRIOR_LOW,
    PRIOR_CARD_LOW, /* The 30-day low, and that was a card price. */
};

struct reduction {
    int64_t prior_price; /* NO_AMOUNT if unknown. */
    enum prior_source source;
    int64_t low_until;       /* When the 30-day low was last charged; 0 if unknown. */
    bool may_show_as_offer;  /* The label may look like an offer. */
    bool may_show_reduction; /* The label may show the prior price and the percentage. */
    int percent;             /* Rounded down, so never overstated. */
};

/* What the store's pricing rules let a label say about the running offer. */
struct reduction reduction_of(const struct price_book *book, const struct catalog_settings *settings);

/* A sentence on why an offer that has started shows no reduction, which the caller frees; or NULL. */
char *reduction_note(const struct price_book *book, const struct catalog_settings *settings);
