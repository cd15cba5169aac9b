/* A seeded random walk through a shop's weeks, under the eyes of the checker (checker.h). Each day has a busy
 * spell of prices, links and faults; then the faults end and everything must get done; then the power fails
 * until the next morning. A second part has the same days with upsets (upsets.h), and checks the work list
 * (list_checker.h). To see one walk step by step, give its seed: INKRAIL_WALK_SEED=3 walk_delivery_test */
#include "server/base/clock.h"
#include "tests/unit/walk/checker.h"
#include "tests/unit/walk/faults.h"
#include "tests/unit/walk/ledger.h"
#include "tests/unit/walk/list_checker.h"
#include "tests/unit/walk/record_checker.h"
#include "tests/unit/walk/shop.h"
#include "tests/unit/walk/upsets.h"
#include "tests/unit/walk/virtual_system.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    DAYS = 21,
    DAYS_WITH_UPSETS = 5, /* Unless the run is a full one. */
    STEPS_PER_DAY = 60,
};

/* The slowest way back: a tag's longest pause between searches for an open cell, and then its joins. */
#define CALM_LIMIT_MS (20 * MINUTE_MS)

/* The last price that was scheduled for each product. */
static struct shop_price scheduled[SHOP_PRODUCTS];

static void forget_scheduled_prices(void)
{
    for (int i = 0; i < SHOP_PRODUCTS; i++)
        scheduled[i].starts = 0;
}

static int pick(int count)
{
    return (int)virtual_system_random((uint32_t)count);
}

/* One that has been deleted is added again. */
static int any_product(void)
{
    int product = pick(SHOP_PRODUCTS);
    if (!ledger.has_product[product])
        shop_add_product(product);
    return product;
}

/* Up to `longest`, with each order of magnitude from `shortest` on about as likely as any other. */
static int64_t random_span(int64_t shortest, int64_t longest)
{
    int doublings = 0;
    while (shortest << (doublings + 1) <= longest)
        doublings++;
    int64_t span = shortest << pick(doublings);
    return span + pick((int)span);
}

/* Its label tells by itself that it is newer than the backup. */
static const char *new_amount(void)
{
    static char amount[16];
    snprintf(amount, sizeof amount, "%d.%02d", 13 + pick(80), pick(100));
    return amount;
}

/* There are few, so that a price often returns to what a tag already shows. Offers are lower than any. */
static const char *random_amount(bool is_offer)
{
    static const char *const amounts[2][3] = {{"2.00", "3.49", "12.95"}, {"0.99", "1.49", "1.75"}};
    return amounts[is_offer][pick(3)];
}

static void change_price(void)
{
    shop_set_price(any_product(), "price", shop.has_list ? new_amount() : random_amount(false), 0, 0);
}

/* The correction comes while the first price is being rendered, sent or drawn. */
static void change_price_and_correct_it(void)
{
    int product = any_product();
    shop_set_price(product, "price", random_amount(false), 0, 0);
    shop_wait(random_span(50, 8 * SECOND_MS));
    shop_set_price(product, "price", random_amount(false), 0, 0);
}

static void start_offer(void)
{
    shop_set_price(any_product(), "sale_price", random_amount(true), 0,
                   shop_catalog_time() + random_span(SECOND_MS, 2 * DAY_MS));
}

/* Some prices lie beyond the week for which a tag stages. */
static void schedule_or_withdraw(void)
{
    int product = any_product();
    struct shop_price *last = &scheduled[product];
    if (last->starts > shop_catalog_time() + SECOND_MS) {
        shop_withdraw_price(last);
        last->starts = 0;
        return;
    }
    bool is_offer = pick(2);
    int64_t starts = shop_catalog_time() + random_span(2 * SECOND_MS, 16 * DAY_MS);
    int64_t ends = is_offer ? starts + random_span(SECOND_MS, 2 * DAY_MS) : 0;
    *last = shop_set_price(product, is_offer ? "sale_price" : "price", random_amount(is_offer), starts, ends);
}

