#include "tests/unit/walk/checker.h"

#include "server/catalog/label.h"
#include "server/encode/encode.h"
#include "server/tags/label.h"
#include "tests/unit/walk/record_checker.h"
#include "tests/unit/walk/virtual_system.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Without beacons a tag's clock drifts, and over a week an RC oscillator can end a countdown this early. */
#define EARLY_SWITCH_MS MINUTE_MS

#define NO_TAG (-1)

struct hash {
    uint8_t bytes[PICTURE_HASH_BYTES];
};

/* What a tag should have shown from one instant on. */
struct wanted {
    int64_t from;
    int product;
    unsigned link; /* Counts the tag's links, since a tag that is moved stops holding up its updates. */
    struct hash label;
    /* The changes that were to follow by themselves, as many as a tag can hold; then a `from` of 0. */
    struct {
        int64_t from;
        struct hash label;
    } next[AIR_MAX_STAGED];
};

struct shelf {
    bool is_enrolled;
    int product;
    unsigned link;
    struct wanted *history;
    size_t count;
    size_t capacity;
    size_t oldest_allowed; /* In `history`: the label of the latest update that is done. */
    int64_t done_update;   /* That update; 0 until there is one. */

    struct hash glass; /* After its last finished refresh. */
    uint32_t refreshes;
    int64_t spoiled_time; /* When a refresh was found cut short; 0 once another has finished. */
    struct tag_state state;
    bool has_switched_alone; /* Since the gateway last reached it. */
};

struct update {
    int64_t id;
    int64_t from;
    int product; /* It covers this product's tags, or else this tag. */
    int tag;
    struct shop_price scheduled; /* Its `starts` is 0 if the update scheduled nothing. */
    bool was_undercut; /* By a write after its start. It is withdrawn unless its labels came first. */
    bool is_withdrawn_rise;
    bool was_announced; /* As withdrawn. It stays in the list, so that a later `done` is noticed. */
};

struct update_event {
    int64_t id;
    bool is_withdrawn; /* Else it is done. */
};

static struct checker {
    struct event_listener listener;
    struct shelf shelves[SHOP_TAGS];
    struct update *updates; /* Those that have not been checked yet. */
    size_t update_count;
    size_t update_capacity;
    struct update_event *events; /* Since the last check. */
    size_t event_count;
    size_t event_capacity;
    struct checker_counts counts;
} checker;

static bool same(const struct hash *a, const struct hash *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static struct hash render(struct db *db, const struct label_request *request, int product)
{
    struct hash hash;
    struct label *label = label_draw(db, request);
    picture_hash(&label->bitmap, hash.bytes);
    label_free(label);

    struct catalog_label facts = {0};
    if (product != NO_PRODUCT)
        catalog_label_load(db, request->settings, shop_sku(product), request->at, &facts);
    record_checker_label_drawn(hash.bytes, (struct label_facts){product, facts.content.price});
    catalog_label_free(&facts);
    return hash;
}

struct rendering {
    int tag;
    struct wanted wanted;
};

static bool render_wanted(struct db *db, void *context, struct error *error)
{
    struct rendering *rendering = context;
    struct wanted *wanted = &rendering->wanted;
    struct tag_record record;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    if (!storage_tag(db, shop_tag(rendering->tag)->device.id, &record))
        return FAIL(error, ERROR_NOT_FOUND, "the tag is not enrolled");
    struct label_request request = {.tag = &record, .settings = &settings, .at = wanted->from};
    wanted->label = render(db, &request, wanted->product);
    for (size_t i = 0; i < COUNT_OF(wanted->next) && (request.at = label_times(db, &request).end); i++) {
        wanted->next[i].from = request.at;
        wanted->next[i].label = render(db, &request, wanted->product);
    }
    return true;
}

static void add_wanted(int tag, int64_t from)
{
    struct shelf *shelf = &checker.shelves[tag];
    struct rendering rendering = {tag, {.from = from, .product = shelf->product, .link = shelf->link}};
    shop_read(render_wanted, &rendering);
    shelf->history = xgrow(shelf->history, &shelf->capacity, shelf->count + 1, sizeof *shelf->history);
    shelf->history[shelf->count++] = rendering.wanted;
}

static const struct wanted *wanted_now(const struct shelf *shelf)
{
    return &shelf->history[shelf->count - 1];
}

void checker_follow_time(void)
{
    int64_t now = virtual_system_time();
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        const struct shelf *shelf = &checker.shelves[tag];
        while (shelf->is_enrolled && wanted_now(shelf)->next[0].from != 0 &&
               wanted_now(shelf)->next[0].from <= now)
            add_wanted(tag, wanted_now(shelf)->next[0].from);
    }
}

