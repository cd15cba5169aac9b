#include "tests/unit/catalog/book_model_label.h"

#include <string.h>

int model_step_on(const struct model *model, int day)
{
    int step = model->step_count - 1;
    while (model->steps[step].day > day)
        step--;
    return step;
}

int model_next_change(const struct model *model, int step)
{
    const struct step *now = &model->steps[step];
    for (const struct step *later = now + 1; later < model->steps + model->step_count; later++)
        if (!shelves_equal(&now->shelf, &later->shelf) ||
            memcmp(now->ends, later->ends, sizeof now->ends) != 0)
            return later->day;
    return 0;
}

static int price_at(const struct step *step)
{
    return shelf_price(&step->shelf);
}

static bool is_offer(const struct step *step)
{
    return step->shelf.amounts[OFFER] != NONE;
}

static bool same_price(const struct step *a, const struct step *b)
{
    return price_at(a) == price_at(b) && is_offer(a) == is_offer(b) &&
           a->shelf.is_markdown == b->shelf.is_markdown;
}

/* A new row of the history, other than for a multi-buy, that is not marked as a mistake. */
static bool is_unmarked_row(const struct step *step)
{
    return !step->is_mistake &&
           (!same_price(step - 1, step) || step[-1].shelf.amounts[REGULAR] != step->shelf.amounts[REGULAR] ||
            step[-1].shelf.amounts[CARD] != step->shelf.amounts[CARD]);
}

static bool could_count(const struct step *step)
{
    return price_at(step) != 0 && !step->shelf.is_markdown;
}

/* The step at which the price of `step` began. One that began in a marked row begins again in an unmarked
 * one. */
static const struct step *beginning(const struct step *first, const struct step *step)
{
    if (step == first || !same_price(step - 1, step))
        return step;
    const struct step *earlier = beginning(first, step - 1);
    return earlier->is_mistake && could_count(step) && is_unmarked_row(step) ? step : earlier;
}

static bool price_counts(const struct step *first, const struct step *step)
{
    return could_count(step) && !beginning(first, step)->is_mistake;
}

static bool card_price_counts(const struct step *first, const struct step *step)
{
    while (step > first && step[-1].shelf.amounts[CARD] == step->shelf.amounts[CARD] &&
           !is_unmarked_row(step))
        step--;
    return !step->is_mistake;
}

/* The last earlier step whose price counts, or NULL. */
static const struct step *counted_before(const struct step *first, const struct step *step)
{
    while (step > first)
        if (price_counts(first, --step))
            return step;
    return NULL;
}

/* The price that a markdown or a mistake has interrupted, if that is the one that begins at `step`. */
static const struct step *resumed_at(const struct step *first, const struct step *step)
{
    const struct step *before = counted_before(first, step);
    return before && price_counts(first, step) && same_price(before, step) ? before : NULL;
}

static int lower(int low, int amount)
{
    return amount > 0 && (low == NONE || amount < low) ? amount : low;
}

/* The lowest of the 30 days before `step`. `stand_ins` has the regular prices that stood in, by step. */
static int lowest_price(const struct step *first, const struct step *step, const int *stand_ins)
{
    int low = lower(NONE, stand_ins[step - first]);
    for (const struct step *past = first; past < step; past++) {
        if (past[1].day > step->day - 30 && price_counts(first, past))
            low = lower(low, price_at(past));
        if (past->day > step->day - 30)
            low = lower(low, stand_ins[past - first]);
    }
    return low;
}

static int lowest_card_price(const struct step *first, const struct step *step)
{
    int low = NONE;
    for (const struct step *past = first; past < step; past++)
        if (past[1].day > step->day - 30 && card_price_counts(first, past))
            low = lower(low, past->shelf.amounts[CARD]);
    return low;
}

/* An offer's regular price stands in for the past where the product had no price, or none that counts. */
static void find_stand_ins(const struct step *first, const struct step *last, int *stand_ins)
{
    for (const struct step *step = first; step <= last; step++) {
        if (!is_offer(step) || step != beginning(first, step) || step->is_mistake || resumed_at(first, step))
            continue;
        const struct step *before = counted_before(first, step);
        if (!before || price_at(before) == NONE || lowest_price(first, step, stand_ins) == NONE)
            stand_ins[step - first] = step->shelf.amounts[REGULAR];
    }
}

/* The step at which the low for `step` is taken. */
static const struct step *low_taken_at(const struct step *first, const struct step *step,
                                       const int *stand_ins, bool is_progressive)
{
    step = beginning(first, step);
    const struct step *before = counted_before(first, step);
    if (resumed_at(first, step))
        return low_taken_at(first, before, stand_ins, is_progressive);
    if (!is_progressive || !before || !is_offer(before) || !is_offer(step) ||
        price_at(step) >= price_at(before))
        return step;
    const struct step *first_cut = low_taken_at(first, before, stand_ins, true);
    return lowest_price(first, first_cut, stand_ins) != NONE ? first_cut : step;
}

int model_low(const struct model *model, int step, const struct low_rules *rules)
{
    const struct step *first = model->steps;
    int stand_ins[MAX_STEPS] = {0};
    find_stand_ins(first, first + step, stand_ins);
    const struct step *taken = low_taken_at(first, first + step, stand_ins, rules->is_progressive);
    int low = lowest_price(first, taken, stand_ins);
    return low != NONE && rules->card_prices_count ? lower(low, lowest_card_price(first, taken)) : low;
}
