#include "server/attention/announcer.h"

#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/base/instant.h"
#include "server/storage/attention.h"

/* An item that returns within this time is not announced again. */
#define REMEMBER_MS (15 * MINUTE_MS)

/* An event waits until no item has been new for a moment. Tags fall silent one by one over a status period,
 * so the limit is longer than the usual one. */
#define QUIET_MS (2 * SECOND_MS)
#define MAX_GATHERING_MS (5 * MINUTE_MS)

/* The gap after an event doubles while they keep coming, and is forgotten after twice the longest. */
#define FIRST_GAP_MS (2 * SECOND_MS)
#define MAX_GAP_MS (5 * MINUTE_MS)

/* These bound the size of an event. Its counts are exact. */
enum {
    ITEMS_IN_EVENT = 100,
    TAGS_IN_EVENT = 10000,
};

_Static_assert(ATTENTION_KIND_COUNT <= 64, "a known has a bit for each kind");

/* What is remembered of an item, also for a while after it has cleared. */
struct remembered_item {
    char *key;
    int64_t since;
    uint64_t kinds;         /* A bit for each that it has been listed with in this run. */
    uint64_t found_pass;    /* The last in which a source added it, */
    uint64_t listed_pass;   /* and the last in which it was listed. */
    int64_t first_found_at; /* In this unbroken run of passes. */
    int64_t last_found_at;
    bool is_announced;
    bool is_announced_as_less;
    bool is_stored;
};

/* One write. The database's writer reads it on its own thread. */
struct announcement {
    struct announcer *announcer;
    json_t *event;   /* NULL if nothing is new. */
    json_t *stored;  /* Of [key, since, shows less]. */
    json_t *cleared; /* Of keys. */
};

static struct remembered_item *add_remembered(struct announcer *announcer, const char *key)
{
    struct remembered_item *known = xmalloc(sizeof *known);
    *known = (struct remembered_item){xstrdup(key), .last_found_at = clock_steady()};
    map_put_text(&announcer->remembered, key, known);
    return known;
}

static void free_remembered(void *pointer)
{
    struct remembered_item *known = pointer;
    free(known->key);
    free(known);
}

static void load_remembered(void *context, const char *key, int64_t since, bool shows_less)
{
    struct announcer *announcer = context;
    struct remembered_item *known = add_remembered(announcer, key);
    known->since = since;
    known->found_pass = known->listed_pass = announcer->pass;
    known->is_announced = known->is_stored = true;
    known->is_announced_as_less = shows_less;
}

static bool load_all_remembered(struct db *db, void *announcer, struct error *error)
{
    (void)error;
    storage_attention_items(db, load_remembered, announcer);
    return true;
}

bool announcer_load(struct announcer *announcer, struct storage *storage, struct error *error)
{
    *announcer = (struct announcer){storage, .pass = 1, .gathering_since = -1};
    return storage_read_now(storage, load_all_remembered, announcer, error);
}

void announcer_free(struct announcer *announcer)
{
    map_free(&announcer->remembered, free_remembered);
}

bool announcer_has(const struct announcer *announcer, const char *key)
{
    const struct remembered_item *known = map_get_text(&announcer->remembered, key);
    return known && known->listed_pass == announcer->pass;
}

/* A shelf that is on the list already is news again when it comes to show less than the till charges. */
static bool is_news(const struct remembered_item *known, const struct attention_item *item)
{
    return !known->is_announced || (item->group == GROUP_SHOWS_LESS && !known->is_announced_as_less);
}

struct following {
    struct announcer *announcer;
    int64_t now;
    int64_t steady;
    bool has_news;
};

/* False while the item must wait. */
static bool follow_item(void *context, struct attention_item *item)
{
    struct following *following = context;
    struct announcer *announcer = following->announcer;
    struct remembered_item *known = map_get_text(&announcer->remembered, item->key);
    uint64_t kind_bit = UINT64_C(1) << item->kind;
    if (!known)
        known = add_remembered(announcer, item->key);
    if (known->found_pass + 1 != announcer->pass) {
        known->first_found_at = following->steady;
        known->since = item->since != 0 ? item->since : following->now;
    }
    known->found_pass = announcer->pass;
    known->last_found_at = following->steady;

    if (known->listed_pass + 1 != announcer->pass) {
        if (following->steady < known->first_found_at + item->wait_ms)
            return false;
        known->is_announced &= known->kinds == 0 || (known->kinds & kind_bit) != 0;
        known->is_announced_as_less &= known->is_announced;
        if (is_news(known, item))
            announcer->last_new_at = following->steady;
    }
    if (known->since > following->now) /* The clock was ahead. */
        known->since = following->now;
    known->kinds |= kind_bit;
    known->listed_pass = announcer->pass;
    item->since = known->since;
    if (is_news(known, item)) {
        int64_t quiet_ms = item->gather_ms > QUIET_MS ? item->gather_ms : QUIET_MS;
        if (!following->has_news || quiet_ms < announcer->quiet_ms)
            announcer->quiet_ms = quiet_ms;
        following->has_news = true;
    }
    return true;
}

static bool is_time_for_event(const struct announcer *announcer, int64_t steady)
{
    return announcer->gathering_since >= 0 && steady >= announcer->announced_at + announcer->gap_ms &&
           (steady >= announcer->last_new_at + announcer->quiet_ms ||
            steady >= announcer->gathering_since + MAX_GATHERING_MS);
}

