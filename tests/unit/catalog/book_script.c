#include "tests/unit/catalog/book_script.h"

#include "tests/unit/support/test.h"

enum {
    LONGEST_WAIT = 10,
    LONGEST_RUN = 36,
    LAST_REQUEST_DAY = LAST_DAY - LONGEST_WAIT - LONGEST_RUN,
};

/* Each script has its own habits, so that some go deep into one kind of request. */
struct maker {
    uint64_t seed;
    int chain_percent;
    int same_day_percent;
    enum deal_kind favourite;
    struct model model; /* After the requests so far. */
};

static int below(struct maker *maker, int limit)
{
    return (int)test_random_below(&maker->seed, (uint32_t)limit);
}

static bool chance(struct maker *maker, int percent)
{
    return below(maker, 100) < percent;
}

/* There are few amounts, so that repeats and ties are common. */
static int random_amount(struct maker *maker, enum deal_kind kind)
{
    static const int lowest[] = {[REGULAR] = 160, [OFFER] = 100, [CARD] = 90, [TWO_FOR] = 260};
    return kind != TWO_FOR && chance(maker, 3) ? 0 : lowest[kind] + 20 * below(maker, 5);
}

static void make_post(struct maker *maker, struct request *request)
{
    static const enum deal_kind kinds[] = {REGULAR, REGULAR, OFFER, OFFER, OFFER, CARD, TWO_FOR};
    struct terms *terms = &request->terms;
    terms->kind = chance(maker, 30) ? maker->favourite : kinds[below(maker, COUNT_OF(kinds))];
    terms->amount = random_amount(maker, terms->kind);
    terms->is_markdown = terms->kind == OFFER && chance(maker, 25);
    if (terms->kind != REGULAR && chance(maker, 15)) {
        terms->amount = NONE;
        return;
    }
    if (chance(maker, 45))
        terms->starts =
            request->day + (chance(maker, 85) ? 1 + below(maker, LONGEST_WAIT) : -below(maker, 2));
    if (chance(maker, 55))
        terms->ends = (terms->starts > request->day ? terms->starts : request->day) + 1 +
                      below(maker, chance(maker, 60) ? 6 : LONGEST_RUN);
    request->says_no_end = terms->ends == 0 && chance(maker, 30);
}

/* A deal that is not over, or NULL. */
static const struct deal *random_deal(struct maker *maker)
{
    const struct deal *chosen = NULL;
    int count = 0;
    for (const struct deal *deal = maker->model.deals; deal < maker->model.deals + MAX_DEALS; deal++)
        if (deal->state != OVER && below(maker, ++count) == 0)
            chosen = deal;
    return chosen;
}

static void make_repeat(struct maker *maker, struct request *request, const struct deal *deal)
{
    request->terms = deal->terms;
    if (chance(maker, 70))
        request->by_chain = deal->by_chain;
    if (chance(maker, 60))
        request->terms.ends = chance(maker, 30) ? 0 : deal_from(deal) + 1 + below(maker, LONGEST_RUN);
    if (request->terms.ends <= request->day)
        request->terms.ends = 0;
}

static void make_mark(struct maker *maker, struct request *request)
{
    int step = maker->model.step_count - 1 - below(maker, maker->model.step_count < 6 ? 1 : 6);
    while (step > 0 && !maker->model.steps[step].is_row)
        step--;
    request->action = maker->model.steps[step].is_mistake ? UNMARK : MARK;
    request->row_day = maker->model.steps[step].day;
    request->row = maker->model.steps[step].shelf;
}

