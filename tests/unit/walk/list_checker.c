#include "tests/unit/walk/list_checker.h"

#include "server/base/clock.h"
#include "server/catalog/clock.h"
#include "server/catalog/label.h"
#include "server/catalog/money.h"
#include "tests/unit/walk/glass.h"
#include "tests/unit/walk/ledger.h"
#include "tests/unit/walk/virtual_system.h"

#include <inttypes.h>
#include <stdio.h>

/* The list is made once a second, and the virtual system can delay its read by some more. */
#define LIST_AGE_MS (10 * SECOND_MS)

enum {
    MAX_GLASS_PRICES = 64
};

/* What a glass has had since it was last confirmed. NO_AMOUNT stands for no price, or for an unknown one. */
struct glass_prices {
    size_t count;
    int64_t prices[MAX_GLASS_PRICES];
};

/* While these stay the same, so should a tag's item. */
struct facts {
    enum enrolment_state state;
    int product;
    int64_t wanted;
    uint32_t refreshes;
    bool is_confirmed;
};

/* The instants are by `checker.now`. */
struct shelf {
    struct glass glass;
    struct facts facts;
    int64_t changed_at;
    int64_t right_at; /* When the glass was last right, or the gateway started. */
    bool was_counted;
    enum tag_reason traced_reason;
    struct glass_prices past;

    /* The database has lost track of the glass, by a restore or a deletion for good. It cannot know of a
     * price there until it has heard the tag. */
    bool is_unknown;
    int64_t unheard_at;

    bool has_left_backup; /* It has had a picture that was first drawn after the backup. */
    struct glass_prices past_at_backup;
    bool may_be_ahead;
    bool must_keep_glass;
    unsigned statements_at_restore;
};

static struct list_checker {
    /* It leaves out the time for which the gateway is down, or its timers are made late. */
    int64_t now;
    int64_t steady;
    unsigned gateway_run;
    uint64_t drawings_at_backup;
    uint64_t drawings_at_restore;
    struct shelf shelves[SHOP_TAGS];
    struct list_counts counts;

    int64_t prices[SHOP_PRODUCTS]; /* In force. They hold for these commits and these times. */
    uint64_t commits;
    int64_t prices_from;
    int64_t prices_until;
} checker;

static bool read_prices(struct db *db, void *context, struct error *error)
{
    struct catalog_settings settings;
    (void)context, (void)error;
    catalog_settings_load(db, &settings);
    checker.prices_from = clock_now();
    checker.prices_until = INT64_MAX;
    int64_t now = catalog_clock_now(db, checker.prices_from);
    for (int product = 0; product < SHOP_PRODUCTS; product++) {
        struct catalog_label label;
        bool exists = catalog_label_load(db, &settings, shop_sku(product), now, &label);
        assert_int_equal(exists, ledger.has_product[product]);
        checker.prices[product] =
            exists && label.content.kind != LABEL_NO_PRICE ? label.content.price : NO_AMOUNT;
        if (label.next_change_ms != 0 && label.next_change_ms < checker.prices_until)
            checker.prices_until = label.next_change_ms;
        catalog_label_free(&label);
    }
    return true;
}

static void follow_gateway(void)
{
    int64_t passed = clock_steady() - checker.steady;
    checker.steady += passed;
    checker.now += passed < SECOND_MS ? passed : SECOND_MS;
    bool has_restarted = checker.gateway_run != shop.gateway_run;
    checker.gateway_run = shop.gateway_run;
    for (struct shelf *shelf = checker.shelves; has_restarted && shelf < checker.shelves + SHOP_TAGS; shelf++)
        shelf->changed_at = shelf->right_at = shelf->unheard_at = checker.now;

    uint64_t commits = storage_counts(shop.storage).commits;
    if (has_restarted || commits != checker.commits || clock_now() < checker.prices_from ||
        clock_now() >= checker.prices_until)
        shop_read(read_prices, NULL);
    checker.commits = commits;
}

static bool has_price(const struct glass_prices *past, int64_t price)
{
    for (size_t i = 0; i < past->count; i++)
        if (past->prices[i] == price)
            return true;
    return false;
}

