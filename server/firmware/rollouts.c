#include "server/firmware/rollouts.h"

#include "proto/image.h"
#include "server/base/device_id.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/firmware/transfer.h"
#include "server/storage/firmware.h"

#include <string.h>
#include <sys/queue.h>

/* Enough to keep an access point busy, and few enough that a failure stops the rollout early. */
#define TAGS_AT_ONCE 16

struct rollout {
    struct rollouts *owner;
    int64_t id;
    bool running;  /* A stopped one stays until its tags that are on trial have reported. */
    int64_t first; /* How many tags must prove the image before the rest get it. */
    int64_t installed;
    struct buffer image;
    struct firmware_image firmware; /* Points into `image`. */
    uint64_t *waiting;              /* The last is tried first. */
    size_t waiting_count;
    size_t waiting_capacity;
    struct transfer transfers[TAGS_AT_ONCE];
    size_t transfer_count;
    bool transfers_changed; /* Since the last write of them began. */
    bool is_saving;
    uint64_t saved_tags[TAGS_AT_ONCE]; /* That write's own, while `is_saving`. */
    size_t saved_count;
    LIST_ENTRY(rollout) link;
};

/* A change on its way to the database. If the gateway dies first, its next start works it out from the tags.
 */
struct progress_write {
    enum {
        TAG_FINISHED,
        TAG_GONE,
        ROLLOUT_DONE,
    } kind;
    struct rollouts *owner;
    int64_t rollout;
    uint64_t tag;
    const char *failure; /* Static. */
    bool has_been_tried;
    STAILQ_ENTRY(progress_write) link;
};

struct rollouts {
    struct storage *storage;
    struct delivery *delivery;
    uv_timer_t timer;
    LIST_HEAD(, rollout) all;
    STAILQ_HEAD(, progress_write)
    unwritten; /* Their writes have failed, and are tried again at the next tick. */
};

static bool write_record(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct progress_write *record = context;
    if (record->kind == ROLLOUT_DONE)
        storage_set_rollout_state(db, record->rollout, "done", NULL);
    else if (record->kind == TAG_GONE)
        storage_drop_rollout_tag(db, record->rollout, record->tag);
    else
        storage_finish_rollout_tag(db, record->rollout, record->tag, record->failure);
    if (record->failure) {
        char *reason = xasprintf("tag %s: %s", device_id_format(record->tag).digits, record->failure);
        storage_fail_rollout(db, record->rollout, reason);
        free(reason);
    }
    if (record->kind != TAG_GONE)
        storage_emit(db, "firmware.changed", json_pack("{s:I}", "rollout", (json_int_t)record->rollout));
    return true;
}

static void on_recorded(void *context, const struct error *error)
{
    struct progress_write *record = context;
    if (!error) {
        free(record);
        return;
    }
    if (!record->has_been_tried)
        log_error("cannot record a rollout's progress", "cause=%s", error->message);
    record->has_been_tried = true;
    STAILQ_INSERT_TAIL(&record->owner->unwritten, record, link);
}

static void record_progress(const struct rollout *rollout, struct progress_write change)
{
    change.owner = rollout->owner;
    change.rollout = rollout->id;
    storage_write(rollout->owner->storage, write_record, on_recorded, xmemdup(&change, sizeof change));
}

static void retry_records(struct rollouts *rollouts)
{
    for (struct progress_write *record; (record = STAILQ_FIRST(&rollouts->unwritten));) {
        STAILQ_REMOVE_HEAD(&rollouts->unwritten, link);
        storage_write(rollouts->storage, write_record, on_recorded, record);
    }
}

static void finish_tag(struct rollout *rollout, uint64_t tag, const char *failure)
{
    rollout->installed += !failure;
    if (failure) {
        rollout->running = false;
        log_warn("rollout stopped", "tag=%s cause=%s", device_id_format(tag).digits, failure);
    }
    record_progress(rollout, (struct progress_write){.kind = TAG_FINISHED, .tag = tag, .failure = failure});
}

static void add_waiting(struct rollout *rollout, uint64_t tag)
{
    rollout->waiting =
        xgrow(rollout->waiting, &rollout->waiting_capacity, rollout->waiting_count + 1, sizeof tag);
    rollout->waiting[rollout->waiting_count++] = tag;
}