static void add_to_event(json_t *event, const struct attention_item *item)
{
    json_t *items = json_object_get(event, "items");
    json_t *tags = json_object_get(event, "tags");
    json_t *kinds = json_object_get(event, "kinds");
    const char *kind = attention_kind_names[item->kind];
    json_object_set_new(event, "count",
                        json_integer(json_integer_value(json_object_get(event, "count")) + 1));
    json_object_set_new(kinds, kind, json_integer(json_integer_value(json_object_get(kinds, kind)) + 1));
    if (json_array_size(items) < ITEMS_IN_EVENT)
        json_array_append_new(items, attention_item_json(item));
    if (item->group != GROUP_GATEWAY && json_array_size(tags) < TAGS_IN_EVENT)
        json_array_append_new(tags, device_id_json(item->tag));
}

/* Lists the stored items that have cleared, and forgets those that did so long ago. */
static void collect_cleared(struct announcer *announcer, json_t *cleared, int64_t steady)
{
    json_t *old = json_array();
    size_t cursor = 0;
    for (const struct remembered_item *known; (known = map_next(&announcer->remembered, &cursor));) {
        if (known->listed_pass != announcer->pass && known->is_stored)
            json_array_append_new(cleared, json_string(known->key));
        else if (steady > known->last_found_at + REMEMBER_MS)
            json_array_append_new(old, json_string(known->key));
    }
    for (size_t i = 0; i < json_array_size(old); i++)
        free_remembered(map_remove_text(&announcer->remembered, json_string_value(json_array_get(old, i))));
    json_decref(old);
}

struct stored_item {
    const char *key;
    json_int_t since;
    int shows_less;
};

static struct stored_item stored_item_at(const struct announcement *announcement, size_t index)
{
    struct stored_item item = {0};
    json_unpack(json_array_get(announcement->stored, index), "[sIb]", &item.key, &item.since,
                &item.shows_less);
    return item;
}

static bool write_announcement(struct db *db, void *context, struct error *error)
{
    const struct announcement *announcement = context;
    (void)error;
    for (size_t i = 0; i < json_array_size(announcement->stored); i++) {
        struct stored_item item = stored_item_at(announcement, i);
        storage_set_attention_item(db, item.key, item.since, item.shows_less);
    }
    for (size_t i = 0; i < json_array_size(announcement->cleared); i++)
        storage_delete_attention_item(db, json_string_value(json_array_get(announcement->cleared, i)));
    if (announcement->event)
        storage_emit(db, "attention.raised", json_incref(announcement->event));
    return true;
}

static void free_announcement(struct announcement *announcement)
{
    json_decref(announcement->event);
    json_decref(announcement->stored);
    json_decref(announcement->cleared);
    free(announcement);
}

static void begin_gap(struct announcer *announcer, int64_t steady)
{
    bool follows_another = announcer->gap_ms != 0 && steady < announcer->announced_at + 2 * MAX_GAP_MS;
    announcer->gap_ms = follows_another ? 2 * announcer->gap_ms : FIRST_GAP_MS;
    if (announcer->gap_ms > MAX_GAP_MS)
        announcer->gap_ms = MAX_GAP_MS;
    announcer->announced_at = steady;
}

/* Nothing is forgotten while a write runs, so every key is still known. After a failure, a later pass tries
 * again. */
static void on_written(void *context, const struct error *error)
{
    struct announcement *announcement = context;
    struct announcer *announcer = announcement->announcer;
    announcer->is_writing = false;
    if (!error && announcement->event)
        begin_gap(announcer, clock_steady());
    for (size_t i = 0; !error && i < json_array_size(announcement->stored); i++) {
        struct stored_item item = stored_item_at(announcement, i);
        struct remembered_item *known = map_get_text(&announcer->remembered, item.key);
        known->is_announced = known->is_stored = true;
        known->is_announced_as_less |= item.shows_less;
    }
    for (size_t i = 0; !error && i < json_array_size(announcement->cleared); i++) {
        struct remembered_item *known =
            map_get_text(&announcer->remembered, json_string_value(json_array_get(announcement->cleared, i)));
        known->is_stored = false;
    }
    free_announcement(announcement);
}

static json_t *begin_event(struct announcer *announcer)
{
    announcer->gathering_since = -1;
    return json_pack("{si s{} s[] s[]}", "count", 0, "kinds", "tags", "items");
}

static void write_changes(struct announcer *announcer, const struct attention_items *list, int64_t steady)
{
    struct announcement *announcement = xmalloc(sizeof *announcement);
    *announcement =
        (struct announcement){announcer, is_time_for_event(announcer, steady) ? begin_event(announcer) : NULL,
                              json_array(), json_array()};
    for (size_t i = 0; i < list->count; i++) {
        const struct attention_item *item = &list->items[i];
        const struct remembered_item *known = map_get_text(&announcer->remembered, item->key);
        bool is_new = is_news(known, item);
        if (is_new && announcement->event)
            add_to_event(announcement->event, item);
        if (is_new ? announcement->event != NULL : !known->is_stored)
            json_array_append_new(announcement->stored, json_pack("[sIb]", item->key, (json_int_t)item->since,
                                                                  item->group == GROUP_SHOWS_LESS));
    }
    collect_cleared(announcer, announcement->cleared, steady);
    announcer->is_writing =
        json_array_size(announcement->stored) + json_array_size(announcement->cleared) > 0;
    if (announcer->is_writing)
        storage_write(announcer->storage, write_announcement, on_written, announcement);
    else
        free_announcement(announcement);
}

void announcer_follow(struct announcer *announcer, struct attention_items *list, int64_t now)
{
    int64_t steady = clock_steady();
    struct following following = {announcer, now, steady, .has_news = false};
    announcer->pass++;
    attention_items_keep(list, follow_item, &following);
    if (announcer->is_writing)
        return;
    if (!following.has_news)
        announcer->gathering_since = -1;
    else if (announcer->gathering_since < 0)
        announcer->gathering_since = announcer->last_new_at = steady;
    write_changes(announcer, list, steady);
}
