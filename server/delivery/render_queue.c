#include "server/delivery/render_queue.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/planner.h"
#include "server/delivery/tag_advance.h"

#include <string.h>

enum {
    /* Few enough that an urgent tag soon finds a free thread, and enough to share a snapshot and a commit. */
    BATCH_TAGS = 16,
    /* libuv's pool has four threads, and requests need one too. */
    MAX_THREADS = 3,
    /* The air is slower than the pool, so there is no use in encoding far ahead of it. */
    ENCODED_BYTES_AHEAD = 8 << 20,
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
    struct plan_job jobs[BATCH_TAGS];
};

void render_queue_init(struct render_queue *render_queue)
{
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++)
        TAILQ_INIT(&render_queue->queues[urgency]);
    render_queue->max_batches = (unsigned)earlier(uv_available_parallelism(), MAX_THREADS);
}

void render_queue_withdraw(struct delivery *delivery, struct tag *tag)
{
    if (tag->is_in_render_queue)
        TAILQ_REMOVE(&delivery->render_queue.queues[tag->render_urgency], tag, render_place);
    tag->is_in_render_queue = false;
}

void render_queue_request(struct delivery *delivery, struct tag *tag, enum urgency urgency)
{
    if (tag->is_planning || (tag->is_in_render_queue && tag->render_urgency <= urgency))
        return;
    render_queue_withdraw(delivery, tag);
    tag->is_in_render_queue = true;
    tag->render_urgency = urgency;
    TAILQ_INSERT_TAIL(&delivery->render_queue.queues[urgency], tag, render_place);
}

void render_queue_drop_outgoing(struct delivery *delivery, struct tag *tag)
{
    if (tag->outgoing)
        delivery->render_queue.encoded_bytes -= tag->outgoing->size;
    encoded_picture_free(tag->outgoing);
    tag->outgoing = NULL;
}

static void adopt(struct delivery *delivery, struct tag *tag, struct plan_job *job)
{
    struct render_queue *render_queue = &delivery->render_queue;
    if (job->plan.has_warnings && !tag->plan.has_warnings &&
        delivery->now.steady >= render_queue->next_warning_at) {
        log_warn("a label has warnings, which GET /tags/{id} gives", "tag=%s",
                 device_id_format(tag->id).digits);
        render_queue->next_warning_at = delivery->now.steady + SECOND_MS;
    }
    tag->plan = job->plan;
    if (job->current.generation != 0)
        tag_remember_picture(tag, &job->current);
    render_queue_drop_outgoing(delivery, tag);
    if (!job->outgoing)
        return;
    tag->outgoing = job->outgoing;
    job->outgoing = NULL;
    tag_remember_picture(tag, &tag->outgoing->picture);
    render_queue->encoded_bytes += tag->outgoing->size;
    render_queue->pictures_encoded++;
    render_queue->picture_bytes += tag->outgoing->size;
}

static void finish(void *context, const struct error *error)
{
    struct batch *batch = context;
    struct delivery *delivery = batch->delivery;
    delivery_read_clock(delivery);
    for (size_t i = 0; i < batch->count; i++) {
        struct tag *tag = batch->tags[i];
        struct plan_job *job = &batch->jobs[i];
        bool has_failed = error && (!batch->was_read || job->outgoing);
        tag->is_planning = false;
        if (tag->is_deleted) {
            tag_table_free_tag(tag);
        } else {
            if (has_failed && !tag->could_not_store && i == 0)
                log_error("cannot prepare labels", "cause=%s", error->message);
            tag->could_not_store = has_failed;
            if (has_failed || !job->plan.exists)
                tag->retry_at = delivery->now.steady + RETRY_MS;
            else
                adopt(delivery, tag, job);
            tag_advance(delivery, tag);
        }
        encoded_picture_free(job->outgoing);
        free(job->snapshot);
    }
    free(batch);
}

static bool write_sends(struct db *db, void *context, struct error *error)
{
    const struct batch *batch = context;
    (void)error;
    for (const struct plan_job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        if (!job->outgoing)
            continue;
        const struct known_picture *picture = &job->outgoing->picture;
        struct send send = {job->tag_id, picture->generation, picture->check, .snapshot = job->snapshot,
                            .snapshot_size = job->snapshot_size};
        memcpy(send.hash, picture->hash.bytes, sizeof send.hash);
        storage_add_send(db, &send, job->status.generation);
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
        planner_work(db, &settings, batch->wall, &batch->jobs[i]);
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
    bool has_pictures = false;
    (void)status;
    batch->delivery->render_queue.batches_in_pool--;
    for (size_t i = 0; i < batch->count; i++)
        has_pictures |= batch->jobs[i].outgoing != NULL;
    if (batch->was_read && has_pictures)
        storage_write(batch->storage, write_sends, finish, batch);
    else
        finish(batch, batch->was_read ? NULL : &batch->error);
}

static struct plan_job job_for(const struct tag *tag)
{
    const struct known_picture *staged = tag_staged_picture(tag);
    return (struct plan_job){
        .tag_id = tag->id,
        .status = tag->status,
        .staged = staged ? *staged : (struct known_picture){.is_unknown = true},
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
        render_queue_withdraw(delivery, tag);
        tag->is_planning = true;
        batch->tags[batch->count] = tag;
        batch->jobs[batch->count] = job_for(tag);
    }
    delivery->render_queue.batches_in_pool++;
    uv_queue_work(delivery->loop, &batch->work, work_in_pool, on_worked);
}

void render_queue_run(struct delivery *delivery)
{
    struct render_queue *render_queue = &delivery->render_queue;
    for (enum urgency urgency = 0; urgency < URGENCY_COUNT; urgency++) {
        if (urgency >= URGENCY_FIRST && render_queue->encoded_bytes > ENCODED_BYTES_AHEAD)
            return;
        while (render_queue->batches_in_pool < render_queue->max_batches &&
               !TAILQ_EMPTY(&render_queue->queues[urgency]))
            start_batch(delivery, &render_queue->queues[urgency]);
    }
}