/* The tags have the price staged, and may or may not hear in time that it is off. */
static void withdraw_at_the_last_moment(void)
{
    int product = any_product();
    int64_t starts = shop_catalog_time() + 40 * SECOND_MS;
    struct shop_price price = shop_set_price(product, "price", random_amount(false), starts, 0);
    shop_wait(starts - random_span(500, 8 * SECOND_MS) - shop_catalog_time());
    if (shop_catalog_time() < starts - 1) /* Unless tags have proved a later time meanwhile. */
        shop_withdraw_price(&price);
}

/* It starts and ends in the coming power cut. */
static void schedule_offer_for_the_night(void)
{
    int64_t starts = shop_catalog_time() + random_span(HOUR_MS, 8 * HOUR_MS);
    shop_set_price(any_product(), "sale_price", random_amount(true), starts,
                   starts + random_span(MINUTE_MS, 8 * HOUR_MS));
}

static void handle_tag(void)
{
    int tag = pick(SHOP_TAGS);
    int choice = ledger.tags[tag].state == TAG_ENROLLED ? pick(6) : 0;
    if (choice <= 2) {
        shop_link(tag, pick(6) == 0 ? NO_PRODUCT : any_product());
    } else if (choice == 3) {
        shop_redraw(tag);
    } else if (choice == 4) {
        assert_true(delivery_locate(shop.delivery, shop_tag(tag)->device.id));
        virtual_system_turn();
    } else {
        shop_delete_tag(tag, true);
    }
}

static void take_price_off(void)
{
    int tag = pick(SHOP_TAGS), choice = pick(4);
    if (choice == 0) {
        int product = any_product();
        shop_delete_product(product);
        scheduled[product].starts = 0;
    } else if (choice == 1 && ledger.tags[tag].state == TAG_ENROLLED) {
        shop_link(tag, NO_PRODUCT);
    } else if (ledger.tags[tag].state != TAG_FORGOTTEN) {
        shop_delete_tag(tag, ledger.tags[tag].state == TAG_DELETED);
    }
}

static void random_step(void)
{
    static void (*const requests[])(void) = {
        change_price, change_price,         change_price_and_correct_it, change_price_and_correct_it,
        start_offer,  schedule_or_withdraw, schedule_or_withdraw,        schedule_offer_for_the_night,
        handle_tag,   handle_tag,           withdraw_at_the_last_moment,
    };
    if (pick(3) == 0 || !shop.delivery || virtual_system.writes_fail)
        faults_change_one();
    else
        requests[pick(COUNT_OF(requests))]();
    shop_wait(random_span(100, MINUTE_MS));
}

static void walk(uint64_t seed, bool is_traced)
{
    /* Every tenth walk keeps the power on for a whole day each week, which takes many times as long. */
    bool has_quiet_days = seed % 10 == 0;
    int64_t radio_ms = 0;
    printf("seed %" PRIu64 ": ", seed);
    fflush(stdout);
    forget_scheduled_prices();
    shop_open(seed, is_traced);
    for (int day = 1; day <= DAYS; day++) {
        int64_t began = clock_now(), morning = virtual_system.start_time + day * DAY_MS;
        shop_await_calm(CALM_LIMIT_MS);
        /* The clock is right throughout, so no tag may have proved it behind. */
        assert_int_equal(delivery_clock_proof(shop.delivery).since, 0);
        for (int step = 0; step < STEPS_PER_DAY; step++)
            random_step();
        if (pick(3) > 0) {
            faults_end_all();
            shop_await_calm(CALM_LIMIT_MS);
        }
        if (has_quiet_days && day % 7 == 1)
            shop_wait(morning - HOUR_MS - clock_now());
        radio_ms += clock_now() - began;
        faults_black_out_until(morning);
    }
    shop_await_calm(CALM_LIMIT_MS);

    struct checker_counts counts = checker_counts();
    printf("%d days, %.1f hours with power; checked %zu times shown, %zu labels done, %zu switches alone "
           "(%zu after another), %zu rises withdrawn\n",
           DAYS, (double)radio_ms / HOUR_MS, counts.times_shown, counts.labels_done, counts.switches_alone,
           counts.further_switches_alone, counts.rises_withdrawn);
    struct record_counts record = record_checker_check();
    printf("  in the record: %zu labels confirmed, %zu in doubt, %zu spoiled\n", record.confirmed,
           record.in_doubt, record.spoiled);
    /* A walk in which little was delivered would prove little. */
    assert_true(counts.times_shown > 10 * DAYS && counts.labels_done > 10 * DAYS);
    assert_true(counts.further_switches_alone > 0 && counts.rises_withdrawn > 0 && counts.cuts_withdrawn > 0);
    assert_true(record.confirmed > 10 * DAYS && record.in_doubt > 10 * DAYS);
    shop_close();
}