static void add_waiting_behind_others(struct rollout *rollout, uint64_t tag)
{
    add_waiting(rollout, tag);
    memmove(rollout->waiting + 1, rollout->waiting, (rollout->waiting_count - 1) * sizeof tag);
    rollout->waiting[0] = tag;
}

static void advance_transfers(struct rollout *rollout)
{
    for (size_t i = rollout->transfer_count; i-- > 0;) {
        uint64_t tag = rollout->transfers[i].tag;
        struct transfer_outcome outcome = transfer_advance(&rollout->transfers[i], rollout->owner->delivery,
                                                           &rollout->firmware, rollout->running);
        if (outcome.kind == TRANSFER_GOES_ON)
            continue;
        rollout->transfers[i] = rollout->transfers[--rollout->transfer_count];
        rollout->transfers_changed = true;
        if (outcome.kind == TRANSFER_POSTPONED)
            add_waiting_behind_others(rollout, tag);
        else if (outcome.kind == TRANSFER_TAG_GONE)
            record_progress(rollout, (struct progress_write){.kind = TAG_GONE, .tag = tag});
        else
            finish_tag(rollout, tag, outcome.failure);
    }
}

static bool write_transfers(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct rollout *rollout = context;
    storage_set_rollout_transfers(db, rollout->id, rollout->saved_tags, rollout->saved_count);
    return true;
}

static void on_transfers_saved(void *context, const struct error *error)
{
    struct rollout *rollout = context;
    rollout->is_saving = false;
    rollout->transfers_changed |= error != NULL;
    for (size_t i = 0; !error && i < rollout->transfer_count; i++)
        for (size_t j = 0; j < rollout->saved_count; j++)
            rollout->transfers[i].is_saved |= rollout->transfers[i].tag == rollout->saved_tags[j];
}

static void save_transfers(struct rollout *rollout)
{
    if (!rollout->transfers_changed || rollout->is_saving)
        return;
    rollout->transfers_changed = false;
    rollout->is_saving = true;
    rollout->saved_count = rollout->transfer_count;
    for (size_t i = 0; i < rollout->transfer_count; i++)
        rollout->saved_tags[i] = rollout->transfers[i].tag;
    storage_write(rollout->owner->storage, write_transfers, on_transfers_saved, rollout);
}

/* Until the first tags have proved the image, no more of them get it than are needed for that. */
static bool has_room(const struct rollout *rollout)
{
    int64_t unproven = rollout->first - rollout->installed;
    return rollout->transfer_count < TAGS_AT_ONCE &&
           (unproven <= 0 || (int64_t)rollout->transfer_count < unproven);
}

/* False if the tag has to go on waiting. */
static bool try_tag(struct rollout *rollout, uint64_t tag)
{
    struct tag_view view;
    if (!delivery_view_tag(rollout->owner->delivery, tag, &view)) {
        record_progress(rollout, (struct progress_write){.kind = TAG_GONE, .tag = tag});
    } else if (view.report.firmware >= rollout->firmware.version) {
        finish_tag(rollout, tag, NULL);
    } else if (transfer_can_begin(&view)) {
        rollout->transfers[rollout->transfer_count++] = transfer_begin(tag);
        rollout->transfers_changed = true;
    } else {
        return false;
    }
    return true;
}

static void advance(struct rollout *rollout)
{
    advance_transfers(rollout);
    for (size_t i = rollout->waiting_count; rollout->running && has_room(rollout) && i-- > 0;)
        if (try_tag(rollout, rollout->waiting[i]))
            rollout->waiting[i] = rollout->waiting[--rollout->waiting_count];
    save_transfers(rollout);
    if (rollout->running && rollout->waiting_count == 0 && rollout->transfer_count == 0) {
        rollout->running = false;
        record_progress(rollout, (struct progress_write){.kind = ROLLOUT_DONE});
    }
}

static void free_rollout(struct rollout *rollout)
{
    buffer_free(&rollout->image);
    free(rollout->waiting);
    free(rollout);
}

static void on_tick(uv_timer_t *timer)
{
    struct rollouts *rollouts = timer->data;
    delivery_catch_up(rollouts->delivery);
    retry_records(rollouts);
    for (struct rollout *rollout = LIST_FIRST(&rollouts->all), *next; rollout; rollout = next) {
        next = LIST_NEXT(rollout, link);
        advance(rollout);
        if (!rollout->running && rollout->transfer_count == 0 && !rollout->is_saving) {
            LIST_REMOVE(rollout, link);
            free_rollout(rollout);
        }
    }
}

