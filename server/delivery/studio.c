#include "server/delivery/studio.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/planner.h"
#include "server/delivery/steer.h"

#include <string.h>

enum {
    /* Few enough that an urgent tag soon finds a free thread, and enough to share a snapshot and a commit. */
    BATCH_TAGS = 16,
    /* libuv's pool has four threads, and requests need one too. */
    MAX_THREADS = 3,
    /* The air is slower than the pool, so there is no use in encoding far ahead of it. */
    PARCEL_BYTES_AHEAD = 8 << 20,
};

#define RETRY_MS (3 * SECOND_MS)

struct batch {
    uv_work_t work;
    struct delivery *delivery;
    struct storage *storage;
    int64_t wall;
    bool was_read;
    struct error error;
    size_t count;
    struct tag *tags[BATCH_TAGS];
    struct draft drafts[BATCH_TAGS];
};

void studio_init(struct studio *studio)
{
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++)
        TAILQ_INIT(&studio->queues[urgency]);
    studio->max_batches = (unsigned)earlier(uv_available_parallelism(), MAX_THREADS);
}

void studio_withdraw(struct delivery *delivery, struct tag *tag)
{
    if (tag->is_in_studio_queue)
        TAILQ_REMOVE(&delivery->studio.queues[tag->studio_urgency], tag, studio_place);
    tag->is_in_studio_queue = false;
}

void studio_request(struct delivery *delivery, struct tag *tag, enum urgency urgency)
{
    if (tag->is_planning || (tag->is_in_studio_queue && tag->studio_urgency <= urgency))
        return;
    studio_withdraw(delivery, tag);
    tag->is_in_studio_queue = true;
    tag->studio_urgency = urgency;
    TAILQ_INSERT_TAIL(&delivery->studio.queues[urgency], tag, studio_place);
}

void studio_drop_parcel(struct delivery *delivery, struct tag *tag)
{
    if (tag->parcel)
        delivery->studio.parcel_bytes -= tag->parcel->size;
    parcel_free(tag->parcel);
    tag->parcel = NULL;
}

static void adopt(struct delivery *delivery, struct tag *tag, struct draft *draft)
{
    struct studio *studio = &delivery->studio;
    if (draft->plan.has_warnings && !tag->plan.has_warnings &&
        delivery->now.steady >= studio->next_warning_at) {
        log_warn("a label has warnings, which GET /tags/{id} gives", "tag=%s",
                 device_id_format(tag->id).digits);
        studio->next_warning_at = delivery->now.steady + SECOND_MS;
    }
    tag->plan = draft->plan;
    if (draft->current.generation != 0)
        tag_remember_picture(tag, &draft->current);
    studio_drop_parcel(delivery, tag);
    if (!draft->parcel)
        return;
    tag->parcel = draft->parcel;
    draft->parcel = NULL;
    tag_remember_picture(tag, &tag->parcel->picture);
    studio->parcel_bytes += tag->parcel->size;
    studio->pictures_encoded++;
    studio->picture_bytes += tag->parcel->size;
}

static void finish(void *context, const struct error *error)
{
    struct batch *batch = context;
    struct delivery *delivery = batch->delivery;
    delivery_read_clock(delivery);
    for (size_t i = 0; i < batch->count; i++) {
        struct tag *tag = batch->tags[i];
        struct draft *draft = &batch->drafts[i];
        bool has_failed = error && (!batch->was_read || draft->parcel);
        tag->is_planning = false;
        if (tag->is_deleted) {
            roster_free_tag(tag);
        } else {
            if (has_failed && !tag->could_not_store && i == 0)
                log_error("cannot prepare labels", "cause=%s", error->message);
            tag->could_not_store = has_failed;
            if (has_failed || !draft->plan.exists)
                tag->retry_at = delivery->now.steady + RETRY_MS;
            else
                adopt(delivery, tag, draft);
            steer(delivery, tag);
        }
        parcel_free(draft->parcel);
        free(draft->snapshot);
    }
    free(batch);
}

static bool write_sends(struct db *db, void *context, struct error *error)
{
    const struct batch *batch = context;
    (void)error;
    for (const struct draft *draft = batch->drafts; draft < batch->drafts + batch->count; draft++) {
        if (!draft->parcel)
            continue;
        const struct known_picture *picture = &draft->parcel->picture;
        struct send send = {draft->tag_id, picture->generation, picture->check, .snapshot = draft->snapshot,
                            .snapshot_size = draft->snapshot_size};
        memcpy(send.hash, picture->hash.bytes, sizeof send.hash);
        storage_add_send(db, &send, draft->status.generation);
    }
    return true;
}

static bool make_plans(struct db *db, void *context, struct error *error)
{
    struct batch *batch = context;
    struct catalog_settings settings;
    (void)error;
    catalog_settings_load(db, &settings);
    for (size_t i = 0; i < batch->count; i++)
        planner_work(db, &settings, batch->wall, &batch->drafts[i]);
    return true;
}

static void work_in_pool(uv_work_t *work)
{
    struct batch *batch = work->data;
    batch->was_read = storage_read_now(batch->storage, make_plans, batch, &batch->error);
}

static void on_worked(uv_work_t *work, int status)
{
    struct batch *batch = work->data;
    bool has_parcels = false;
    (void)status;
    batch->delivery->studio.batches_in_pool--;
    for (size_t i = 0; i < batch->count; i++)
        has_parcels |= batch->drafts[i].parcel != NULL;
    if (batch->was_read && has_parcels)
        storage_write(batch->storage, write_sends, finish, batch);
    else
        finish(batch, batch->was_read ? NULL : &batch->error);
}

static struct draft draft_for(const struct tag *tag)
{
    const struct known_picture *staged = tag_staged_picture(tag);
    return (struct draft){
        .tag_id = tag->id,
        .status = tag->status,
        .staged = staged ? *staged : (struct known_picture){.is_foreign = true},
        .battery_spent = tag->report.battery_spent,
        .needs_whole_picture = tag->refusals > 0 || tag->status.trouble == AIR_PICTURE_DAMAGED,
        .plan = tag->plan,
    };
}

static void start_batch(struct delivery *delivery, struct tag_queue *queue)
{
    struct batch *batch = xcalloc(1, sizeof *batch);
    batch->work.data = batch;
    batch->delivery = delivery;
    batch->storage = delivery->storage;
    batch->wall = delivery->now.wall;
    for (struct tag *tag; batch->count < BATCH_TAGS && (tag = TAILQ_FIRST(queue)); batch->count++) {
        studio_withdraw(delivery, tag);
        tag->is_planning = true;
        batch->tags[batch->count] = tag;
        batch->drafts[batch->count] = draft_for(tag);
    }
    delivery->studio.batches_in_pool++;
    uv_queue_work(delivery->loop, &batch->work, work_in_pool, on_worked);
}

void studio_run(struct delivery *delivery)
{
    struct studio *studio = &delivery->studio;
    for (enum urgency urgency = 0; urgency < URGENCY_COUNT; urgency++) {
        if (urgency >= URGENCY_FIRST && studio->parcel_bytes > PARCEL_BYTES_AHEAD)
            return;
        while (studio->batches_in_pool < studio->max_batches && !TAILQ_EMPTY(&studio->queues[urgency]))
            start_batch(delivery, &studio->queues[urgency]);
    }
}
