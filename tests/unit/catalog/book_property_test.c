/* Holds the price book against the naive model of book_model.h, over months of random requests, whatever the
 * gateway goes through meanwhile. A failure prints its seed and the fewest requests that still fail.
 * INKRAIL_SEED=N runs that seed alone, and INKRAIL_SEEDS=N runs N for each test. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "tests/unit/catalog/book_driver.h"
#include "tests/unit/catalog/fixture.h"

enum {
    SAMPLE_SEEDS = 8,
    FULL_SEEDS = 500,
};

enum trouble {
    OFTEN_OFF = 1 << 0,
    LOSES_CACHE = 1 << 1,
    PRUNES = 1 << 2,
    CLOCK_JUMPS = 1 << 3,
    CHAIN_IS_LATE = 1 << 4,
};

/* One script, made of a new catalog. */
struct trial {
    const struct script *script;
    unsigned troubles;
    struct driver driver;
    struct model model;                   /* Of the requests so far, as if all had arrived on time. */
    int stated;                           /* How many requests that is. */
    struct request arrived[MAX_REQUESTS]; /* Those on their way are marked as missing. */
    int cutoff_day;                       /* Of the last pruning. */
    struct buffer authors;
    /* A store's request changed no price until a late message came. It left no row, and so no source. */
    bool lacks_a_source;
};

/* Depends only on the seed and the day, so that it stays the same when requests are taken out. */
static int roll(const struct trial *trial, enum trouble trouble, int day, uint32_t limit)
{
    uint64_t seed = (trial->script->seed << 16) + ((uint64_t)day << 8) + trouble;
    return (int)test_random_below(&seed, limit);
}

static bool happens(const struct trial *trial, enum trouble trouble, uint32_t one_day_in)
{
    return trial->troubles & trouble && roll(trial, trouble, trial->driver.today, one_day_in) == 0;
}

/* The first request that is on its way, or NULL. */
static struct request *first_missing(struct trial *trial)
{
    for (int i = 0; i < trial->stated; i++)
        if (trial->arrived[i].is_missing)
            return &trial->arrived[i];
    return NULL;
}

static void compare_product(struct trial *trial)
{
    if (!first_missing(trial))
        driver_compare_product(&trial->driver, &trial->model);
}

static void make_request(struct trial *trial, struct request *request)
{
    struct buffer *difference = &trial->driver.difference;
    bool is_accepted = driver_request(&trial->driver, request);
    request->is_missing = false;
    if (is_accepted != trial->model.effects[request - trial->arrived].is_accepted && difference->size == 0)
        buffer_printf(difference, "only the book %s request %td, of day %d",
                      is_accepted ? "accepts" : "refuses", request - trial->arrived + 1, request->day);
}

/* Messages keep their order, so one that is delayed holds up those behind it. */
static void deliver_messages(struct trial *trial, int due_by)
{
    for (struct request *next; (next = first_missing(trial)) && next->day + next->delay <= due_by;) {
        make_request(trial, next);
        compare_product(trial);
    }
}

static bool does_the_same(const struct effect *a, const struct effect *b)
{
    return a->is_accepted == b->is_accepted && a->hides == b->hides &&
           memcmp(a->deals, b->deals, sizeof a->deals) == 0;
}

/* A store acts on what it knows: it cannot end an offer of which it has not heard, say. So its request goes
 * before messages on their way only if it does the same without them, however many of them arrive first.
 * Besides, requests of one instant are made in the order of their arrival, and whether a message finds its
 * product is decided when it arrives. */
static bool may_go_first(struct trial *trial, int index, const struct effect *on_time)
{
    struct request known[MAX_REQUESTS];
    struct model model;
    bool lacks_a_row = false;
    memcpy(known, trial->arrived, sizeof known);
    for (int i = 0; i < index; i++) {
        if (!known[i].is_missing)
            continue;
        model_run(&model, known, index, 0);
        bool deletes_or_creates =
            known[index].action == DELETE || (!model.exists && !trial->model.effects[i].is_accepted);
        model_run(&model, known, index + 1, 0);
        if (deletes_or_creates || known[i].day == known[index].day ||
            !does_the_same(&model.effects[index], on_time))
            return false;
        lacks_a_row |= on_time->makes_row && !model.effects[index].makes_row;
        known[i].is_missing = false;
    }
    trial->lacks_a_source |= lacks_a_row;
    return true;
}

