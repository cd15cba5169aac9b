#include "server/delivery/roster.h"

#include "server/delivery/internal.h"
#include "server/delivery/steer.h"

#include <string.h>

/* A change to more tags than this is a bulk one. */
#define FEW_TAGS 32

/* Long enough for a correction that follows at once, and short beside a cycle. */
#define GATHER_MS 100

struct following {
    struct delivery *delivery;
    struct tag **changed;
    size_t count;
    size_t capacity;
    int64_t revision;
};

struct tag *roster_find(const struct roster *roster, uint64_t id)
{
    return map_get(&roster->tags, &id, sizeof id);
}

static void forget_order(struct roster *roster)
{
    free(roster->sorted);
    roster->sorted = NULL;
}

static int compare_ids(const void *a, const void *b)
{
    uint64_t first = (*(struct tag *const *)a)->id;
    uint64_t second = (*(struct tag *const *)b)->id;
    return (first > second) - (first < second);
}

struct tag *const *roster_sorted(struct roster *roster)
{
    if (!roster->sorted) {
        roster->sorted = xcalloc(roster->tags.count + 1, sizeof(struct tag *));
        for (size_t i = 0, cursor = 0; i < roster->tags.count; i++)
            roster->sorted[i] = map_next(&roster->tags, &cursor);
        qsort(roster->sorted, roster->tags.count, sizeof(struct tag *), compare_ids);
    }
    return roster->sorted;
}

static struct tag *add_tag(struct delivery *delivery, const struct tag_record *record)
{
    struct tag *tag = xcalloc(1, sizeof *tag);
    tag->id = record->id;
    tag->panel = record->panel;
    memcpy(tag->key, record->key, sizeof tag->key);
    tag->expected_at = delivery->now.steady;
    tag->urgency = URGENCY_COUNT;
    map_put(&delivery->roster.tags, &tag->id, sizeof tag->id, tag);
    forget_order(&delivery->roster);
    bulletin_add_tag(&delivery->bulletin, tag);
    sessions_resume(delivery, tag);
    return tag;
}

static void raise_urgency(struct tag *tag, enum urgency urgency)
{
    if (urgency < tag->urgency)
        tag->urgency = urgency;
}

static void take_record(void *context, const struct tag_record *record)
{
    struct following *following = context;
    struct delivery *delivery = following->delivery;
    struct tag *tag = roster_find(&delivery->roster, record->id);
    if (tag && (tag->panel != record->panel || memcmp(tag->key, record->key, sizeof tag->key) != 0)) {
        roster_remove(delivery, tag);
        tag = NULL;
    }
    if (!tag)
        tag = add_tag(delivery, record);

    bool new_content = record->revisions.content > tag->revisions.content;
    bool new_product = record->revisions.product > tag->revisions.product && tag->revisions.any != 0;
    raise_urgency(tag, new_product || !new_content ? URGENCY_BULK : URGENCY_FIRST);
    if (new_content) {
        tag->refusals = 0;
        tag->retry_at = 0;
        /* Once a second at most, so that a stream of changes cannot hold the tag back for ever. */
        if (delivery->now.steady > tag->gathered_at + SECOND_MS)
            tag->gathered_at = delivery->now.steady + GATHER_MS;
    }
    tag->revisions = record->revisions;
    tag->subject = record->subject;
    tag->wants_partial_refresh = record->settings.partial_refresh;

    following->changed =
        xgrow(following->changed, &following->capacity, following->count + 1, sizeof(struct tag *));
    following->changed[following->count++] = tag;
}

static bool read_changes(struct db *db, void *context, struct error *error)
{
    struct following *following = context;
    (void)error;
    following->revision =
        storage_tags_changed(db, following->delivery->roster.revision, take_record, following);
    ledger_look_for_finished_updates(following->delivery, db);
    return true;
}

static void steer_changed_tags(struct following *following)
{
    struct tag **changed = following->changed;
    for (size_t first = 0, end = 0; first < following->count; first = end) {
        while (end < following->count && changed[end]->revisions.any == changed[first]->revisions.any)
            end++;
        for (size_t i = first; i < end; i++) {
            if (end - first <= FEW_TAGS)
                raise_urgency(changed[i], URGENCY_SINGLE);
            bulletin_touch_tag(&following->delivery->bulletin, changed[i]);
            steer(following->delivery, changed[i]);
        }
    }
}

void roster_follow(struct delivery *delivery)
{
    struct following following = {.delivery = delivery};
    struct roster *roster = &delivery->roster;
    roster->is_behind = !storage_read_now(delivery->storage, read_changes, &following, NULL);
    if (!roster->is_behind && following.revision != roster->revision) {
        roster->revision = following.revision;
        bulletin_touch_updates(&delivery->bulletin);
    }
    steer_changed_tags(&following);
    free(following.changed);
}

static void take_report(void *context, uint64_t id, const struct tag_report *report)
{
    struct delivery *delivery = context;
    struct tag *tag = roster_find(&delivery->roster, id);
    if (tag)
        tag->report = *report;
}

static bool read_everything(struct db *db, void *context, struct error *error)
{
    struct following *following = context;
    read_changes(db, following, error);
    storage_reports(db, take_report, following->delivery);
    return true;
}

bool roster_load(struct delivery *delivery, struct error *error)
{
    struct following following = {.delivery = delivery};
    bool loaded = storage_read_now(delivery->storage, read_everything, &following, error);
    delivery->roster.revision = following.revision;
    for (size_t i = 0; i < following.count; i++)
        steer(delivery, following.changed[i]);
    free(following.changed);
    return loaded;
}

void roster_free_tag(struct tag *tag)
{
    parcel_free(tag->parcel);
    free(tag->offer);
    free(tag);
}

void roster_remove(struct delivery *delivery, struct tag *tag)
{
    sessions_suspend(delivery, tag);
    studio_drop_parcel(delivery, tag);
    studio_withdraw(delivery, tag);
    ledger_withdraw(&delivery->ledger, tag);
    alarms_set(&delivery->alarms, tag, INT64_MAX);
    bulletin_remove_tag(&delivery->bulletin, tag);
    map_remove(&delivery->roster.tags, &tag->id, sizeof tag->id);
    forget_order(&delivery->roster);
    if (tag->is_planning)
        tag->is_deleted = true;
    else
        roster_free_tag(tag);
}

void roster_free(struct roster *roster)
{
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&roster->tags, &cursor));)
        roster_free_tag(tag);
    map_free(&roster->tags, NULL);
    free(roster->sorted);
}