static void step_with_upsets(void)
{
    if (pick(8) == 0 && upsets_cause_one())
        forget_scheduled_prices();
    if (pick(10) == 0 && shop.delivery && !virtual_system.writes_fail)
        take_price_off();
    random_step();
}

/* A walk in which little went wrong would prove little. */
static bool has_seen_every_upset(void)
{
    struct list_counts counts = list_checker_counts();
    return upset_counts.clock_jumps > 0 && upset_counts.clocks_stopped > 0 && upset_counts.restores > 0 &&
           upset_counts.lasting_outages > 0 && counts.exact_shows > 0 && counts.old_prices > 0 &&
           counts.held_back > 0 && counts.cleared_tags > 0;
}

static void walk_with_upsets(uint64_t seed, bool is_traced)
{
    int days = 0, least_days = test_is_full() ? DAYS : DAYS_WITH_UPSETS;
    printf("seed %" PRIu64 ": ", seed);
    fflush(stdout);
    forget_scheduled_prices();
    upsets_start();
    shop_open_with_list(seed, is_traced);
    while (days < least_days || !has_seen_every_upset()) {
        assert_true(++days <= 3 * DAYS);
        for (int step = 0; step < STEPS_PER_DAY; step++)
            step_with_upsets();
        bool ends_calm = days % 2 == 1;
        if (ends_calm)
            upsets_end_all();
        upsets_pass_night(ends_calm);
        forget_scheduled_prices();
    }

    struct list_counts counts = list_checker_counts();
    printf(
        "%d days, %zu clock jumps, %zu stopped clocks, %zu restores, %zu lasting outages\n"
        "  listed: %zu wrong glasses (%zu with one possible price, %zu old prices, %zu ahead); %zu deleted "
        "tags cleared\n",
        days, upset_counts.clock_jumps, upset_counts.clocks_stopped, upset_counts.restores,
        upset_counts.lasting_outages, counts.long_wrong, counts.exact_shows, counts.old_prices,
        counts.held_back, counts.cleared_tags);
    shop_close();
}

static void for_each_seed(void (*run)(uint64_t seed, bool is_traced))
{
    const char *seed_text = getenv("INKRAIL_WALK_SEED");
    uint64_t first = seed_text ? strtoull(seed_text, NULL, 10) : 1;
    uint64_t last = seed_text ? first : test_is_full() ? 20 : 1;
    for (uint64_t seed = first; seed <= last; seed++)
        run(seed, seed_text != NULL);
}

static void shown_and_done_are_true_of_the_glass(void **state)
{
    (void)state;
    for_each_seed(walk);
}

static void a_wrong_glass_is_on_the_work_list(void **state)
{
    (void)state;
    for_each_seed(walk_with_upsets);
}

/* The walk seldom has a tag that stays spoiled for long enough to report it. */
static void a_redraw_cut_short_is_on_record(void **state)
{
    (void)state;
    shop_open(1, false);
    shop_await_calm(CALM_LIMIT_MS);
    struct sim_node *tag = shop_tag(1);
    shop_redraw(1);
    while (!sim_panel_record(tag->device.panel, shop.store->clock.now).refreshing)
        shop_wait(100);
    sim_node_cut_power(tag);
    sim_node_set_celsius(tag, -10);
    shop_wait(10 * MINUTE_MS);
    faults_end_all();
    shop_await_calm(CALM_LIMIT_MS);
    assert_int_equal(record_checker_check().spoiled, 1);
    shop_close();
}

/* An argument picks tests by name, and may have wildcards. */
int main(int count, char **arguments)
{
    if (count > 1)
        cmocka_set_test_filter(arguments[1]);
    const struct CMUnitTest tests[] = {cmocka_unit_test(shown_and_done_are_true_of_the_glass),
                                       cmocka_unit_test(a_wrong_glass_is_on_the_work_list),
                                       cmocka_unit_test(a_redraw_cut_short_is_on_record)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
