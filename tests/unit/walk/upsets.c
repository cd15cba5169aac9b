#include "tests/unit/walk/upsets.h"

#include "server/base/clock.h"
#include "tests/unit/walk/faults.h"
#include "tests/unit/walk/ledger.h"
#include "tests/unit/walk/list_checker.h"
#include "tests/unit/walk/outage.h"
#include "tests/unit/walk/virtual_system.h"

#include <inttypes.h>

/* A clock that has gone back is believed after 15 minutes, and a tag may search for as long as that. */
#define CALM_LIMIT_MS (25 * MINUTE_MS)

#define STATUS_PERIOD_MS (4 * MINUTE_MS)

/* What the gateway may allow for the drift of its tags over the longest power cut. */
#define PROOF_ALLOWANCE_MS MINUTE_MS

struct upset_counts upset_counts;

static struct sim_node *dead_node; /* It stays off over night; NULL for none. */
static bool has_backup;

static void jump_clock(void)
{
    static const int64_t spans[] = {3 * SECOND_MS, MINUTE_MS, 10 * MINUTE_MS, 3 * HOUR_MS, 3 * DAY_MS};
    int64_t span = spans[virtual_system_random(COUNT_OF(spans))];
    span = span / 2 + virtual_system_random((uint32_t)span / 2);
    unsigned choice = virtual_system_random(virtual_system.clock_error_ms ? 4 : 2);
    int64_t step = choice == 0 ? span : choice == 1 ? -span : -virtual_system.clock_error_ms;
    shop_trace("the clock jumps by %" PRId64 " ms", step);
    virtual_system.has_time_server = false;
    virtual_system.clock_error_ms += step;
    upset_counts.clock_jumps++;
    virtual_system_turn();
}

static void back_up(void)
{
    shop_back_up();
    has_backup = true;
}

static void restore(void)
{
    if (shop.delivery)
        shop_stop_gateway(virtual_system_random(2));
    shop_restore();
    upset_counts.restores++;
}

static void begin_lasting_outage(void)
{
    bool is_of_tag = virtual_system_random(4) > 0;
    int index = (int)virtual_system_random(is_of_tag ? SHOP_TAGS : SHOP_ACCESS_POINTS);
    shop_trace("%s %d is off until somebody sees to it", is_of_tag ? "tag" : "access point", index);
    dead_node = is_of_tag ? shop_tag(index) : shop.store->access_points.items[index];
    sim_node_switch(dead_node, false);
    upset_counts.lasting_outages++;
}

/* Most faults end before a wrong glass must be listed, so here one is left for that long. */
static void leave_things_alone(void)
{
    int tag = (int)virtual_system_random(SHOP_TAGS), product = ledger_product_of(tag);
    struct sim_node *node = shop_tag(tag);
    if (shop.delivery && !virtual_system.writes_fail && product != NO_PRODUCT && virtual_system_random(2) &&
        !sim_panel_record(node->device.panel, shop.store->clock.now).powered) {
        shop_trace("tag %d is put in the freezer", tag);
        sim_node_set_celsius(node, -10);
        shop_set_price(product, "price", "12.95", 0, 0);
    }
    shop_wait(LIST_BOUND_MS + virtual_system_random(MINUTE_MS));
}

bool upsets_cause_one(void)
{
    unsigned choice = virtual_system_random(10);
    if (choice < 3)
        jump_clock();
    else if (choice < 5 && has_backup)
        restore();
    else if (choice < 7)
        back_up();
    else if (choice < 8)
        begin_lasting_outage();
    else
        leave_things_alone();
    return choice < 5;
}

static void do_what_the_list_asks(int tag)
{
    const struct attention_item *item = shop_item(tag);
    int product = ledger_product_of(tag);
    if (!item || item->kind != ATTENTION_AHEAD)
        return;
    if (product != NO_PRODUCT && virtual_system_random(2))
        shop_set_price(product, "price", "3.49", 0, 0);
    else
        shop_release(tag);
    shop_wait(10 * SECOND_MS);
}

/* The list is looked at only once every tag has been heard, or it could be empty for lack of news. */
static const char *work_left(bool may_list_clock)
{
    const struct attention_items *list = attention_list(shop.attention);
    const char *wrong_glass = list_checker_wrong_glass();
    if (wrong_glass)
        return wrong_glass;
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        if (ledger.tags[tag].state == TAG_ENROLLED && reason_is_doubt(shop_view(tag).state.reason))
            return reason_meaning(shop_view(tag).state.reason);
    for (size_t i = 0; i < list->count; i++)
        if (!may_list_clock || list->items[i].kind != ATTENTION_CLOCK)
            return list->items[i].detail;
    return NULL;
}

static void await_calm(bool may_list_clock)
{
    const char *left;
    for (int64_t deadline = clock_steady() + CALM_LIMIT_MS; (left = work_left(may_list_clock));) {
        if (clock_steady() > deadline)
            fail_msg("promise broken: all faults have long ended, and still: %s", left);
        for (int tag = 0; tag < SHOP_TAGS; tag++)
            do_what_the_list_asks(tag);
        shop_wait(SECOND_MS);
    }
}

void upsets_end_all(void)
{
    dead_node = NULL;
    virtual_system.clock_error_ms = 0;
    virtual_system.has_time_server = true;
    faults_end_all();
    shop_wait(5 * SECOND_MS);
    await_calm(false);
}

/* The tags prove the time, so the glass is right by the true one, and the clock is on the list. */
static void stop_clock_until(int64_t morning)
{
    shop_wait(STATUS_PERIOD_MS); /* So that each tag's count is on record by the right clock. */
    shop_trace("the power fails, and the gateway's clock stands still");
    virtual_system.has_time_server = false;
    outage_begin();
    outage_wait_until(morning);
    outage_end(true);
    shop_wait(LIST_BOUND_MS);
    await_calm(true);
    if (llabs(virtual_system_time() - clock_now()) > PROOF_ALLOWANCE_MS || !shop_lists(ATTENTION_CLOCK))
        fail_msg("promise broken: the clock stood still, and the gateway %s",
                 shop_lists(ATTENTION_CLOCK) ? "goes by the wrong time" : "does not list it");
    upset_counts.clocks_stopped++;
}

static int count_witnesses(void)
{
    int count = 0;
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
        count += ledger.tags[tag].state == TAG_ENROLLED && tag % 2 == 0; /* Those with a crystal. */
    return count;
}

void upsets_pass_night(bool is_calm)
{
    int64_t days = (virtual_system_time() - virtual_system.start_time) / DAY_MS;
    days += virtual_system_random(4) == 0 ? 3 : 1;
    int64_t morning = virtual_system.start_time + days * DAY_MS;
    if (is_calm && count_witnesses() >= 2 && (upset_counts.clocks_stopped == 0 || virtual_system_random(2)))
        stop_clock_until(morning);
    else
        faults_black_out_until(morning);
    if (dead_node)
        sim_node_switch(dead_node, false);
}

void upsets_start(void)
{
    upset_counts = (struct upset_counts){0};
    dead_node = NULL;
    has_backup = false;
}