static void add_update(struct update update)
{
    checker.updates =
        xgrow(checker.updates, &checker.update_capacity, checker.update_count + 1, sizeof update);
    checker.updates[checker.update_count++] = update;
}

struct comparison {
    const struct shop_price *price;
    int64_t at;
    bool is_above;
};

/* An offer is held against what shoppers pay, and a regular price against the regular price. */
static bool compare_with_label(struct db *db, void *context, struct error *error)
{
    struct comparison *comparison = context;
    const struct shop_price *price = comparison->price;
    struct catalog_settings settings;
    struct catalog_label label;
    catalog_settings_load(db, &settings);
    if (!catalog_label_load(db, &settings, shop_sku(price->product), comparison->at, &label))
        return FAIL(error, ERROR_NOT_FOUND, "there is no such product");
    const struct label_content *content = &label.content;
    int64_t standing = price->is_offer || !content->regular_price ? content->price : content->regular_price;
    comparison->is_above = shop_cents(price->amount) > standing;
    catalog_label_free(&label);
    return true;
}

static bool is_above_label(const struct shop_price *price, int64_t at)
{
    struct comparison comparison = {price, at, false};
    shop_read(compare_with_label, &comparison);
    return comparison.is_above;
}

void checker_product_written(int product, int64_t update, int64_t from)
{
    int64_t now = virtual_system_time();
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        if (checker.shelves[tag].is_enrolled && checker.shelves[tag].product == product)
            add_wanted(tag, now);
    for (struct update *earlier = checker.updates; earlier < checker.updates + checker.update_count;
         earlier++)
        if (earlier->product == product && earlier->scheduled.starts != 0 && earlier->scheduled.starts <= now)
            earlier->was_undercut |= is_above_label(&earlier->scheduled, now);
    add_update((struct update){.id = update, .from = from, .product = product, .tag = NO_TAG});
}

void checker_price_scheduled(const struct shop_price *price)
{
    for (size_t i = 0; i < checker.update_count; i++)
        if (checker.updates[i].id == price->update)
            checker.updates[i].scheduled = *price;
}

/* A till might apply the price as soon as its update is done, or at its start. If it is no rise at either
 * time, the update is done once no tag can still switch to it. */
void checker_price_withdrawn(const struct shop_price *price)
{
    bool is_rise = is_above_label(price, virtual_system_time()) || is_above_label(price, price->starts);
    checker.counts.rises_withdrawn += is_rise;
    checker.counts.cuts_withdrawn += !is_rise;
    for (size_t i = 0; i < checker.update_count; i++) {
        if (checker.updates[i].id == price->update) {
            checker.updates[i].from = virtual_system_time();
            checker.updates[i].is_withdrawn_rise = is_rise;
            checker.updates[i].scheduled.starts = 0;
        }
    }
}

void checker_tag_redrawn(int tag, int64_t update)
{
    add_wanted(tag, virtual_system_time());
    add_update(
        (struct update){.id = update, .from = virtual_system_time(), .product = NO_PRODUCT, .tag = tag});
}

void checker_tag_linked(int tag, int product, int64_t update)
{
    struct shelf *shelf = &checker.shelves[tag];
    shelf->link += shelf->product != product;
    shelf->product = product;
    shelf->is_enrolled = true;
    record_checker_tag_linked(tag, product);
    checker_tag_redrawn(tag, update);
}

void checker_tag_deleted(int tag)
{
    checker.shelves[tag].is_enrolled = false;
    checker.shelves[tag].link++;
    record_checker_tag_linked(tag, NO_PRODUCT);
}