static void state_next_request(struct trial *trial)
{
    int index = trial->stated;
    struct request *request = &trial->arrived[index];
    *request = trial->script->requests[index];
    bool is_late = trial->troubles & CHAIN_IS_LATE && request->by_chain && request->action <= PUT;
    struct model with_it;
    model_run(&with_it, trial->script->requests, index + 1, LAST_DAY);
    if (!is_late && !may_go_first(trial, index, &with_it.effects[index]))
        deliver_messages(trial, INT32_MAX);
    trial->model = with_it;
    trial->stated++;
    request->is_missing = is_late;
    if (!is_late)
        make_request(trial, request);
    compare_product(trial);
}

/* Only what is kept can be marked or restated, and a deleted product's low lasts as long as its history. */
static int allowed_cutoff(struct trial *trial, int wanted)
{
    const struct request *missing = first_missing(trial);
    int latest = missing ? missing->day : trial->driver.today;
    if (!driver_has_product(&trial->driver))
        latest -= 30;
    int cutoff = wanted < latest ? wanted : latest;
    for (int i = trial->stated; i < trial->script->count; i++)
        if (trial->script->requests[i].action >= MARK && trial->script->requests[i].row_day < cutoff)
            cutoff = trial->script->requests[i].row_day;
    return cutoff;
}

static void pass_day(struct trial *trial)
{
    struct driver *driver = &trial->driver;
    const struct script *script = trial->script;
    bool is_on = !(trial->troubles & OFTEN_OFF) || happens(trial, OFTEN_OFF, 25) || driver->today == LAST_DAY;
    if (is_on)
        driver_tick(driver);
    if (happens(trial, CLOCK_JUMPS, 12)) {
        driver_jump_ahead_and_back(driver, 1 + roll(trial, CLOCK_JUMPS, LAST_DAY + driver->today, 60));
        compare_product(trial);
    }
    int cutoff_day = allowed_cutoff(trial, driver->today - roll(trial, PRUNES, 0, 40));
    if (happens(trial, PRUNES, 3) && cutoff_day > trial->cutoff_day)
        driver_prune(driver, trial->cutoff_day = cutoff_day);
    if (happens(trial, LOSES_CACHE, 3)) {
        driver_drop_cache(driver);
        compare_product(trial);
    }
    deliver_messages(trial, driver->today == LAST_DAY ? INT32_MAX : driver->today);
    while (trial->stated < script->count && script->requests[trial->stated].day == driver->today)
        state_next_request(trial);

    int step = model_step_on(&trial->model, driver->today);
    bool has_news = driver->today == LAST_DAY || trial->model.steps[step].day == driver->today;
    if (has_news)
        compare_product(trial);
    if (has_news && is_on && !first_missing(trial))
        driver_compare_history(driver, &trial->model, trial->cutoff_day);
}

static bool trial_job(struct db *db, void *context, struct error *error)
{
    struct trial *trial = context;
    struct driver *driver = &trial->driver;
    driver_begin(driver, db, &trial->script->rules);
    model_run(&trial->model, NULL, 0, LAST_DAY);
    for (driver->today = 1; driver->today <= LAST_DAY && driver->difference.size == 0; driver->today++)
        pass_day(trial);
    if (!trial->lacks_a_source)
        driver_print_authors(driver, &trial->authors);
    return FAIL(error, ERROR_CONFLICT, "the trial is undone, so that the next starts from nothing");
}

/* Returns how the book differs from the model, or NULL. The caller frees that, and `authors`, which is NULL
 * if they cannot be known. */