static void add_stored_tag(void *context, uint64_t tag, bool is_in_transfer)
{
    struct rollout *rollout = context;
    if (is_in_transfer && rollout->transfer_count < TAGS_AT_ONCE)
        rollout->transfers[rollout->transfer_count++] = transfer_resume(tag);
    else
        add_waiting(rollout, tag);
}

static bool load(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct rollout *rollout = context;
    json_t *stored = storage_rollout(db, rollout->id);
    rollout->running = stored && strcmp(json_string_value(json_object_get(stored, "state")), "running") == 0;
    if (rollout->running && !rollout->image.data) {
        struct image_header header = {0};
        storage_image_bytes(db, json_integer_value(json_object_get(stored, "image")), &rollout->image);
        const uint8_t *image = (const uint8_t *)rollout->image.data;
        rollout->running = image_read_header(&header, image, rollout->image.size);
        rollout->firmware = (struct firmware_image){image, header.length, header.crc, header.version};
        rollout->first = json_integer_value(json_object_get(stored, "first"));
        rollout->installed = json_integer_value(json_object_get(stored, "installed"));
        storage_visit_waiting_tags(db, rollout->id, add_stored_tag, rollout);
    }
    json_decref(stored);
    return true;
}

/* A tag has one transfer at a time, so a new rollout takes over from those that have stopped. */
static void suspend_stopped_transfers(struct rollouts *rollouts)
{
    struct rollout *rollout;
    LIST_FOREACH (rollout, &rollouts->all, link) {
        if (rollout->running)
            continue;
        advance(rollout);
        for (size_t i = 0; i < rollout->transfer_count; i++)
            transfer_suspend(&rollout->transfers[i], rollouts->delivery);
    }
}

void rollouts_follow(struct rollouts *rollouts, int64_t id)
{
    struct rollout *rollout = LIST_FIRST(&rollouts->all);
    while (rollout && rollout->id != id)
        rollout = LIST_NEXT(rollout, link);
    if (!rollout) {
        rollout = xcalloc(1, sizeof *rollout);
        rollout->owner = rollouts;
        rollout->id = id;
        LIST_INSERT_HEAD(&rollouts->all, rollout, link);
    }
    struct error error;
    if (!storage_read_now(rollouts->storage, load, rollout, &error)) {
        rollout->running = false;
        log_error("cannot read a rollout", "cause=%s", error.message);
    }
    if (rollout->running)
        suspend_stopped_transfers(rollouts);
}

static bool find_next_running(struct db *db, void *context, struct error *error)
{
    (void)error;
    int64_t *id = context;
    *id = storage_next_running_rollout(db, *id);
    return true;
}

struct rollouts *rollouts_start(uv_loop_t *loop, struct storage *storage, struct delivery *delivery)
{
    struct rollouts *rollouts = xcalloc(1, sizeof *rollouts);
    rollouts->storage = storage;
    rollouts->delivery = delivery;
    STAILQ_INIT(&rollouts->unwritten);
    for (int64_t id = 0; storage_read_now(storage, find_next_running, &id, NULL) && id != 0;)
        rollouts_follow(rollouts, id);
    rollouts->timer.data = rollouts;
    uv_timer_init(loop, &rollouts->timer);
    uv_timer_start(&rollouts->timer, on_tick, SECOND_MS, SECOND_MS);
    return rollouts;
}

void rollouts_stop(struct rollouts *rollouts)
{
    struct rollout *rollout;
    LIST_FOREACH (rollout, &rollouts->all, link)
        rollout->running = false;
    retry_records(rollouts);
    suspend_stopped_transfers(rollouts);
    uv_close((uv_handle_t *)&rollouts->timer, NULL);
}

void rollouts_destroy(struct rollouts *rollouts)
{
    for (struct rollout *rollout = LIST_FIRST(&rollouts->all), *next; rollout; rollout = next) {
        next = LIST_NEXT(rollout, link);
        free_rollout(rollout);
    }
    for (struct progress_write *record = STAILQ_FIRST(&rollouts->unwritten), *next; record; record = next) {
        next = STAILQ_NEXT(record, link);
        free(record);
    }
    free(rollouts);
}
