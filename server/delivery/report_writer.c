#include "server/delivery/report_writer.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"

#include <assert.h>

enum {
    /* Keeps a write short, since a till's request may be waiting behind it. */
    ENTRIES_PER_WRITE = 1000,
    /* Keeps a webhook's body small. */
    FAULTS_PER_EVENT = 1000,
};

/* A pause lets confirmations share a write, and keeps the disk free for requests. */
#define PAUSE_MS 50
/* After the database has failed. It is long enough not to fill the log. */
#define RETRY_MS (3 * SECOND_MS)
/* Faults that come together share an event. */
#define FAULT_PAUSE_MS SECOND_MS

struct report_entry {
    uint64_t tag_id;
    struct tag_report report;
    struct glass_period glass;
    struct shown_revisions shown; /* Of revision 0 when there is nothing new. */
};

/* Copies, since the database's writer reads them on its own thread. */
struct report_batch {
    struct delivery *delivery;
    int64_t wall;
    struct period_list ended_periods;
    struct fault *faults;
    size_t fault_count;
    size_t count;
    struct report_entry entries[];
};

void report_writer_init(struct report_writer *writer, const struct map *tags)
{
    writer->tags = tags;
    TAILQ_INIT(&writer->unsaved);
}

void report_writer_free(struct report_writer *writer)
{
    free(writer->ended_periods.items);
    free(writer->faults);
}

void report_writer_save(struct report_writer *writer, struct tag *tag)
{
    if (!tag->is_unsaved)
        TAILQ_INSERT_TAIL(&writer->unsaved, tag, unsaved_place);
    tag->is_unsaved = true;
}

void report_writer_withdraw(struct report_writer *writer, struct tag *tag)
{
    if (tag->is_unsaved)
        TAILQ_REMOVE(&writer->unsaved, tag, unsaved_place);
    tag->is_unsaved = false;
}

static void add_period(struct period_list *list, const struct glass_period *period)
{
    list->items = xgrow(list->items, &list->capacity, list->count + 1, sizeof *list->items);
    list->items[list->count++] = *period;
}

void report_writer_end_period(struct report_writer *writer, struct tag *tag)
{
    if (tag->glass.since)
        add_period(&writer->ended_periods, &tag->glass);
    tag->glass = (struct glass_period){0};
}

void report_writer_record_shown(struct report_writer *writer, struct tag *tag, const struct plan *plan)
{
    assert(plan->exists && tag->contact.status.flags & AIR_DRAWN);
    bool lacks_price = plan->fault != REASON_NONE || (plan->for_spent_battery && !plan->is_blank);
    if (lacks_price || plan->revisions.any <= tag->shown.revision)
        return;
    tag->shown = (struct shown_revisions){plan->revisions.any, plan->revisions.product, !plan->is_blank};
    report_writer_save(writer, tag);
}

void report_writer_add_fault(struct report_writer *writer, uint64_t tag_id, enum tag_reason reason)
{
    writer->faults =
        xgrow(writer->faults, &writer->fault_capacity, writer->fault_count + 1, sizeof(struct fault));
    writer->faults[writer->fault_count++] = (struct fault){tag_id, reason};
}

void report_writer_look_for_finished_updates(struct report_writer *writer, struct db *db)
{
    writer->has_finished_updates = storage_has_finished_updates(db);
}

static void emit_faults(struct db *db, const struct fault *faults, size_t count)
{
    json_t *tags = json_array();
    for (const struct fault *fault = faults; fault < faults + count; fault++) {
        struct tag_record record;
        if (storage_tag(db, fault->tag_id, &record))
            json_array_append_new(tags,
                                  json_pack("{s:o, s:s?, s:s, s:s}", "id", device_id_json(fault->tag_id),
                                            "sku", record.settings.sku, "reason", reason_name(fault->reason),
                                            "detail", reason_meaning(fault->reason)));
    }
    if (json_array_size(tags) > 0)
        storage_emit(db, "tag.fault", json_pack("{s:O}", "tags", tags));
    json_decref(tags);
}

static bool write_batch(struct db *db, void *context, struct error *error)
{
    const struct report_batch *batch = context;
    (void)error;
    for (size_t i = 0; i < batch->ended_periods.count; i++)
        storage_record_period(db, &batch->ended_periods.items[i]);
    for (const struct report_entry *entry = batch->entries; entry < batch->entries + batch->count; entry++) {
        if (entry->glass.since)
            storage_record_period(db, &entry->glass);
        storage_set_report(db, entry->tag_id, &entry->report);
        if (entry->shown.revision != 0)
            storage_record_shown(db, entry->tag_id, &entry->shown, batch->wall);
        if (entry->shown.revision != 0 && !entry->shown.shows_product)
            storage_tag_finish_deleting(db, entry->tag_id, entry->shown.revision, batch->wall);
    }
    for (size_t first = 0; first < batch->fault_count; first += FAULTS_PER_EVENT)
        emit_faults(db, batch->faults + first,
                    (size_t)earlier((int64_t)(batch->fault_count - first), FAULTS_PER_EVENT));
    storage_mark_updates_done(db, batch->wall);
    return true;
}

