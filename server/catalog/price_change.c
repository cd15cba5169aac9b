#include "server/catalog/price_change.h"

#include <stdio.h>
#include <string.h>

#include "server/base/utf8.h"
#include "server/catalog/pricing.h"
#include "server/catalog/reference_prices.h"

struct price_edit {
    struct product *product;
    struct pricing *pricing;
    const struct product_change *change;
    const struct change_context *context;
    int64_t scheduled_for;
    int64_t came_with; /* The price that the change put in force; its reference prices belong to it. */
};

static bool gives(const struct price_edit *edit, unsigned members)
{
    return edit->change->given & members;
}

static void set_own_unit_price(const struct price_edit *edit, struct own_reference_prices *own, int64_t price)
{
    const struct catalog_settings *settings = edit->context->settings;
    const struct product_details *details = &edit->product->details;
    int64_t stated = edit->change->unit_price;
    if (edit->change->unit_price_is_regular)
        price = edit->change->price;
    if (stated == NO_AMOUNT || price == NO_AMOUNT) {
        own->unit_price = NO_AMOUNT;
        return;
    }
    if (own->unit_price != NO_AMOUNT) {
        struct unit_price known = unit_price_of(price, own, details, settings);
        if (unit_price_in_tenths(&known, settings) == stated)
            return;
    }
    const struct measure *per = own_unit_price_measure(stated, price, details, settings);
    own->unit_price = stated;
    own->unit_price_for = price;
    snprintf(own->unit_price_per, sizeof own->unit_price_per, "%s", per ? per->name : "");
}

static bool schedule(struct price_edit *edit, struct scheduled_price entry, struct error *error)
{
    bool has_own_unit_price = edit->change->kind == CHANGE_PRICE_ENTRY ||
                              edit->change->kind == CHANGE_FILE_ROW ||
                              pricing_prices(edit->pricing).current == NO_AMOUNT;
    if (gives(edit, GIVEN_UNIT_PRICE) && has_own_unit_price && edit->came_with == NO_AMOUNT)
        set_own_unit_price(edit, &entry.own, entry.amount);
    if (gives(edit, GIVEN_PRIOR_PRICE))
        entry.own.prior_price = edit->change->prior_price;
    entry.setter = edit->context->setter;
    entry.update = edit->context->update;
    snprintf(entry.author, sizeof entry.author, "%s", edit->context->author);
    utf8_repair(entry.author);
    if (!pricing_schedule(edit->pricing, &entry))
        return FAIL_FIELD(error, ERROR_CONFLICT,
                          edit->change->kind == CHANGE_PRICE_ENTRY ? "starts_at" : "sale_starts",
                          "the product already has %d scheduled prices", MAX_SCHEDULED_PRICES);
    edit->scheduled_for = entry.starts;
    return true;
}

/* Withdraws the setter's scheduled offers that overlap a period; an end of 0 is for ever. */
static void withdraw_offers(struct price_edit *edit, int64_t starts, int64_t ends)
{
    for (size_t i = edit->pricing->scheduled_count; i-- > 0;) {
        const struct scheduled_price *entry = &edit->pricing->scheduled[i];
        bool overlaps = (ends == 0 || entry->starts < ends) &&
                        (entry->ends == 0 ? entry->starts >= starts : entry->ends > starts);
        if (entry->is_offer && entry->setter == edit->context->setter && overlaps)
            pricing_unschedule(edit->pricing, i);
    }
}

static void end_running_offer(struct price_edit *edit)
{
    enum price_setter setter = edit->context->setter;
    pricing_set_offer(edit->pricing, setter, NO_AMOUNT, 0, 0);
    /* A store can leave its chain's offer only by having a price of its own. */
    struct prices prices = pricing_prices(edit->pricing);
    if (setter == SET_BY_STORE && prices.offer != NO_AMOUNT)
        pricing_set_price(edit->pricing, setter, prices.regular, 0);
}

static void start_offer(struct price_edit *edit, const struct listed_offer *offer)
{
    pricing_set_offer(edit->pricing, edit->context->setter, offer->amount, offer->starts, offer->ends);
    edit->came_with = offer->amount;
}

