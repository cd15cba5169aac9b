/* What stands beside a price: the unit price, and the prior price of a reduction. Pure arithmetic. */
#pragma once

#include "server/catalog/quantity.h"
#include "server/catalog/settings.h"
#include "server/storage/product.h"

struct unit_price {
    int64_t amount; /* NO_AMOUNT when there is none. */
    int decimals;   /* The currency's, or one more. */
    const struct measure *per;
};

/* For `price`: the shop's own, rescaled if it came with another price; else computed from the pack size. */
struct unit_price unit_price_of(int64_t price, const struct own_reference_prices *own,
                                const struct product_details *details,
                                const struct catalog_settings *settings);

/* In tenths of the minor unit, the form in which a shop states its own. */
int64_t unit_price_in_tenths(const struct unit_price *unit_price, const struct catalog_settings *settings);

/* What a shop's unit price (in tenths of the minor unit) is for. NULL when the details give no clue. */
const struct measure *own_unit_price_measure(int64_t unit_price, int64_t price,
                                             const struct product_details *details,
                                             const struct catalog_settings *settings);

/* The measure that the price itself is for, when the goods are sold loose; else NULL. */
const struct measure *loose_measure(int64_t price, const struct unit_price *unit_price,
                                    const struct product_details *details,
                                    const struct catalog_settings *settings);

struct reduction {
    int64_t prior_price;     /* The shop's own, else as the rules compute it; NO_AMOUNT if unknown. */
    bool may_show_as_offer;  /* The label may look like an offer. */
    bool may_show_reduction; /* The prior price may be struck out. */
    int percent;             /* Rounded down, so never overstated. */
};

struct reduction reduction_of(const struct pricing *pricing, const struct catalog_settings *settings);