static char *run_trial(struct fixture *fixture, const struct script *script, unsigned troubles,
                       char **authors)
{
    struct trial trial = {script, .troubles = troubles};
    assert_false(storage_write_now(fixture->storage, trial_job, &trial, &fixture->error));
    assert_int_equal(fixture->error.kind, ERROR_CONFLICT);
    *authors = trial.authors.data;
    return trial.driver.difference.data;
}

/* The model does not say who made each row of the history, so a trial with no troubles is asked. */
static char *difference_in(struct fixture *fixture, const struct script *script, unsigned troubles)
{
    char *authors;
    char *expected = NULL;
    char *difference = run_trial(fixture, script, troubles, &authors);
    if (!difference && authors && troubles != 0 && !(troubles & (PRUNES | CLOCK_JUMPS)))
        difference = run_trial(fixture, script, 0, &expected);
    if (!difference && expected && strcmp(authors, expected) != 0)
        difference = xasprintf("the history's authors are\n%sinstead of\n%s", authors, expected);
    free(authors);
    free(expected);
    return difference;
}

/* Takes out each request without which there is still a difference. */
static void shorten(struct fixture *fixture, struct script *script, unsigned troubles, char **difference)
{
    for (int before = 0; before != script->count;) {
        before = script->count;
        for (int i = script->count - 1; i >= 0; i--) {
            struct script shorter = *script;
            script_remove(&shorter, i);
            char *found = difference_in(fixture, &shorter, troubles);
            if (found) {
                free(*difference);
                *difference = found;
                *script = shorter;
            }
        }
    }
}

static void check_seed(struct fixture *fixture, uint64_t seed, unsigned troubles)
{
    struct script script;
    script_make(&script, seed);
    char *difference = difference_in(fixture, &script, troubles);
    if (!difference)
        return;
    struct buffer requests = {0};
    shorten(fixture, &script, troubles, &difference);
    script_print(&script, &requests);
    fprintf(stderr, "With INKRAIL_SEED=%" PRIu64 ", after\n%s%s\n", seed, requests.data, difference);
    buffer_free(&requests);
    free(difference);
    fail();
}

/* Each set of troubles has its own seeds, so that together they try more scripts. */
static void check(struct fixture *fixture, unsigned troubles)
{
    const char *only = getenv("INKRAIL_SEED");
    const char *more = getenv("INKRAIL_SEEDS");
    uint64_t first = only ? strtoull(only, NULL, 10) : troubles * UINT64_C(100000);
    uint64_t count = only ? 1 : more ? strtoull(more, NULL, 10) : test_is_full() ? FULL_SEEDS : SAMPLE_SEEDS;
    for (uint64_t seed = first; seed < first + count; seed++)
        check_seed(fixture, seed, troubles);
}

static void book_agrees_with_the_model(void **state)
{
    check(*state, 0);
}

static void it_does_not_matter_when_the_gateway_ran(void **state)
{
    check(*state, OFTEN_OFF);
}

static void losing_the_cache_changes_nothing(void **state)
{
    check(*state, LOSES_CACHE);
}

/* The cache is dropped too, since it would hide what pruning has lost. */
static void pruning_changes_nothing_that_is_kept(void **state)
{
    check(*state, PRUNES | LOSES_CACHE);
}

static void clock_that_comes_back_restores_the_prices(void **state)
{
    check(*state, CLOCK_JUMPS);
}

static void late_messages_give_the_same_as_prompt_ones(void **state)
{
    check(*state, CHAIN_IS_LATE);
}

static void all_troubles_together_change_nothing(void **state)
{
    check(*state, OFTEN_OFF | LOSES_CACHE | PRUNES | CLOCK_JUMPS | CHAIN_IS_LATE);
}

/* An argument picks tests by name, as in 'late*'. */
int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        fixture_test(book_agrees_with_the_model),
        fixture_test(it_does_not_matter_when_the_gateway_ran),
        fixture_test(losing_the_cache_changes_nothing),
        fixture_test(pruning_changes_nothing_that_is_kept),
        fixture_test(clock_that_comes_back_restores_the_prices),
        fixture_test(late_messages_give_the_same_as_prompt_ones),
        fixture_test(all_troubles_together_change_nothing),
    };
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