/* They go before those that have ended since, so that each tag's stay in order. */
static void put_periods_back(struct report_writer *writer, struct period_list *unsaved)
{
    struct period_list newer = writer->ended_periods;
    for (size_t i = 0; i < newer.count; i++)
        add_period(unsaved, &newer.items[i]);
    writer->ended_periods = *unsaved;
    *unsaved = newer;
}

static void on_written(void *context, const struct error *error)
{
    struct report_batch *batch = context;
    struct delivery *delivery = batch->delivery;
    struct report_writer *writer = &delivery->report_writer;
    delivery_read_clock(delivery);
    writer->is_writing = false;
    if (error) {
        log_error("cannot record what tags have reported", "cause=%s", error->message);
        writer->write_at = delivery->now.steady + RETRY_MS;
        put_periods_back(writer, &batch->ended_periods);
    } else {
        notifier_mark_updates(&delivery->notifier);
        writer->write_at = delivery->now.steady + (batch->count == ENTRIES_PER_WRITE ? 0 : PAUSE_MS);
    }

    for (const struct report_entry *entry = batch->entries; entry < batch->entries + batch->count; entry++) {
        struct tag *tag = map_get(writer->tags, &entry->tag_id, sizeof entry->tag_id);
        if (tag && error) {
            report_writer_save(writer, tag);
        } else if (tag && entry->shown.revision > tag->saved_revision) {
            tag->saved_revision = entry->shown.revision;
            due_tags_mark(&delivery->due_tags, tag);
        }
    }
    for (size_t i = 0; error && i < batch->fault_count; i++)
        report_writer_add_fault(writer, batch->faults[i].tag_id, batch->faults[i].reason);
    free(batch->ended_periods.items);
    free(batch->faults);
    free(batch);
}

static void start_batch(struct delivery *delivery, bool with_faults)
{
    struct report_writer *writer = &delivery->report_writer;
    struct report_batch *batch = xmalloc(sizeof *batch + ENTRIES_PER_WRITE * sizeof(struct report_entry));
    *batch = (struct report_batch){
        .delivery = delivery, .wall = delivery->now.wall, .ended_periods = writer->ended_periods};
    writer->ended_periods = (struct period_list){0};
    for (struct tag *tag; batch->count < ENTRIES_PER_WRITE && (tag = TAILQ_FIRST(&writer->unsaved));) {
        bool is_new = tag->shown.revision > tag->saved_revision;
        batch->entries[batch->count++] = (struct report_entry){
            tag->id, tag->report, tag->glass, is_new ? tag->shown : (struct shown_revisions){0}};
        tag->report_saved_at = delivery->now.steady;
        report_writer_withdraw(writer, tag);
    }
    if (with_faults) {
        batch->faults = writer->faults;
        batch->fault_count = writer->fault_count;
        writer->faults = NULL;
        writer->fault_count = writer->fault_capacity = 0;
        writer->faults_at = delivery->now.steady + FAULT_PAUSE_MS;
    }
    writer->is_writing = true;
    storage_write(delivery->storage, write_batch, on_written, batch);
}

static bool has_unsaved(const struct report_writer *writer)
{
    return !TAILQ_EMPTY(&writer->unsaved) || writer->ended_periods.count > 0;
}

int64_t report_writer_run(struct delivery *delivery)
{
    const struct report_writer *writer = &delivery->report_writer;
    int64_t now = delivery->now.steady;
    int64_t faults_at = writer->fault_count > 0 ? later(writer->faults_at, writer->write_at) : INT64_MAX;
    int64_t at = writer->has_finished_updates || has_unsaved(writer) ? writer->write_at : faults_at;
    if (writer->is_writing)
        return INT64_MAX;
    if (now < at)
        return at;
    start_batch(delivery, now >= faults_at);
    return INT64_MAX;
}

void report_writer_stop(struct delivery *delivery)
{
    struct report_writer *writer = &delivery->report_writer;
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(writer->tags, &cursor));)
        if (tag->contact.heard_at > tag->report_saved_at)
            report_writer_save(writer, tag);
    while (has_unsaved(writer) || writer->fault_count > 0)
        start_batch(delivery, true);
}