/* Gives whether the glass has changed. */
static bool look_at_glass(int tag)
{
    struct shelf *shelf = &checker.shelves[tag];
    const struct sim_device *device = &shop_tag(tag)->device;
    struct sim_panel_record record = sim_panel_record(device->panel, device->clock->now);
    if (record.spoiled) {
        shelf->spoiled_time = shelf->spoiled_time ? shelf->spoiled_time : virtual_system_time();
        return false;
    }
    shelf->spoiled_time = 0;
    if (record.refreshes == shelf->refreshes)
        return false;
    struct hash before = shelf->glass;
    shelf->refreshes = record.refreshes;
    picture_hash(sim_panel_glass(device->panel, device->clock->now), shelf->glass.bytes);
    shop_trace("tag %d has refreshed", tag);
    if (same(&before, &shelf->glass))
        return false;
    /* The refresh may have ended long ago, while the gateway was down. */
    int64_t ago = (int64_t)((device->clock->now - record.refresh_ended) / SIM_MILLISECOND);
    record_checker_glass_changed(tag, shelf->glass.bytes, virtual_system_time() - ago);
    return true;
}

/* A tag that is out of reach switches to its staged labels even if those have been withdrawn since. */
static bool glass_is_allowed(const struct shelf *shelf)
{
    for (size_t i = shelf->oldest_allowed; i < shelf->count; i++) {
        const struct wanted *wanted = &shelf->history[i];
        if (same(&shelf->glass, &wanted->label))
            return true;
        for (size_t n = 0; n < COUNT_OF(wanted->next) && wanted->next[n].from != 0; n++)
            if (virtual_system_time() >= wanted->next[n].from - EARLY_SWITCH_MS &&
                same(&shelf->glass, &wanted->next[n].label))
                return true;
    }
    return false;
}

static void check_shown(int tag, const struct tag_view *view)
{
    struct shelf *shelf = &checker.shelves[tag];
    bool has_changed = view->state.kind != shelf->state.kind || view->state.reason != shelf->state.reason;
    shelf->state = view->state;
    if (has_changed)
        shop_trace("tag %d is %s: %s", tag, tag_state_names[view->state.kind],
                   view->state.reason ? reason_name(view->state.reason) : "-");
    /* A redraw of the same label may be cut short. The gateway cannot know of that before it next hears the
     * tag, so until then the last finished refresh counts. */
    bool knows_of_cut = shelf->spoiled_time && view->report.last_seen > shelf->spoiled_time + LATE_STATUS_MS;
    if (knows_of_cut)
        record_checker_cut_reported(tag);
    if (view->state.kind != STATE_SHOWN)
        return;
    checker.counts.times_shown += has_changed;
    if (knows_of_cut || !same(&shelf->glass, &wanted_now(shelf)->label))
        fail_msg("promise broken: tag %d is shown, but its glass has another picture", tag);
    if (has_changed)
        record_checker_tag_shown(tag);
}

/* The index in the tag's history of the label that the update asks for; -1 if it does not cover the tag. */
static ptrdiff_t label_of_update(const struct update *update, int tag)
{
    const struct shelf *shelf = &checker.shelves[tag];
    ptrdiff_t index = (ptrdiff_t)shelf->count - 1;
    while (index >= 0 && shelf->history[index].from > update->from)
        index--;
    if (index < 0 || !shelf->is_enrolled || shelf->history[index].link != shelf->link)
        return -1;
    bool is_covered =
        update->tag == NO_TAG ? shelf->history[index].product == update->product : update->tag == tag;
    return is_covered ? index : -1;
}

static void check_done(const struct update *update)
{
    shop_trace("update %" PRId64 " is done", update->id);
    if (virtual_system_time() < update->from)
        fail_msg("promise broken: update %" PRId64 " is done before its time", update->id);
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        struct shelf *shelf = &checker.shelves[tag];
        ptrdiff_t index = label_of_update(update, tag);
        if (index < 0)
            continue;
        checker.counts.labels_done++;
        if ((size_t)index >= shelf->oldest_allowed) {
            shelf->oldest_allowed = (size_t)index;
            shelf->done_update = update->id;
        }
        if (!glass_is_allowed(shelf))
            fail_msg("promise broken: update %" PRId64 " is done, but tag %d has an earlier picture",
                     update->id, tag);
    }
}

