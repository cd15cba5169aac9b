#include "server/catalog/pricing.h"

#include <string.h>

#include "server/base/alloc.h"
#include "server/base/instant.h"
#include "server/catalog/money.h"

#define PRIOR_PRICE_PERIOD (30 * DAY_MS)

const struct own_reference_prices no_own_reference_prices = {
    .unit_price = NO_AMOUNT, .unit_price_for = NO_AMOUNT, .prior_price = NO_AMOUNT};
const struct price_set empty_price_set = {.price = NO_AMOUNT, .temporary = NO_AMOUNT, .offer = NO_AMOUNT};

void pricing_init(struct pricing *pricing)
{
    pricing->lists[SET_BY_STORE] = pricing->lists[SET_BY_CHAIN] = empty_price_set;
    pricing->own = no_own_reference_prices;
    pricing->low = pricing->campaign_low = NO_AMOUNT;
    pricing->past_count = pricing->scheduled_count = 0;
}

static int64_t regular_of(const struct price_set *list)
{
    return list->temporary != NO_AMOUNT ? list->temporary : list->price;
}

struct prices pricing_prices(const struct pricing *pricing)
{
    const struct price_set *store = &pricing->lists[SET_BY_STORE];
    bool store_has_regular = regular_of(store) != NO_AMOUNT;
    enum price_setter setter = store_has_regular || store->offer != NO_AMOUNT ? SET_BY_STORE : SET_BY_CHAIN;
    const struct price_set *list = &pricing->lists[setter];
    int64_t regular = regular_of(store_has_regular ? store : &pricing->lists[SET_BY_CHAIN]);
    return (struct prices){
        .regular = regular,
        .offer = list->offer,
        .offer_starts = list->offer_starts,
        .offer_ends = list->offer_ends,
        .current = list->offer != NO_AMOUNT ? list->offer : regular,
        .setter = setter,
    };
}

static int64_t sooner(int64_t a, int64_t b)
{
    return a == 0 || (b != 0 && b < a) ? b : a;
}

int64_t pricing_next_change(const struct pricing *pricing)
{
    int64_t next = pricing->scheduled_count ? pricing->scheduled[0].starts : 0;
    for (size_t i = 0; i < COUNT_OF(pricing->lists); i++)
        next = sooner(next, sooner(pricing->lists[i].temporary_ends, pricing->lists[i].offer_ends));
    return next;
}

void pricing_set_offer(struct pricing *pricing, enum price_setter setter, int64_t amount, int64_t starts,
                       int64_t ends)
{
    struct price_set *list = &pricing->lists[setter];
    list->offer = amount;
    list->offer_starts = amount == NO_AMOUNT ? 0 : starts;
    list->offer_ends = amount == NO_AMOUNT ? 0 : ends;
}

void pricing_set_price(struct pricing *pricing, enum price_setter setter, int64_t amount, int64_t ends)
{
    struct price_set *list = &pricing->lists[setter];
    bool had_regular =
        regular_of(list) != NO_AMOUNT || regular_of(&pricing->lists[SET_BY_CHAIN]) != NO_AMOUNT;
    if (!had_regular && amount != NO_AMOUNT)
        pricing_set_offer(pricing, setter, NO_AMOUNT, 0, 0);
    list->temporary = ends ? amount : NO_AMOUNT;
    list->temporary_ends = ends;
    if (!ends)
        list->price = amount;
}

static void forget_past(struct pricing *pricing, size_t index)
{
    pricing->past_count--;
    memmove(&pricing->past[index], &pricing->past[index + 1],
            (pricing->past_count - index) * sizeof *pricing->past);
}

/* A price can never be the lowest once a price as low has followed it, so only a rising run is kept. */
static void remember_past(struct pricing *pricing, int64_t amount, int64_t now)
{
    while (pricing->past_count && pricing->past[pricing->past_count - 1].amount >= amount)
        pricing->past_count--;
    if (pricing->past_count == MAX_PAST_PRICES) {
        /* The list is full, so extend its last entry, which is lower. The prior price may then come out too
         * low, but never too high. */
        pricing->past[MAX_PAST_PRICES - 1].until = now;
        return;
    }
    pricing->past[pricing->past_count++] = (struct past_price){.amount = amount, .until = now};
}