static void add_price(struct glass_prices *past, int64_t price)
{
    assert_true(past->count < MAX_GLASS_PRICES);
    if (!has_price(past, price))
        past->prices[past->count++] = price;
}

static void look_at_glass(int tag)
{
    struct shelf *shelf = &checker.shelves[tag];
    struct glass before = shelf->glass;
    shelf->glass = glass_of(tag);
    shelf->must_keep_glass &= ledger.tags[tag].statements == shelf->statements_at_restore;
    if (shelf->glass.refreshes == before.refreshes)
        return;
    shop_trace("tag %d has refreshed, to %" PRId64, tag, shelf->glass.price);
    add_price(&shelf->past, shelf->glass.price);
    shelf->has_left_backup |= shelf->glass.first_drawn > checker.drawings_at_backup;
    checker.counts.cleared_tags +=
        ledger.tags[tag].state == TAG_DELETED && before.price != NO_AMOUNT && shelf->glass.price == NO_AMOUNT;
    /* It may still draw or switch to what it was sent before the restore. */
    if (shelf->must_keep_glass && shelf->glass.first_drawn != before.first_drawn &&
        shelf->glass.last_drawn > checker.drawings_at_restore)
        fail_msg("promise broken: tag %d was ahead of the backup, and has been given its price", tag);
}

static bool is_right(const struct shelf *shelf)
{
    const struct facts *facts = &shelf->facts;
    return facts->state == TAG_FORGOTTEN ||
           (shelf->glass.price == facts->wanted &&
            (facts->wanted == NO_AMOUNT || shelf->glass.product == facts->product));
}

/* Delivery's view only ever makes the checks stricter: it tells what the gateway must know by now. */
static void follow_tag(int tag)
{
    struct shelf *shelf = &checker.shelves[tag];
    struct tag_view view = {0};
    bool is_viewed = delivery_view_tag(shop.delivery, shop_tag(tag)->device.id, &view);
    int product = ledger_product_of(tag);
    struct facts before = shelf->facts;
    shelf->facts = (struct facts){ledger.tags[tag].state, product,
                                  product == NO_PRODUCT ? NO_AMOUNT : checker.prices[product],
                                  shelf->glass.refreshes, is_viewed && !reason_is_doubt(view.state.reason)};
    const struct facts *facts = &shelf->facts;
    if (facts->state != before.state || facts->product != before.product || facts->wanted != before.wanted ||
        facts->refreshes != before.refreshes || facts->is_confirmed != before.is_confirmed)
        shelf->changed_at = checker.now;
    if (facts->wanted != before.wanted || view.state.reason != shelf->traced_reason)
        shop_trace("tag %d should show %" PRId64 ", and has the reason %s", tag, facts->wanted,
                   view.state.reason ? reason_name(view.state.reason) : "-");
    shelf->traced_reason = view.state.reason;

    if (!view.is_online || virtual_system.writes_fail)
        shelf->unheard_at = checker.now;
    shelf->is_unknown |= facts->state == TAG_FORGOTTEN;
    shelf->is_unknown &= checker.now - shelf->unheard_at <= LIST_AGE_MS && !facts->is_confirmed;
    if (facts->is_confirmed && !virtual_system.writes_fail && checker.now - shelf->changed_at > LIST_AGE_MS) {
        shelf->past = (struct glass_prices){1, {shelf->glass.price}};
        shelf->may_be_ahead = false;
    }
    if (shelf->is_unknown || shelf->glass.is_spoiled)
        add_price(&shelf->past, NO_AMOUNT);
}

static void check_is_listed(int tag, const struct attention_item *item)
{
    struct shelf *shelf = &checker.shelves[tag];
    if (is_right(shelf) || (shelf->is_unknown && shelf->facts.product == NO_PRODUCT)) {
        shelf->right_at = checker.now;
        shelf->was_counted = false;
    }
    if (checker.now - shelf->right_at <= LIST_BOUND_MS)
        return;
    if (!item)
        fail_msg("promise broken: tag %d has long shown %" PRId64 " for %" PRId64 ", and is not listed", tag,
                 shelf->glass.price, shelf->facts.wanted);
    if (shelf->was_counted)
        return;
    shelf->was_counted = true;
    checker.counts.long_wrong++;
    checker.counts.old_prices += shelf->facts.wanted == NO_AMOUNT;
    checker.counts.exact_shows += shelf->past.count == 1;
    checker.counts.held_back += shelf->must_keep_glass;
}