static bool set_or_schedule(struct price_edit *edit, bool is_offer, int64_t amount, struct error *error)
{
    const struct product_change *change = edit->change;
    if (change->ends != 0 && change->ends <= change->starts)
        return FAIL_FIELD(error, ERROR_INVALID, "ends_at", "must be after starts_at");
    if (change->ends != 0 && change->ends <= edit->context->now)
        return FAIL_FIELD(error, ERROR_INVALID, "ends_at", "is in the past");

    if (change->starts > edit->context->now) {
        struct scheduled_price entry = {.is_offer = is_offer,
                                        .amount = amount,
                                        .starts = change->starts,
                                        .ends = change->ends,
                                        .own = no_own_reference_prices};
        return schedule(edit, entry, error);
    }
    if (is_offer)
        pricing_set_offer(edit->pricing, edit->context->setter, amount, change->starts, change->ends);
    else
        pricing_set_price(edit->pricing, edit->context->setter, amount, change->ends);
    edit->came_with = amount;
    return true;
}

static bool apply_price_entry(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    if (gives(edit, GIVEN_PRICE) && !set_or_schedule(edit, false, change->price, error))
        return false;
    if (!gives(edit, GIVEN_SALE_PRICE))
        return true;
    if (change->sale_price != NO_AMOUNT)
        return set_or_schedule(edit, true, change->sale_price, error);
    withdraw_offers(edit, 0, 0);
    end_running_offer(edit);
    return true;
}

/* The offer that the change edits. The chain edits its own, even where the store's prices hide it. */
static struct listed_offer edited_offer(const struct price_edit *edit)
{
    struct listed_offer offer = listed_offer_of(edit->pricing);
    const struct price_set *chain = &edit->pricing->lists[SET_BY_CHAIN];
    bool is_stores = offer.scheduled ? offer.scheduled->setter == SET_BY_STORE
                                     : pricing_prices(edit->pricing).setter == SET_BY_STORE;
    if (edit->context->setter == SET_BY_CHAIN && (is_stores || chain->offer != NO_AMOUNT))
        return (struct listed_offer){chain->offer, chain->offer_starts, chain->offer_ends, NULL};
    if (offer.scheduled && edit->change->kind == CHANGE_FILE_ROW && !gives(edit, GIVEN_STARTS))
        return (struct listed_offer){.amount = NO_AMOUNT};
    return offer;
}

static struct listed_offer wanted_offer(const struct price_edit *edit, const struct listed_offer *old)
{
    const struct product_change *change = edit->change;
    struct listed_offer offer = {
        .amount = gives(edit, GIVEN_SALE_PRICE) ? change->sale_price : old->amount,
        .starts = gives(edit, GIVEN_STARTS) ? change->starts : old->starts,
        .ends = gives(edit, GIVEN_ENDS) ? change->ends : old->ends,
    };
    bool is_another = !old->scheduled && offer.starts > edit->context->now && gives(edit, GIVEN_SALE_PRICE);
    if (is_another && !gives(edit, GIVEN_ENDS))
        offer.ends = 0;
    return offer;
}

/* Whether the running offer stays when a later one is scheduled. It does for a PATCH with a new sale price,
 * but not when its own start is moved to the future. A file leaves it only if it has an end, or it would run
 * for ever. */
static bool outlasts_scheduling(const struct price_edit *edit, const struct listed_offer *running)
{
    if (edit->change->kind == CHANGE_FILE_ROW)
        return running->ends != 0;
    return edit->change->kind == CHANGE_PATCH && gives(edit, GIVEN_SALE_PRICE);
}

static bool apply_offer(struct price_edit *edit, const struct listed_offer *old, struct error *error)
{
    struct listed_offer offer = wanted_offer(edit, old);
    bool is_file = edit->change->kind == CHANGE_FILE_ROW;
    if (offer.amount == NO_AMOUNT) {
        if (offer.starts != old->starts && offer.starts != 0)
            return FAIL_FIELD(error, ERROR_INVALID, "sale_starts", "there is no sale_price");
        if (offer.ends != old->ends && offer.ends != 0)
            return FAIL_FIELD(error, ERROR_INVALID, "sale_ends", "there is no sale_price");
        if (!is_file || gives(edit, GIVEN_STARTS))
            withdraw_offers(edit, 0, 0);
        end_running_offer(edit);
        return true;
    }
    if (offer.ends != 0 && offer.ends <= offer.starts)
        return FAIL_FIELD(error, ERROR_INVALID, "sale_ends", "must be after sale_starts");

    bool was_running = old->amount != NO_AMOUNT && !old->scheduled;
    struct own_reference_prices own =
        old->scheduled && old->amount == offer.amount ? old->scheduled->own : no_own_reference_prices;
    if (old->scheduled && !is_file && old->scheduled->setter == edit->context->setter)
        pricing_unschedule(edit->pricing, (size_t)(old->scheduled - edit->pricing->scheduled));
    if (offer.starts > edit->context->now) {
        if (was_running && !outlasts_scheduling(edit, old))
            end_running_offer(edit);
        if (is_file && (offer.starts != old->starts || offer.ends != old->ends))
            withdraw_offers(edit, offer.starts, offer.ends);
        struct scheduled_price entry = {
            .is_offer = true, .amount = offer.amount, .starts = offer.starts, .ends = offer.ends, .own = own};
        return schedule(edit, entry, error);
    }
    if (offer.ends != 0 && offer.ends <= edit->context->now)
        end_running_offer(edit);
    else
        start_offer(edit, &offer);
    return true;
}

