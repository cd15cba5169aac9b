#include "server/delivery/tag_table.h"

#include "server/delivery/internal.h"

#include <string.h>

/* A write that touches more tags than this is a bulk one. One product seldom has more. */
#define FEW_TAGS 32

/* How long a new picture waits for a correction that follows at once. It is short beside a cycle. */
#define SEND_DELAY_MS 100

/* One read of the tags that have changed. */
struct changes {
    struct delivery *delivery;
    struct tag **tags; /* In the order of their revisions. */
    size_t count;
    size_t capacity;
    int64_t revision;
};

struct tag *tag_table_find(const struct tag_table *table, uint64_t id)
{
    return map_get(&table->tags, &id, sizeof id);
}

static void forget_order(struct tag_table *table)
{
    free(table->sorted);
    table->sorted = NULL;
}

static int compare_ids(const void *a, const void *b)
{
    uint64_t first = (*(struct tag *const *)a)->id;
    uint64_t second = (*(struct tag *const *)b)->id;
    return (first > second) - (first < second);
}

struct tag *const *tag_table_sorted(struct tag_table *table)
{
    if (!table->sorted) {
        table->sorted = xcalloc(table->tags.count + 1, sizeof(struct tag *));
        for (size_t i = 0, cursor = 0; i < table->tags.count; i++)
            table->sorted[i] = map_next(&table->tags, &cursor);
        qsort(table->sorted, table->tags.count, sizeof(struct tag *), compare_ids);
    }
    return table->sorted;
}

static struct tag *add_tag(struct delivery *delivery, const struct tag_record *record)
{
    struct tag *tag = xcalloc(1, sizeof *tag);
    tag->id = record->id;
    tag->panel = record->panel;
    memcpy(tag->key, record->key, sizeof tag->key);
    tag->urgency = URGENCY_COUNT;
    tag->transport = delivery->transport;
    map_put(&delivery->tag_table.tags, &tag->id, sizeof tag->id, tag);
    forget_order(&delivery->tag_table);
    notifier_add_tag(&delivery->notifier, tag);
    tag->transport->add_tag(tag->transport, tag, delivery->now);
    return tag;
}

static void remove_tag(struct delivery *delivery, struct tag *tag)
{
    tag->transport->remove_tag(tag->transport, tag, delivery->now);
    tag->operation = (struct operation){0};
    render_queue_drop_outgoing(&delivery->render_queue, tag);
    render_queue_withdraw(&delivery->render_queue, tag);
    report_writer_end_period(&delivery->report_writer, tag);
    report_writer_withdraw(&delivery->report_writer, tag);
    due_tags_remove(&delivery->due_tags, tag);
    notifier_remove_tag(&delivery->notifier, tag);
    map_remove(&delivery->tag_table.tags, &tag->id, sizeof tag->id);
    forget_order(&delivery->tag_table);
    if (tag->is_planning)
        tag->is_removed = true;
    else
        tag_free(tag);
}

static void raise_urgency(struct tag *tag, enum urgency urgency)
{
    if (urgency < tag->urgency)
        tag->urgency = urgency;
}

static void apply_record(void *context, const struct tag_record *record)
{
    struct changes *changes = context;
    struct delivery *delivery = changes->delivery;
    struct tag *tag = tag_table_find(&delivery->tag_table, record->id);
    /* With another panel or key, nothing that is known of the tag still holds. */
    if (tag && (tag->panel != record->panel || memcmp(tag->key, record->key, sizeof tag->key) != 0)) {
        remove_tag(delivery, tag);
        tag = NULL;
    }
    if (!tag)
        tag = add_tag(delivery, record);

    bool new_content = record->revisions.content > tag->revisions.content;
    bool new_price = record->revisions.product > tag->revisions.product && tag->revisions.any != 0;
    raise_urgency(tag, new_content && !new_price ? URGENCY_NEW_PICTURE : URGENCY_BULK);
    if (new_content) {
        tag->refusals = 0;
        tag->retry_at = 0;
        /* Once a second at most, so that a stream of changes cannot hold the tag back for ever. */
        if (delivery->now.steady > tag->send_from_at + SECOND_MS)
            tag->send_from_at = delivery->now.steady + SEND_DELAY_MS;
    }
    tag->revisions = record->revisions;
    notifier_set_subject(&delivery->notifier, tag, record->subject);
    tag->wants_partial_refresh = record->settings.partial_refresh;
    due_tags_mark(&delivery->due_tags, tag);

    changes->tags = xgrow(changes->tags, &changes->capacity, changes->count + 1, sizeof(struct tag *));
    changes->tags[changes->count++] = tag;
}

static bool read_changes(struct db *db, void *context, struct error *error)
{
    struct changes *changes = context;
    (void)error;
    changes->revision =
        storage_tags_changed(db, changes->delivery->tag_table.revision, apply_record, changes);
    report_writer_look_for_finished_updates(&changes->delivery->report_writer, db);
    return true;
}

/* The tags that one write has touched share a revision, and so follow each other in the list. */
static void put_small_writes_first(const struct changes *changes)
{
    struct tag **tags = changes->tags;
    for (size_t first = 0, end = 0; first < changes->count; first = end) {
        while (end < changes->count && tags[end]->revisions.any == tags[first]->revisions.any)
            end++;
        for (size_t i = first; end - first <= FEW_TAGS && i < end; i++)
            raise_urgency(tags[i], URGENCY_SINGLE);
    }
}

void tag_table_read_changes(struct delivery *delivery)
{
    struct changes changes = {.delivery = delivery};
    struct tag_table *table = &delivery->tag_table;
    table->is_behind = !storage_read_now(delivery->storage, read_changes, &changes, NULL);
    if (!table->is_behind && changes.revision != table->revision) {
        table->revision = changes.revision;
        notifier_mark_updates(&delivery->notifier);
    }
    put_small_writes_first(&changes);
    free(changes.tags);
}

static void apply_report(void *context, uint64_t id, const struct tag_report *report)
{
    struct tag *tag = tag_table_find(context, id);
    if (tag)
        tag->report = *report;
}

static bool read_everything(struct db *db, void *context, struct error *error)
{
    struct changes *changes = context;
    read_changes(db, changes, error);
    storage_reports(db, apply_report, &changes->delivery->tag_table);
    return true;
}

bool tag_table_load(struct delivery *delivery, struct error *error)
{
    struct changes changes = {.delivery = delivery};
    bool loaded = storage_read_now(delivery->storage, read_everything, &changes, error);
    delivery->tag_table.revision = delivery->tag_table.start_revision = changes.revision;
    free(changes.tags);
    return loaded;
}

struct tag_lookup {
    uint64_t tag_id;
    bool is_enrolled;
};

static bool look_up_tag(struct db *db, void *context, struct error *error)
{
    struct tag_lookup *lookup = context;
    struct tag_record record;
    (void)error;
    lookup->is_enrolled = storage_tag_even_if_deleted(db, lookup->tag_id, &record);
    return true;
}

void tag_table_remove_if_deleted(struct delivery *delivery, uint64_t id)
{
    struct tag_lookup lookup = {.tag_id = id};
    struct tag *tag = tag_table_find(&delivery->tag_table, id);
    storage_read_now(delivery->storage, look_up_tag, &lookup, NULL);
    if (tag && !lookup.is_enrolled)
        remove_tag(delivery, tag);
}

void tag_table_free(struct tag_table *table)
{
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&table->tags, &cursor));)
        tag_free(tag);
    map_free(&table->tags, NULL);
    free(table->sorted);
}