static void check_event(const struct update_event *event)
{
    struct update *update = checker.updates, *end = update + checker.update_count;
    while (update < end && update->id != event->id)
        update++;
    if (update < end && event->is_withdrawn && update->was_undercut)
        update->is_withdrawn_rise = true;
    if (event->is_withdrawn != (update < end && update->is_withdrawn_rise))
        fail_msg("promise broken: update %" PRId64 " is %s", event->id,
                 event->is_withdrawn ? "withdrawn, but lost no rise" : "done, but its rise was withdrawn");
    /* The gateway makes updates of its own too, as for the end of an offer. Those are not followed here. */
    if (update == end)
        return;
    if (event->is_withdrawn) {
        update->was_announced = true;
        return;
    }
    check_done(update);
    *update = checker.updates[--checker.update_count];
}

static void count_switches_alone(struct shelf *shelf, bool has_changed, bool is_online)
{
    bool has_switched = has_changed && !is_online && shelf->count > 1 &&
                        shelf->history[shelf->count - 2].next[0].from == wanted_now(shelf)->from &&
                        same(&shelf->glass, &wanted_now(shelf)->label);
    checker.counts.switches_alone += has_switched;
    checker.counts.further_switches_alone += has_switched && shelf->has_switched_alone;
    shelf->has_switched_alone = !is_online && (shelf->has_switched_alone || has_switched);
}

void checker_check(void)
{
    checker_follow_time();
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        const struct shelf *shelf = &checker.shelves[tag];
        bool has_changed = look_at_glass(tag);
        if (has_changed && shelf->done_update && !glass_is_allowed(shelf))
            fail_msg("promise broken: tag %d has gone back to a picture from before update %" PRId64, tag,
                     shelf->done_update);
        if (!shelf->is_enrolled)
            continue;
        struct tag_view view = shop_view(tag);
        count_switches_alone(&checker.shelves[tag], has_changed, view.is_online);
        check_shown(tag, &view);
    }
    for (size_t i = 0; i < checker.event_count; i++)
        check_event(&checker.events[i]);
    checker.event_count = 0;
}

const char *checker_work_left(void)
{
    static char text[128];
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        const struct shelf *shelf = &checker.shelves[tag];
        if (shelf->is_enrolled && (shelf->state.reason != REASON_NONE ||
                                   !same(&shelf->glass, &wanted_now(shelf)->label) || shelf->spoiled_time)) {
            snprintf(text, sizeof text, "tag %d has the reason %s", tag,
                     shelf->state.reason ? reason_name(shelf->state.reason) : "none, and a wrong glass");
            return text;
        }
    }
    for (size_t i = 0; i < checker.update_count; i++) {
        if (checker.updates[i].from <= virtual_system_time() && !checker.updates[i].was_announced) {
            snprintf(text, sizeof text, "update %" PRId64 " is neither done nor withdrawn",
                     checker.updates[i].id);
            return text;
        }
    }
    return NULL;
}

/* The event may come before the write's caller has told us of its update, so it is checked after the turn. */
static void on_event(void *context, const char *type, const json_t *data)
{
    (void)context;
    bool is_withdrawn = strcmp(type, "update.withdrawn") == 0;
    if (!is_withdrawn && strcmp(type, "update.done") != 0)
        return;
    assert_int_equal(json_is_true(json_object_get(data, "withdrawn")), is_withdrawn);
    assert_int_equal(json_is_true(json_object_get(data, "done")), !is_withdrawn);
    checker.events =
        xgrow(checker.events, &checker.event_capacity, checker.event_count + 1, sizeof *checker.events);
    checker.events[checker.event_count++] =
        (struct update_event){json_integer_value(json_object_get(data, "id")), is_withdrawn};
}

void checker_start(void)
{
    checker = (struct checker){.listener.notify = on_event};
    events_subscribe(&shop.events, &checker.listener);
}

void checker_stop(void)
{
    events_unsubscribe(&shop.events, &checker.listener);
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        free(checker.shelves[tag].history);
    free(checker.updates);
    free(checker.events);
    checker = (struct checker){0};
    record_checker_stop();
}

struct checker_counts checker_counts(void)
{
    return checker.counts;
}