static int64_t lowest_of_period(struct pricing *pricing, int64_t now)
{
    while (pricing->past_count && pricing->past[0].until <= now - PRIOR_PRICE_PERIOD)
        forget_past(pricing, 0);
    for (size_t i = 0; i < pricing->past_count; i++)
        if (pricing->past[i].until > now) /* Written while the clock was ahead. */
            pricing->past[i].until = now;
    return pricing->past_count ? pricing->past[0].amount : NO_AMOUNT;
}

void pricing_record_change(struct pricing *pricing, const struct prices *before, int64_t now)
{
    struct prices after = pricing_prices(pricing);
    bool was_on_offer = before->offer != NO_AMOUNT;
    bool is_on_offer = after.offer != NO_AMOUNT;
    if (after.current == before->current && is_on_offer == was_on_offer)
        return;

    /* Of a product that arrives on offer, all that is known is the regular price it comes with. */
    int64_t previous = before->current == NO_AMOUNT && is_on_offer ? after.regular : before->current;
    if (previous != NO_AMOUNT)
        remember_past(pricing, previous, now);
    pricing->low = lowest_of_period(pricing, now);
    bool deepens_offer = was_on_offer && is_on_offer && after.current < before->current;
    if (!deepens_offer || pricing->campaign_low == NO_AMOUNT)
        pricing->campaign_low = pricing->low;
    if (after.current != before->current)
        pricing->own.prior_price = NO_AMOUNT;
}

static void end_what_is_over(struct pricing *pricing, int64_t now)
{
    for (enum price_setter setter = SET_BY_STORE; setter <= SET_BY_CHAIN; setter++) {
        struct price_set *list = &pricing->lists[setter];
        if (list->offer_ends == now)
            pricing_set_offer(pricing, setter, NO_AMOUNT, 0, 0);
        if (list->temporary_ends == now) {
            list->temporary = NO_AMOUNT;
            list->temporary_ends = 0;
        }
    }
}

static void adopt_reference_prices(struct pricing *pricing, const struct scheduled_price *entry)
{
    struct prices prices = pricing_prices(pricing);
    if (entry->setter != prices.setter)
        return;
    int64_t prior_price = pricing->own.prior_price;
    if (entry->own.unit_price != NO_AMOUNT)
        pricing->own = entry->own;
    bool states_prior = entry->own.prior_price != NO_AMOUNT && entry->amount == prices.current;
    pricing->own.prior_price = states_prior ? entry->own.prior_price : prior_price;
}

static void step(struct pricing *pricing, int64_t now)
{
    struct prices before = pricing_prices(pricing);
    end_what_is_over(pricing, now);
    size_t due = 0;
    for (; due < pricing->scheduled_count && pricing->scheduled[due].starts == now; due++) {
        const struct scheduled_price *entry = &pricing->scheduled[due];
        if (entry->is_offer)
            pricing_set_offer(pricing, entry->setter, entry->amount, entry->starts, entry->ends);
        else
            pricing_set_price(pricing, entry->setter, entry->amount, entry->ends);
    }
    pricing_record_change(pricing, &before, now);
    for (; due > 0; due--) {
        adopt_reference_prices(pricing, &pricing->scheduled[0]);
        pricing_unschedule(pricing, 0);
    }
}

void pricing_advance(struct pricing *pricing, int64_t until)
{
    for (int64_t next; (next = pricing_next_change(pricing)) != 0 && next <= until;)
        step(pricing, next);
}

/* At the same instant a price sorts before an offer, since setting a price can end an offer. */
static int64_t compare_scheduled(const struct scheduled_price *a, const struct scheduled_price *b)
{
    if (a->starts != b->starts)
        return a->starts - b->starts;
    return a->is_offer != b->is_offer ? a->is_offer - b->is_offer : (int)a->setter - (int)b->setter;
}