static void check_item(int tag, const struct attention_item *item)
{
    const struct shelf *shelf = &checker.shelves[tag];
    const struct facts *facts = &shelf->facts;
    if (checker.now - shelf->changed_at <= LIST_AGE_MS)
        return;
    if (facts->is_confirmed && is_right(shelf))
        fail_msg("promise broken: tag %d is right, and is listed as %s", tag,
                 attention_kind_names[item->kind]);
    if (facts->state == TAG_FORGOTTEN && item->kind != ATTENTION_DELETED && !shelf->may_be_ahead)
        fail_msg("promise broken: tag %d is deleted for good, and is listed", tag);
    if (item->kind == ATTENTION_AHEAD && !shelf->may_be_ahead)
        fail_msg("promise broken: tag %d is listed as ahead without a restore", tag);
    if (item->wanted != facts->wanted)
        fail_msg("promise broken: tag %d should show %" PRId64 ", but the list wants %" PRId64, tag,
                 facts->wanted, item->wanted);
    if (!has_price(&shelf->past, item->shows))
        fail_msg("promise broken: tag %d shows %" PRId64 ", but the list has %" PRId64, tag,
                 shelf->glass.price, item->shows);
    if (facts->product != NO_PRODUCT &&
        (item->group == GROUP_SHOWS_LESS) != (item->shows != NO_AMOUNT && item->shows < item->wanted))
        fail_msg("promise broken: tag %d is in the wrong part of the list", tag);
}

void list_checker_check(void)
{
    follow_gateway();
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        const struct attention_item *item = shop_item(tag);
        look_at_glass(tag);
        follow_tag(tag);
        check_is_listed(tag, item);
        if (item)
            check_item(tag, item);
    }
}

const char *list_checker_wrong_glass(void)
{
    static char text[64];
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        const struct shelf *shelf = &checker.shelves[tag];
        bool is_promised = shelf->facts.state == TAG_ENROLLED || !shelf->is_unknown;
        if (is_promised && !is_right(shelf)) {
            snprintf(text, sizeof text, "tag %d shows %" PRId64 " for %" PRId64, tag, shelf->glass.price,
                     shelf->facts.wanted);
            return text;
        }
    }
    return NULL;
}

void list_checker_backed_up(void)
{
    checker.drawings_at_backup = glass_drawings();
    for (struct shelf *shelf = checker.shelves; shelf < checker.shelves + SHOP_TAGS; shelf++) {
        shelf->has_left_backup = false;
        shelf->past_at_backup = shelf->past;
    }
}

/* A tag that the backup has as deleted is made white. One to which it has never sent anything counts as one
 * that comes from elsewhere. */
static bool find_tags_to_keep(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        struct shelf *shelf = &checker.shelves[tag];
        shelf->must_keep_glass = shelf->has_left_backup && ledger.tags[tag].state == TAG_ENROLLED &&
                                 storage_last_generation(db, shop_tag(tag)->device.id) != 0;
        shelf->statements_at_restore = ledger.tags[tag].statements;
    }
    return true;
}

void list_checker_restored(void)
{
    checker.drawings_at_restore = glass_drawings();
    for (struct shelf *shelf = checker.shelves; shelf < checker.shelves + SHOP_TAGS; shelf++) {
        shelf->is_unknown = shelf->may_be_ahead = true;
        shelf->past = shelf->past_at_backup;
        add_price(&shelf->past, shelf->glass.price);
    }
    shop_read(find_tags_to_keep, NULL);
}

void list_checker_start(void)
{
    checker = (struct list_checker){.drawings_at_backup = UINT64_MAX};
    glass_start();
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        checker.shelves[tag].glass = glass_of(tag);
}

void list_checker_stop(void)
{
    glass_stop();
}

struct list_counts list_checker_counts(void)
{
    return checker.counts;
}
