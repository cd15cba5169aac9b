/* A product's prices as time passes. These work only on the caller's struct, so any thread may call them.
 *
 * The store and its chain each have a set of prices. The store's offer wins over every other price, and its
 * regular price over everything of the chain's. */
#pragma once

#include "server/storage/product.h"

extern const struct own_reference_prices no_own_reference_prices;
extern const struct price_set empty_price_set;

/* What a shopper sees at one instant. */
struct prices {
    int64_t regular;
    int64_t offer;
    int64_t offer_starts;
    int64_t offer_ends;
    int64_t current;          /* The offer, else the regular price, else NO_AMOUNT. */
    enum price_setter setter; /* Of the current price. */
};

void pricing_init(struct pricing *pricing);
struct prices pricing_prices(const struct pricing *pricing);

/* The first instant at which something starts or ends; 0 if nothing will. */
int64_t pricing_next_change(const struct pricing *pricing);

/* Applies all that starts or ends up to and including `until`. */
void pricing_advance(struct pricing *pricing, int64_t until);

/* With `ends`, the price is temporary and the earlier one returns then. A running offer stays, unless it was
 * the only price. */
void pricing_set_price(struct pricing *pricing, enum price_setter setter, int64_t amount, int64_t ends);

/* NO_AMOUNT ends the offer. */
void pricing_set_offer(struct pricing *pricing, enum price_setter setter, int64_t amount, int64_t starts,
                       int64_t ends);

/* Call after setting prices, with those from before. Records the old price for the 30-day rule, and drops the
 * store's own prior price, which belonged to the old price. */
void pricing_record_change(struct pricing *pricing, const struct prices *before, int64_t now);

/* Replaces an entry of the same kind, setter and start. False when the schedule is full. */
bool pricing_schedule(struct pricing *pricing, const struct scheduled_price *entry);
void pricing_unschedule(struct pricing *pricing, size_t index);

/* The soonest scheduled offer, or NULL. */
const struct scheduled_price *pricing_next_offer(const struct pricing *pricing);

/* False when an amount cannot be written with the new number of decimals; `pricing` is then half
 * converted. */
bool pricing_convert(struct pricing *pricing, int from_decimals, int to_decimals);

/* Compares the prices and the schedule, but not the record of past prices. */
bool pricing_equal(const struct pricing *a, const struct pricing *b);

/* Ignores their authors and updates. */
bool scheduled_prices_equal(const struct scheduled_price *a, const struct scheduled_price *b);