bool pricing_schedule(struct pricing *pricing, const struct scheduled_price *entry)
{
    size_t index = 0;
    while (index < pricing->scheduled_count && compare_scheduled(&pricing->scheduled[index], entry) < 0)
        index++;
    struct scheduled_price *place = &pricing->scheduled[index];
    if (index == pricing->scheduled_count || compare_scheduled(place, entry) != 0) {
        if (pricing->scheduled_count == MAX_SCHEDULED_PRICES)
            return false;
        memmove(place + 1, place, (pricing->scheduled_count++ - index) * sizeof *place);
    }
    *place = *entry;
    return true;
}

void pricing_unschedule(struct pricing *pricing, size_t index)
{
    struct scheduled_price *place = &pricing->scheduled[index];
    memmove(place, place + 1, (--pricing->scheduled_count - index) * sizeof *place);
}

const struct scheduled_price *pricing_next_offer(const struct pricing *pricing)
{
    for (size_t i = 0; i < pricing->scheduled_count; i++)
        if (pricing->scheduled[i].is_offer)
            return &pricing->scheduled[i];
    return NULL;
}

static bool convert(int64_t *amount, int from, int to)
{
    return *amount == NO_AMOUNT || money_convert(*amount, from, to, amount) == MONEY_OK;
}

static void convert_or_drop(int64_t *amount, int from, int to)
{
    if (!convert(amount, from, to))
        *amount = NO_AMOUNT;
}

static void convert_own(struct own_reference_prices *own, int from, int to)
{
    if (!convert(&own->unit_price, from, to) || !convert(&own->unit_price_for, from, to))
        own->unit_price = own->unit_price_for = NO_AMOUNT;
    convert_or_drop(&own->prior_price, from, to);
}

/* A past price may be rounded, downwards: that can only understate a reduction. */
static void convert_past(int64_t *amount, int from, int to)
{
    for (; from > to && *amount != NO_AMOUNT; from--)
        *amount /= 10;
    if (!convert(amount, from, to))
        *amount = MONEY_MAX;
}

bool pricing_convert(struct pricing *pricing, int from_decimals, int to_decimals)
{
    bool exact = true;
    for (size_t i = 0; i < COUNT_OF(pricing->lists); i++) {
        struct price_set *list = &pricing->lists[i];
        exact = exact && convert(&list->price, from_decimals, to_decimals) &&
                convert(&list->temporary, from_decimals, to_decimals) &&
                convert(&list->offer, from_decimals, to_decimals);
    }
    for (size_t i = 0; i < pricing->scheduled_count; i++) {
        exact = exact && convert(&pricing->scheduled[i].amount, from_decimals, to_decimals);
        convert_own(&pricing->scheduled[i].own, from_decimals, to_decimals);
    }
    convert_own(&pricing->own, from_decimals, to_decimals);
    convert_past(&pricing->low, from_decimals, to_decimals);
    convert_past(&pricing->campaign_low, from_decimals, to_decimals);
    for (size_t i = 0; i < pricing->past_count; i++)
        convert_past(&pricing->past[i].amount, from_decimals, to_decimals);
    return exact;
}

static bool own_reference_prices_equal(const struct own_reference_prices *a,
                                       const struct own_reference_prices *b)
{
    return a->prior_price == b->prior_price && a->unit_price == b->unit_price &&
           (a->unit_price == NO_AMOUNT ||
            (a->unit_price_for == b->unit_price_for && strcmp(a->unit_price_per, b->unit_price_per) == 0));
}

bool scheduled_prices_equal(const struct scheduled_price *a, const struct scheduled_price *b)
{
    return compare_scheduled(a, b) == 0 && a->amount == b->amount && a->ends == b->ends &&
           own_reference_prices_equal(&a->own, &b->own);
}

bool pricing_equal(const struct pricing *a, const struct pricing *b)
{
    if (memcmp(a->lists, b->lists, sizeof a->lists) != 0 || !own_reference_prices_equal(&a->own, &b->own) ||
        a->scheduled_count != b->scheduled_count)
        return false;
    for (size_t i = 0; i < a->scheduled_count; i++)
        if (!scheduled_prices_equal(&a->scheduled[i], &b->scheduled[i]))
            return false;
    return true;
}
