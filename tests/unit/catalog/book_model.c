#include "tests/unit/catalog/book_model.h"

#include <limits.h>
#include <string.h>

/* Takes `deal` through the places of the requests so far. */
#define EACH_DEAL                                                                                            \
    struct deal *deal = model->deals;                                                                        \
    deal < model->deals + 2 * (model->request + 1);                                                          \
    deal++

int shelf_price(const struct shelf *shelf)
{
    return shelf->amounts[OFFER] != NONE ? shelf->amounts[OFFER] : shelf->amounts[REGULAR];
}

bool shelves_equal(const struct shelf *a, const struct shelf *b)
{
    return memcmp(a->amounts, b->amounts, sizeof a->amounts) == 0 && a->is_markdown == b->is_markdown;
}

int deal_from(const struct deal *deal)
{
    return deal->terms.starts > deal->stated ? deal->terms.starts : deal->stated;
}

/* Which deals are in force. */

static bool is_of(const struct deal *deal, enum deal_kind kind, bool by_chain)
{
    return deal->state != OVER && deal->terms.kind == kind && deal->by_chain == by_chain;
}

static int amount_of(const struct deal *deal)
{
    return deal ? deal->terms.amount : NONE;
}

/* Of a scope's started deals of a kind, the highest that ranks below `rank`. */
static struct deal *beneath(struct model *model, enum deal_kind kind, bool by_chain, int rank)
{
    struct deal *found = NULL;
    for (EACH_DEAL)
        if (is_of(deal, kind, by_chain) && deal->state == STARTED && deal->rank < rank &&
            (!found || deal->rank > found->rank))
            found = deal;
    return found;
}

static struct deal *running(struct model *model, enum deal_kind kind, bool by_chain)
{
    return beneath(model, kind, by_chain, INT_MAX);
}

static int regular_price(struct model *model, bool by_chain)
{
    const struct deal *own = running(model, REGULAR, by_chain);
    return amount_of(own ? own : running(model, REGULAR, true));
}

/* The store's before the chain's, which a store's regular price hides. `limit` passes over dearer ones. */
static struct deal *first_below(struct model *model, enum deal_kind kind, int limit)
{
    for (int by_chain = 0; by_chain <= !running(model, REGULAR, false); by_chain++)
        for (struct deal *deal = running(model, kind, by_chain); deal;
             deal = beneath(model, kind, by_chain, deal->rank))
            if (!deal->hidden_by && (limit == NONE || deal->terms.amount < limit))
                return deal;
    return NULL;
}

static struct deal *in_force(struct model *model, enum deal_kind kind)
{
    return first_below(model, kind, kind == OFFER ? regular_price(model, false) : NONE);
}

static struct deal *current(struct model *model)
{
    return in_force(model, in_force(model, OFFER) ? OFFER : REGULAR);
}

static bool is_interrupted(struct model *model, const struct deal *deal)
{
    return deal->state == STARTED && deal->terms.kind != REGULAR &&
           deal != running(model, deal->terms.kind, deal->by_chain);
}

/* What happens when a deal starts. */

static bool returns_after(struct model *model, const struct deal *old, const struct deal *new)
{
    if (new->terms.is_markdown && !old->terms.is_markdown)
        return true;
    if (new->terms.ends == 0)
        return false;
    if (new->terms.kind == REGULAR)
        return old->terms.ends == 0;
    if (new->is_amended)
        return true;
    bool was_planned = new->terms.starts > new->stated;
    if (old->terms.ends != 0)
        return was_planned && old->terms.ends > new->terms.ends;
    return was_planned && (new->terms.kind != OFFER || regular_price(model, new->by_chain) == NONE);
}

static void start(struct model *model, struct deal *new)
{
    if (!new->is_amended)
        new->rank = ++model->rank;
    for (struct deal *old = new; (old = beneath(model, new->terms.kind, new->by_chain, old->rank));) {
        if (!returns_after(model, old, new))
            old->state = OVER;
        /* A deal with an end meets only the running one, but a markdown does not protect an offer. */
        if (new->terms.ends != 0 && (new->terms.is_markdown || !old->terms.is_markdown))
            break;
    }
    new->state = STARTED;
}

static void start_due(struct model *model, bool regular_prices)
{
    for (EACH_DEAL)
        if (deal->state == WAITING && deal_from(deal) == model->day &&
            (deal->terms.kind == REGULAR) == regular_prices)
            start(model, deal);
}

static void end_offers_for_new_regular_price(struct model *model, bool by_chain)
{
    int before = model->last_regular[by_chain];
    int regular = model->last_regular[by_chain] = regular_price(model, by_chain);
    bool is_first = before == NONE && running(model, REGULAR, by_chain);
    for (EACH_DEAL)
        if (regular != before && regular != NONE && is_of(deal, OFFER, by_chain) && deal->state == STARTED &&
            (deal->terms.amount >= regular || (is_first && !deal->terms.is_markdown)))
            deal->state = OVER;
}

