#include "server/delivery/tag_table.h"

#include "server/delivery/internal.h"
#include "server/delivery/tag_advance.h"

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

struct tag *tag_table_find(const struct tag_table *tag_table, uint64_t id)
{
    return map_get(&tag_table->tags, &id, sizeof id);
}

static void forget_order(struct tag_table *tag_table)
{
    free(tag_table->sorted);
    tag_table->sorted = NULL;
}

static int compare_ids(const void *a, const void *b)
{
    uint64_t first = (*(struct tag *const *)a)->id;
    uint64_t second = (*(struct tag *const *)b)->id;
    return (first > second) - (first < second);
}

struct tag *const *tag_table_sorted(struct tag_table *tag_table)
{
    if (!tag_table->sorted) {
        tag_table->sorted = xcalloc(tag_table->tags.count + 1, sizeof(struct tag *));
        for (size_t i = 0, cursor = 0; i < tag_table->tags.count; i++)
            tag_table->sorted[i] = map_next(&tag_table->tags, &cursor);
        qsort(tag_table->sorted, tag_table->tags.count, sizeof(struct tag *), compare_ids);
    }
    return tag_table->sorted;
}

static struct tag *add_tag(struct delivery *delivery, const struct tag_record *record)
{
    struct tag *tag = xcalloc(1, sizeof *tag);
    tag->id = record->id;
    tag->panel = record->panel;
    memcpy(tag->key, record->key, sizeof tag->key);
    tag->expected_at = delivery->now.steady;
    tag->urgency = URGENCY_COUNT;
    map_put(&delivery->tag_table.tags, &tag->id, sizeof tag->id, tag);
    forget_order(&delivery->tag_table);
    notifier_add_tag(&delivery->notifier, tag);
    sessions_resume(delivery, tag);
    return tag;
}

static void raise_urgency(struct tag *tag, enum urgency urgency)
{
    if (urgency < tag->urgency)
        tag->urgency = urgency;
}

static void handle_record(void *context, const struct tag_record *record)
{
    struct following *following = context;
    struct delivery *delivery = following->delivery;
    struct tag *tag = tag_table_find(&delivery->tag_table, record->id);
    if (tag && (tag->panel != record->panel || memcmp(tag->key, record->key, sizeof tag->key) != 0)) {
        tag_table_remove(delivery, tag);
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
        storage_tags_changed(db, following->delivery->tag_table.revision, handle_record, following);
    report_writer_look_for_finished_updates(following->delivery, db);
    return true;
}

static void advance_changed_tags(struct following *following)
{
    struct tag **changed = following->changed;
    for (size_t first = 0, end = 0; first < following->count; first = end) {
        while (end < following->count && changed[end]->revisions.any == changed[first]->revisions.any)
            end++;
        for (size_t i = first; i < end; i++) {
            if (end - first <= FEW_TAGS)
                raise_urgency(changed[i], URGENCY_SINGLE);
            notifier_mark_tag(&following->delivery->notifier, changed[i]);
            tag_advance(following->delivery, changed[i]);
        }
    }
}

void tag_table_follow(struct delivery *delivery)
{
    struct following following = {.delivery = delivery};
    struct tag_table *tag_table = &delivery->tag_table;
    tag_table->is_behind = !storage_read_now(delivery->storage, read_changes, &following, NULL);
    if (!tag_table->is_behind && following.revision != tag_table->revision) {
        tag_table->revision = following.revision;
        notifier_mark_updates(&delivery->notifier);
    }
    advance_changed_tags(&following);
    free(following.changed);
}

static void handle_report(void *context, uint64_t id, const struct tag_report *report)
{
    struct delivery *delivery = context;
    struct tag *tag = tag_table_find(&delivery->tag_table, id);
    if (tag)
        tag->report = *report;
}

static bool read_everything(struct db *db, void *context, struct error *error)
{
    struct following *following = context;
    read_changes(db, following, error);
    storage_reports(db, handle_report, following->delivery);
    return true;
}

bool tag_table_load(struct delivery *delivery, struct error *error)
{
    struct following following = {.delivery = delivery};
    bool loaded = storage_read_now(delivery->storage, read_everything, &following, error);
    delivery->tag_table.revision = following.revision;
    for (size_t i = 0; i < following.count; i++)
        tag_advance(delivery, following.changed[i]);
    free(following.changed);
    return loaded;
}

void tag_table_free_tag(struct tag *tag)
{
    encoded_picture_free(tag->outgoing);
    free(tag->pending);
    free(tag);
}

void tag_table_remove(struct delivery *delivery, struct tag *tag)
{
    sessions_suspend(delivery, tag);
    render_queue_drop_outgoing(delivery, tag);
    render_queue_withdraw(delivery, tag);
    report_writer_withdraw(&delivery->report_writer, tag);
    alarms_set(&delivery->alarms, tag, INT64_MAX);
    notifier_remove_tag(&delivery->notifier, tag);
    map_remove(&delivery->tag_table.tags, &tag->id, sizeof tag->id);
    forget_order(&delivery->tag_table);
    if (tag->is_planning)
        tag->is_deleted = true;
    else
        tag_table_free_tag(tag);
}

void tag_table_free(struct tag_table *tag_table)
{
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&tag_table->tags, &cursor));)
        tag_table_free_tag(tag);
    map_free(&tag_table->tags, NULL);
    free(tag_table->sorted);
}