static struct request random_request(struct maker *maker, int day)
{
    struct request request = {.day = day, .by_chain = chance(maker, maker->chain_percent), .offer = NONE};
    const struct deal *deal = random_deal(maker);
    int roll = !maker->model.exists && chance(maker, 90) ? below(maker, 12) : below(maker, 100);
    if (roll < 12) {
        request.action = roll < 6 ? LIST : PUT;
        request.terms.amount = chance(maker, 25) ? NONE : random_amount(maker, REGULAR);
        request.offer = request.action == PUT && chance(maker, 65) ? random_amount(maker, OFFER) : NONE;
    } else if (roll < 18) {
        request = (struct request){day, .action = roll < 14 ? DELETE : FOLLOW_CHAIN};
    } else if (roll < 26) {
        request.by_chain = false;
        make_mark(maker, &request);
    } else if (roll < 33 && deal) {
        request = (struct request){day, WITHDRAW, deal->by_chain, .terms = deal->terms};
        request.terms.starts = deal_from(deal);
    } else if (roll < 45 && deal) {
        make_repeat(maker, &request, deal);
    } else {
        make_post(maker, &request);
    }
    /* A chain's messages are only products and prices. */
    if (request.action <= PUT && request.by_chain)
        request.delay = below(maker, chance(maker, 75) ? 6 : 40);
    request.overrides_chain = request.action <= PUT && !request.by_chain && chance(maker, 25);
    return request;
}

void script_make(struct script *script, uint64_t seed)
{
    static const int chain_percents[] = {0, 50, 75, 90};
    struct maker maker = {.seed = seed};
    *script = (struct script){.seed = seed};
    script->rules.card_prices_count = chance(&maker, 70);
    script->rules.is_progressive = chance(&maker, 30);
    maker.chain_percent = chain_percents[below(&maker, COUNT_OF(chain_percents))];
    maker.same_day_percent = 10 + below(&maker, 50);
    maker.favourite = (enum deal_kind)below(&maker, CARD + 1);
    for (int day = 2; day <= LAST_REQUEST_DAY && script->count < MAX_REQUESTS; script->count++) {
        model_run(&maker.model, script->requests, script->count, day);
        script->requests[script->count] = random_request(&maker, day);
        /* The book cannot tell apart two rows of one instant with the same prices. So none is added to an
         * instant once it has a mark. */
        if (!chance(&maker, maker.same_day_percent) || script->requests[script->count].row_day == day)
            day += 1 + below(&maker, chance(&maker, 97) ? 4 : 40);
    }
}

void script_remove(struct script *script, int index)
{
    script->count--;
    for (int i = index; i < script->count; i++)
        script->requests[i] = script->requests[i + 1];
}

static const char *const kind_names[] = {"price", "offer", "card price", "two for"};

static void print_amount(enum deal_kind kind, bool is_markdown, int amount, struct buffer *out)
{
    buffer_printf(out, " %s ", is_markdown ? "markdown" : kind_names[kind]);
    if (amount == NONE)
        buffer_add_text(out, "null");
    else
        buffer_printf(out, "%d", amount);
}

void shelf_print(const struct shelf *shelf, struct buffer *out)
{
    for (enum deal_kind kind = REGULAR; kind < DEAL_KINDS; kind++)
        if (shelf->amounts[kind] != NONE)
            print_amount(kind, kind == OFFER && shelf->is_markdown, shelf->amounts[kind], out);
}

static void print_request(const struct request *request, struct buffer *out)
{
    static const char *const actions[] = {"POST",     "list",   "PUT",  "follow the chain",
                                          "withdraw", "delete", "mark", "unmark"};
    const struct terms *terms = &request->terms;
    buffer_printf(out, "  day %d, %s: %s", request->day, request->by_chain ? "chain" : "store",
                  actions[request->action]);
    if (request->action <= PUT || request->action == WITHDRAW)
        print_amount(terms->kind, terms->is_markdown, terms->amount, out);
    if (request->action == PUT)
        print_amount(OFFER, false, request->offer, out);
    if (request->action >= MARK) {
        buffer_printf(out, " the row of day %d with", request->row_day);
        shelf_print(&request->row, out);
    }
    if (terms->starts)
        buffer_printf(out, " from %d", terms->starts);
    if (terms->ends)
        buffer_printf(out, " until %d", terms->ends);
    if (request->delay)
        buffer_printf(out, " (delay %d)", request->delay);
    buffer_printf(out, "%s%s\n", request->says_no_end ? ", ends_at null" : "",
                  request->overrides_chain ? ", price_source=store" : "");
}

void script_print(const struct script *script, struct buffer *out)
{
    buffer_printf(out, "  card prices %s; progressive reductions %s\n",
                  script->rules.card_prices_count ? "count" : "do not count",
                  script->rules.is_progressive ? "on" : "off");
    for (int i = 0; i < script->count; i++)
        print_request(&script->requests[i], out);
}