static void record_step(struct model *model)
{
    struct step step = {.day = model->day, .exists = model->exists};
    for (enum deal_kind kind = REGULAR; kind < DEAL_KINDS; kind++) {
        const struct deal *deal = in_force(model, kind);
        step.shelf.amounts[kind] = amount_of(deal);
        step.shelf.is_markdown |= deal && deal->terms.is_markdown;
        step.ends[kind] = deal && kind != REGULAR ? deal->terms.ends : 0;
    }
    step.is_chains = current(model) && current(model)->by_chain;
    for (EACH_DEAL) {
        step.scheduled += deal->state == WAITING;
        step.interrupted += is_interrupted(model, deal);
    }
    step.is_row = step.exists && !shelves_equal(&model->steps[model->step_count - 1].shelf, &step.shelf);
    model->steps[model->step_count++] = step;
}

static void settle(struct model *model)
{
    for (EACH_DEAL)
        if (deal->terms.ends == model->day)
            deal->state = OVER;
    start_due(model, true);
    end_offers_for_new_regular_price(model, false);
    end_offers_for_new_regular_price(model, true);
    start_due(model, false);
    record_step(model);
}

static void pass_days(struct model *model, int last_day)
{
    while (model->day < last_day) {
        bool is_eventful = false;
        model->day++;
        for (EACH_DEAL)
            is_eventful |=
                deal->state != OVER && (deal->terms.starts == model->day || deal->terms.ends == model->day);
        if (is_eventful)
            settle(model);
    }
}

/* What requests do. */

static void end(struct model *model, struct deal *deal)
{
    deal->state = OVER;
    model->effects[model->request].deals[deal - model->deals] = 'e';
}

static void end_kind(struct model *model, const struct request *request, enum deal_kind kind)
{
    for (EACH_DEAL) {
        if ((request->terms.is_markdown && !deal->terms.is_markdown) ||
            (kind == REGULAR && deal->state == WAITING))
            continue;
        if (is_of(deal, kind, request->by_chain)) {
            end(model, deal);
        } else if (kind != REGULAR && is_of(deal, kind, true) && deal->state == STARTED && !deal->hidden_by) {
            deal->hidden_by = model->request + 1;
            model->effects[model->request].hides |= 1u << kind;
        }
    }
}

static bool has_same_price(const struct deal *deal, const struct terms *terms)
{
    return deal && deal->terms.amount == terms->amount && deal->terms.is_markdown == terms->is_markdown;
}

static bool has_same_terms(const struct deal *deal, const struct terms *terms)
{
    return has_same_price(deal, terms) && deal->terms.starts == terms->starts &&
           deal->terms.ends == terms->ends;
}

static void add(struct model *model, const struct request *request, const struct terms *terms)
{
    int place = 2 * model->request + (terms->kind != REGULAR);
    model->deals[place] = (struct deal){*terms, request->by_chain, model->day, .state = WAITING};
    model->effects[model->request].deals[place] = 'a';
}

static void plan(struct model *model, const struct request *request, const struct terms *terms)
{
    for (EACH_DEAL) {
        if (!is_of(deal, terms->kind, request->by_chain) || deal->terms.starts != terms->starts ||
            deal->terms.is_markdown != terms->is_markdown)
            continue;
        if (has_same_terms(deal, terms))
            return;
        end(model, deal);
    }
    add(model, request, terms);
}

/* The chain's deal in force, if a store that only repeats it would go on following the chain. */
static const struct deal *followed(struct model *model, const struct request *request, enum deal_kind kind)
{
    const struct deal *deal = in_force(model, kind);
    return deal && deal->by_chain && !request->by_chain && !request->overrides_chain ? deal : NULL;
}

static void state_regular_price(struct model *model, const struct request *request, const struct terms *terms)
{
    const struct deal *own = running(model, REGULAR, request->by_chain);
    if (has_same_price(own, terms) &&
        (terms->ends == own->terms.ends || (terms->ends == 0 && !request->says_no_end)))
        return;
    /* A regular price that comes alone says that the chain's offer is not the price. */
    const struct deal *offer = in_force(model, OFFER);
    bool refuses_offer = request->action != PUT && offer && offer->by_chain;
    if (!has_same_price(followed(model, request, REGULAR), terms) || terms->ends != 0 || refuses_offer)
        add(model, request, terms);
}

