#include "server/catalog/book/lows.h"

#include <string.h>

#include "server/base/instant.h"
#include "server/catalog/money.h"

#define LOOK_BACK (30 * DAY_MS)

static const struct past_price no_low = {.amount = NO_AMOUNT};

static struct price_period period_of(const struct price_step *step)
{
    return (struct price_period){
        .price = step->price,
        .is_offer = step->is_offer,
        .is_markdown = step->is_markdown,
        .counts = step->price != 0 && !step->is_markdown && !step->is_mistake,
        .low = {no_low, no_low},
        .campaign_low = {no_low, no_low},
        .own_prior_price = NO_AMOUNT,
    };
}

void lows_init(struct lows *lows)
{
    lows->present = lows->paused = period_of(&(struct price_step){.price = NO_AMOUNT});
    lows->regular = lows->card_price = NO_AMOUNT;
    lows->card_price_counts = false;
    lows->past[LOW_OF_PRICES].count = lows->past[LOW_OF_CARD_PRICES].count = 0;
}

/* A price can never be the lowest once a price as low has followed it, so only a rising run is kept. */
static void remember(struct past_prices *past, int64_t amount, int64_t until)
{
    if (amount <= 0)
        return;
    while (past->count > 0 && past->items[past->count - 1].amount >= amount)
        past->count--;
    /* When the list is full, extend its last item, which is lower. The low may then come out too low, but
     * never too high. */
    if (past->count == MAX_PAST_PRICES)
        past->items[MAX_PAST_PRICES - 1].until = until;
    else
        past->items[past->count++] = (struct past_price){amount, until};
}

static struct past_price lowest(struct past_prices *past, int64_t now)
{
    size_t expired = 0;
    while (expired < past->count && past->items[expired].until <= now - LOOK_BACK)
        expired++;
    past->count -= expired;
    memmove(past->items, past->items + expired, past->count * sizeof *past->items);
    for (size_t i = 0; i < past->count; i++)
        if (past->items[i].until > now) /* Written while the clock was ahead. */
            past->items[i].until = now;
    return past->count > 0 ? past->items[0] : no_low;
}

static bool has_same_price(const struct price_period *a, const struct price_period *b)
{
    return a->price == b->price && a->is_offer == b->is_offer && a->is_markdown == b->is_markdown;
}

static void find_lows(struct lows *lows, const struct price_step *step, struct price_period *period)
{
    struct past_prices *past = &lows->past[LOW_OF_PRICES];
    const struct price_period *before = &lows->paused;
    /* Of a product that arrives on offer, all that is known is the regular price that it comes with. */
    bool arrives = before->price == NO_AMOUNT || lowest(past, step->at).amount == NO_AMOUNT;
    if (arrives && step->is_offer && !step->is_mistake)
        remember(past, step->regular, step->at);
    if (lows->card_price_counts)
        remember(&lows->past[LOW_OF_CARD_PRICES], lows->card_price, step->at);

    bool deepens_offer = before->is_offer && step->is_offer && step->price < before->price &&
                         before->campaign_low[LOW_OF_PRICES].amount != NO_AMOUNT;
    for (int kind = 0; kind < LOW_KINDS; kind++) {
        period->low[kind] = lowest(&lows->past[kind], step->at);
        period->campaign_low[kind] = deepens_offer ? before->campaign_low[kind] : period->low[kind];
    }
}

static void begin_period(struct lows *lows, const struct price_step *step, struct price_period period)
{
    const struct price_period *ending = &lows->present;
    if (ending->counts) {
        remember(&lows->past[LOW_OF_PRICES], ending->price, step->at);
        lows->paused = *ending;
    } else if (period.counts && has_same_price(&lows->paused, &period)) {
        lows->present = lows->paused;
        return;
    }
    find_lows(lows, step, &period);
    if (period.price == ending->price)
        period.own_prior_price = ending->own_prior_price;
    lows->present = period;
}

void lows_step(struct lows *lows, const struct price_step *step)
{
    struct price_period period = period_of(step);
    /* A mark is for one row of the history. A price that goes on into an unmarked row was not the mistake. */
    bool is_unmarked_row =
        !step->is_mistake && (!has_same_price(&lows->present, &period) || step->regular != lows->regular ||
                              step->card_price != lows->card_price);
    lows->regular = step->regular;
    if (!has_same_price(&lows->present, &period) ||
        (is_unmarked_row && period.counts && !lows->present.counts))
        begin_period(lows, step, period);
    if (step->card_price == lows->card_price && (lows->card_price_counts || !is_unmarked_row))
        return;
    if (lows->card_price_counts)
        remember(&lows->past[LOW_OF_CARD_PRICES], lows->card_price, step->at);
    lows->card_price = step->card_price;
    lows->card_price_counts = step->card_price != NO_AMOUNT && !step->is_mistake;
}

void lows_restore(struct lows *lows, const struct price_checkpoint *checkpoint, const struct price_step *step)
{
    lows_init(lows);
    lows->present = period_of(step);
    lows->present.own_prior_price = checkpoint->own.prior_price;
    lows->regular = step->regular;
    lows->card_price = step->card_price;
    lows->card_price_counts = step->card_price != NO_AMOUNT;
    for (int kind = 0; kind < LOW_KINDS; kind++) {
        lows->present.low[kind] = checkpoint->low[kind];
        lows->present.campaign_low[kind] = checkpoint->campaign_low[kind];
        lows->past[kind] = checkpoint->past[kind];
    }
}

bool lows_fit_checkpoint(const struct lows *lows)
{
    return lows->present.counts && lows->card_price_counts == (lows->card_price != NO_AMOUNT);
}

void lows_save(const struct lows *lows, struct price_checkpoint *checkpoint)
{
    checkpoint->own.prior_price = lows->present.own_prior_price;
    for (int kind = 0; kind < LOW_KINDS; kind++) {
        checkpoint->low[kind] = lows->present.low[kind];
        checkpoint->campaign_low[kind] = lows->present.campaign_low[kind];
        checkpoint->past[kind] = lows->past[kind];
    }
}

static void convert_period(struct price_period *period, int from, int to)
{
    money_convert_down(&period->price, from, to);
    if (!money_convert_down(&period->own_prior_price, from, to))
        period->own_prior_price = NO_AMOUNT;
    for (int kind = 0; kind < LOW_KINDS; kind++) {
        money_convert_down(&period->low[kind].amount, from, to);
        money_convert_down(&period->campaign_low[kind].amount, from, to);
    }
}

void lows_convert(struct lows *lows, int from_decimals, int to_decimals)
{
    convert_period(&lows->present, from_decimals, to_decimals);
    convert_period(&lows->paused, from_decimals, to_decimals);
    money_convert_down(&lows->regular, from_decimals, to_decimals);
    money_convert_down(&lows->card_price, from_decimals, to_decimals);
    for (int kind = 0; kind < LOW_KINDS; kind++)
        for (size_t i = 0; i < lows->past[kind].count; i++)
            money_convert_down(&lows->past[kind].items[i].amount, from_decimals, to_decimals);
}
