#include "server/delivery/report_writer.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/tag_advance.h"

enum {
    ENTRIES_PER_WRITE = 1000,
    FAULTS_PER_EVENT = 1000,
};

/* A pause lets confirmations share a write, and keeps the disk free for those who are waiting on it. */
#define PAUSE_MS 50
#define RETRY_MS (3 * SECOND_MS)
#define FAULT_PAUSE_MS SECOND_MS

struct entry {
    uint64_t tag_id;
    struct tag_report report;
    struct settlement settlement; /* Of revision 0 when there is nothing new. */
};

struct page_of_entries {
    struct delivery *delivery;
    int64_t wall;
    struct fault *faults;
    size_t fault_count;
    size_t count;
    struct entry entries[];
};

void report_writer_init(struct report_writer *report_writer)
{
    TAILQ_INIT(&report_writer->unsaved);
}

void report_writer_free(struct report_writer *report_writer)
{
    free(report_writer->faults);
}

void report_writer_save(struct report_writer *report_writer, struct tag *tag)
{
    if (!tag->is_unsaved)
        TAILQ_INSERT_TAIL(&report_writer->unsaved, tag, unsaved_place);
    tag->is_unsaved = true;
}

void report_writer_withdraw(struct report_writer *report_writer, struct tag *tag)
{
    if (tag->is_unsaved)
        TAILQ_REMOVE(&report_writer->unsaved, tag, unsaved_place);
    tag->is_unsaved = false;
}

void report_writer_settle(struct report_writer *report_writer, struct tag *tag, const struct plan *plan)
{
    bool lacks_price = plan->fault != REASON_NONE || plan->for_spent_battery;
    if (lacks_price || plan->revisions.any <= tag->settlement.revision)
        return;
    tag->settlement = (struct settlement){plan->revisions.any, plan->revisions.product, !plan->is_blank};
    report_writer_save(report_writer, tag);
}

void report_writer_report_fault(struct report_writer *report_writer, uint64_t tag_id, enum tag_reason reason)
{
    report_writer->faults = xgrow(report_writer->faults, &report_writer->fault_capacity,
                                  report_writer->fault_count + 1, sizeof(struct fault));
    report_writer->faults[report_writer->fault_count++] = (struct fault){tag_id, reason};
}

void report_writer_look_for_finished_updates(struct delivery *delivery, struct db *db)
{
    delivery->report_writer.has_finished_updates = storage_has_finished_updates(db);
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

static bool write_page(struct db *db, void *context, struct error *error)
{
    const struct page_of_entries *page = context;
    (void)error;
    for (const struct entry *entry = page->entries; entry < page->entries + page->count; entry++) {
        storage_set_report(db, entry->tag_id, &entry->report);
        if (entry->settlement.revision != 0)
            storage_settle(db, entry->tag_id, &entry->settlement, page->wall);
    }
    for (size_t first = 0; first < page->fault_count; first += FAULTS_PER_EVENT)
        emit_faults(db, page->faults + first,
                    (size_t)earlier((int64_t)(page->fault_count - first), FAULTS_PER_EVENT));
    storage_announce_finished_updates(db, page->wall);
    return true;
}

static void on_written(void *context, const struct error *error)
{
    struct page_of_entries *page = context;
    struct delivery *delivery = page->delivery;
    struct report_writer *report_writer = &delivery->report_writer;
    delivery_read_clock(delivery);
    report_writer->is_writing = false;
    report_writer->write_at = delivery->now.steady + (error                              ? RETRY_MS
                                                      : page->count == ENTRIES_PER_WRITE ? 0
                                                                                         : PAUSE_MS);
    if (error)
        log_error("cannot record what tags have reported", "cause=%s", error->message);
    else
        notifier_mark_updates(&delivery->notifier);

    for (const struct entry *entry = page->entries; entry < page->entries + page->count; entry++) {
        struct tag *tag = tag_table_find(&delivery->tag_table, entry->tag_id);
        if (tag && error) {
            report_writer_save(report_writer, tag);
        } else if (tag && entry->settlement.revision > tag->settled_revision) {
            tag->settled_revision = entry->settlement.revision;
            tag_advance(delivery, tag);
        }
    }
    for (size_t i = 0; error && i < page->fault_count; i++)
        report_writer_report_fault(report_writer, page->faults[i].tag_id, page->faults[i].reason);
    free(page->faults);
    free(page);
}

static void start_page(struct delivery *delivery, bool with_faults)
{
    struct report_writer *report_writer = &delivery->report_writer;
    struct page_of_entries *page = xmalloc(sizeof *page + ENTRIES_PER_WRITE * sizeof(struct entry));
    *page = (struct page_of_entries){.delivery = delivery, .wall = delivery->now.wall};
    for (struct tag *tag; page->count < ENTRIES_PER_WRITE && (tag = TAILQ_FIRST(&report_writer->unsaved));) {
        bool is_news = tag->settlement.revision > tag->settled_revision;
        page->entries[page->count++] =
            (struct entry){tag->id, tag->report, is_news ? tag->settlement : (struct settlement){0}};
        tag->report_saved_at = delivery->now.steady;
        report_writer_withdraw(report_writer, tag);
    }
    if (with_faults) {
        page->faults = report_writer->faults;
        page->fault_count = report_writer->fault_count;
        report_writer->faults = NULL;
        report_writer->fault_count = report_writer->fault_capacity = 0;
        report_writer->faults_at = delivery->now.steady + FAULT_PAUSE_MS;
    }
    report_writer->is_writing = true;
    storage_write(delivery->storage, write_page, on_written, page);
}

int64_t report_writer_run(struct delivery *delivery)
{
    const struct report_writer *report_writer = &delivery->report_writer;
    int64_t now = delivery->now.steady;
    int64_t faults_at =
        report_writer->fault_count > 0 ? later(report_writer->faults_at, report_writer->write_at) : INT64_MAX;
    int64_t at = report_writer->has_finished_updates || !TAILQ_EMPTY(&report_writer->unsaved)
                     ? report_writer->write_at
                     : faults_at;
    if (report_writer->is_writing)
        return INT64_MAX;
    if (now < at)
        return at;
    start_page(delivery, now >= faults_at);
    return INT64_MAX;
}

void report_writer_stop(struct delivery *delivery)
{
    struct report_writer *report_writer = &delivery->report_writer;
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));)
        if (tag->heard_at > tag->report_saved_at)
            report_writer_save(report_writer, tag);
    while (!TAILQ_EMPTY(&report_writer->unsaved) || report_writer->fault_count > 0)
        start_page(delivery, true);
}