static void state_other_deal(struct model *model, const struct request *request, const struct terms *terms)
{
    struct deal *own = running(model, terms->kind, request->by_chain);
    bool adds_regular_price = model->deals[2 * model->request].state == WAITING;
    bool adds_first_regular_price = adds_regular_price && model->last_regular[request->by_chain] == NONE;
    if ((has_same_terms(own, terms) && !adds_first_regular_price) ||
        (has_same_terms(followed(model, request, terms->kind), terms) && !adds_regular_price))
        return;
    if (!has_same_price(own, terms)) {
        add(model, request, terms);
        return;
    }
    /* It starts again with its new dates, and keeps its rank. */
    *own = (struct deal){*terms, own->by_chain, model->day, WAITING, own->rank, own->hidden_by, true};
    model->effects[model->request].deals[own - model->deals] = 'm';
}

static void state(struct model *model, const struct request *request, const struct terms *terms)
{
    if (terms->amount == NONE)
        end_kind(model, request, terms->kind);
    else if (terms->starts > model->day)
        plan(model, request, terms);
    else if (terms->kind == REGULAR)
        state_regular_price(model, request, terms);
    else
        state_other_deal(model, request, terms);
}

/* A product's sale price is that of its next planned offer while none runs, so a PUT then replaces that. A
 * markdown of another amount is not meant, though. */
static void withdraw_listed_offer(struct model *model, const struct request *request)
{
    bool by_chain = request->by_chain;
    struct deal *next = NULL;
    if (by_chain ? running(model, OFFER, true) : first_below(model, OFFER, NONE))
        return;
    for (EACH_DEAL)
        if (deal->state == WAITING && deal->terms.kind == OFFER && (deal->by_chain || !by_chain) &&
            (!next || deal->terms.starts < next->terms.starts))
            next = deal;
    if (next && next->by_chain == by_chain &&
        (!next->terms.is_markdown || next->terms.amount == request->offer))
        end(model, next);
}

static void put(struct model *model, const struct request *request)
{
    state(model, request, &request->terms);
    if (request->offer != NONE)
        withdraw_listed_offer(model, request);
    state(model, request, &(struct terms){OFFER, .amount = request->offer});
    end_kind(model, request, CARD);
    end_kind(model, request, TWO_FOR);
}

static bool withdraw(struct model *model, const struct request *request)
{
    struct deal *found = NULL;
    for (EACH_DEAL)
        if (is_of(deal, request->terms.kind, request->by_chain) && deal_from(deal) == request->terms.starts &&
            deal->terms.is_markdown == request->terms.is_markdown &&
            (deal->state == WAITING || is_interrupted(model, deal)) && (!found || deal->rank < found->rank))
            found = deal;
    if (found)
        end(model, found);
    return found;
}

static bool follow_chain(struct model *model)
{
    for (EACH_DEAL) {
        if (deal->state != OVER && !deal->by_chain)
            end(model, deal);
        if (deal->state != OVER && deal->hidden_by)
            model->effects[model->request].deals[deal - model->deals] = 'u';
        deal->hidden_by = 0;
    }
    return current(model);
}

static bool mark(struct model *model, const struct request *request)
{
    bool found = false;
    for (struct step *step = model->steps; step < model->steps + model->step_count; step++) {
        if (step->is_row && step->day == request->row_day && shelves_equal(&step->shelf, &request->row)) {
            step->is_mistake = request->action == MARK;
            found = true;
        }
    }
    return found;
}

static bool has_a_price(struct model *model)
{
    for (EACH_DEAL)
        if (deal->state == WAITING && deal->terms.kind <= OFFER)
            return true;
    return current(model);
}

/* False if the request is refused. The caller then undoes it. */
static bool make(struct model *model, const struct request *request)
{
    enum action action = request->action;
    if (action == MARK || action == UNMARK)
        return mark(model, request);
    if (!model->exists && action != LIST && action != PUT)
        return false;
    bool needs_price = action != DELETE && action != WITHDRAW && (!model->exists || has_a_price(model));
    model->exists = action != DELETE;

    if (action == POST || action == LIST)
        state(model, request, &request->terms);
    if (action == PUT)
        put(model, request);
    if ((action == FOLLOW_CHAIN && !follow_chain(model)) || (action == WITHDRAW && !withdraw(model, request)))
        return false;
    for (EACH_DEAL)
        if (action == DELETE && deal->state != OVER)
            end(model, deal);
    settle(model);
    model->effects[model->request].makes_row = model->steps[model->step_count - 1].is_row;
    return !needs_price || has_a_price(model);
}

void model_run(struct model *model, const struct request *requests, int count, int last_day)
{
    *model = (struct model){.last_regular = {NONE, NONE}};
    record_step(model);
    for (int i = 0; i < count; i++) {
        if (requests[i].is_missing)
            continue;
        pass_days(model, requests[i].day);
        model->request = i;
        struct model before = *model;
        if (make(model, &requests[i]))
            model->effects[i].is_accepted = true;
        else
            *model = before;
    }
    pass_days(model, last_day);
}