static bool apply_product(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    struct listed_offer old = edited_offer(edit);
    if (gives(edit, GIVEN_PRICE)) {
        /* Sending the temporary price again must not make it the regular one. */
        const struct price_set *list = &edit->pricing->lists[edit->context->setter];
        if (list->temporary == NO_AMOUNT || change->price != list->temporary)
            pricing_set_price(edit->pricing, edit->context->setter, change->price, 0);
        edit->came_with = change->price;
    }
    return !gives(edit, GIVEN_OFFER) || apply_offer(edit, &old, error);
}

/* A price that starts on a later day leaves today's offer alone. */
static bool apply_dated_price(struct price_edit *edit, struct error *error)
{
    const struct product_change *change = edit->change;
    if (gives(edit, GIVEN_SALE_PRICE) && change->starts <= edit->context->now)
        end_running_offer(edit);
    return set_or_schedule(edit, false, change->price, error);
}

static bool apply_prices(struct price_edit *edit, struct error *error)
{
    if (edit->change->dates_are_for_price)
        return apply_dated_price(edit, error);
    return edit->change->kind == CHANGE_PRICE_ENTRY ? apply_price_entry(edit, error)
                                                    : apply_product(edit, error);
}

static bool follow_chain(struct pricing *pricing, struct error *error)
{
    pricing->lists[SET_BY_STORE] = empty_price_set;
    for (size_t i = pricing->scheduled_count; i-- > 0;)
        if (pricing->scheduled[i].setter == SET_BY_STORE)
            pricing_unschedule(pricing, i);
    if (pricing_prices(pricing).current == NO_AMOUNT)
        return FAIL_FIELD(error, ERROR_CONFLICT, "price_source", "the chain has no price for this product");
    return true;
}

static void set_own_reference_prices(struct price_edit *edit)
{
    struct prices prices = pricing_prices(edit->pricing);
    bool is_hidden = edit->context->setter == SET_BY_CHAIN && prices.setter == SET_BY_STORE;
    bool is_only_scheduled =
        edit->scheduled_for != 0 && edit->came_with == NO_AMOUNT &&
        (edit->change->kind == CHANGE_PRICE_ENTRY || edit->change->kind == CHANGE_FILE_ROW);
    if (is_hidden || is_only_scheduled)
        return;
    int64_t price = edit->came_with != NO_AMOUNT ? edit->came_with : prices.current;
    if (gives(edit, GIVEN_UNIT_PRICE))
        set_own_unit_price(edit, &edit->pricing->own, price);
    if (gives(edit, GIVEN_PRIOR_PRICE) && edit->scheduled_for == 0 && price == prices.current)
        edit->pricing->own.prior_price = edit->change->prior_price;
}

static bool has_a_price(const struct pricing *pricing)
{
    return pricing_prices(pricing).current != NO_AMOUNT || pricing->scheduled_count > 0;
}

bool price_change_apply(struct product *product, const struct product_change *change,
                        const struct change_context *context, int64_t *scheduled_for, struct error *error)
{
    struct pricing *pricing = &product->pricing;
    struct price_edit edit = {product, pricing, change, context, .came_with = NO_AMOUNT};
    struct prices before = pricing_prices(pricing);
    bool needs_price = product->id == 0 || has_a_price(pricing);

    if (change->follow_chain && !follow_chain(pricing, error))
        return false;
    if (!apply_prices(&edit, error))
        return false;
    if (needs_price && !has_a_price(pricing)) {
        if (change->sale_price != NO_AMOUNT)
            return FAIL_FIELD(error, ERROR_INVALID, "price", "is needed, since the offer is over");
        return FAIL_FIELD(error, ERROR_INVALID, "price", "a product needs a price or a sale_price");
    }
    pricing_record_change(pricing, &before, context->now);
    set_own_reference_prices(&edit);
    *scheduled_for = edit.scheduled_for;
    return true;
}
