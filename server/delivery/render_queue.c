#include "server/delivery/render_queue.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"
#include "server/delivery/planner.h"

#include <assert.h>
#include <string.h>

enum {
    /* Few enough that an urgent tag soon finds a free thread, and enough to share a read and a commit. */
    BATCH_TAGS = 16,
    /* libuv's pool has four threads, and requests need one too. */
    MAX_THREADS = 3,
    /* The air is slower than the pool, so there is no use in encoding far ahead of it. */
    MAX_OUTGOING_BYTES = 8 << 20,
};

_Static_assert(HELD_GENERATIONS == 1 + AIR_MAX_STAGED, "the database keeps all that a tag holds");

/* After the database has failed. It is long enough not to fill the log. */
#define RETRY_MS (3 * SECOND_MS)

/* While it is in the pool or with the database's writer, those use everything but `delivery` and `tags`. */
struct plan_batch {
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

void render_queue_init(struct render_queue *queue)
{
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++)
        TAILQ_INIT(&queue->queues[urgency]);
    queue->max_batches = (unsigned)earlier(uv_available_parallelism(), MAX_THREADS);
}

void render_queue_withdraw(struct render_queue *queue, struct tag *tag)
{
    if (tag->is_in_render_queue)
        TAILQ_REMOVE(&queue->queues[tag->render_urgency], tag, render_place);
    tag->is_in_render_queue = false;
}

void render_queue_request(struct render_queue *queue, struct tag *tag, enum urgency urgency)
{
    assert(tag->operation.kind == OPERATION_NONE);
    if (tag->is_planning || (tag->is_in_render_queue && tag->render_urgency <= urgency))
        return;
    render_queue_withdraw(queue, tag);
    tag->is_in_render_queue = true;
    tag->render_urgency = urgency;
    TAILQ_INSERT_TAIL(&queue->queues[urgency], tag, render_place);
}

void render_queue_drop_outgoing(struct render_queue *queue, struct tag *tag)
{
    assert(tag->operation.kind != OPERATION_PICTURE && tag->operation.kind != OPERATION_STAGE);
    if (!tag->outgoing)
        return;
    assert(queue->outgoing_bytes >= tag->outgoing->size);
    queue->outgoing_bytes -= tag->outgoing->size;
    encoded_picture_free(tag->outgoing);
    tag->outgoing = NULL;
}

/* Gives the tag the job's plan and picture. */
static void apply_job(struct render_queue *queue, struct tag *tag, struct plan_job *job, int64_t now)
{
    /* One line a second at most: a bad template gives every tag a warning. */
    if (job->plan.has_warnings && !tag->plan.has_warnings && now >= queue->next_warning_at) {
        log_warn("a label has warnings, which GET /tags/{id} gives", "tag=%s",
                 device_id_format(tag->id).digits);
        queue->next_warning_at = now + SECOND_MS;
    }
    tag->plan = job->plan;
    if (job->current.generation != 0)
        tag_remember_picture(tag, &job->current);
    render_queue_drop_outgoing(queue, tag);
    if (!job->outgoing)
        return;
    tag->outgoing = job->outgoing;
    job->outgoing = NULL;
    tag_remember_picture(tag, &tag->outgoing->picture);
    queue->outgoing_bytes += tag->outgoing->size;
    queue->pictures_encoded++;
    queue->picture_bytes += tag->outgoing->size;
}

static bool has_new_summary(const struct plan_job *job)
{
    return job->current_summary.kind != SUMMARY_UNKNOWN;
}

static bool needs_write(const struct plan_job *job)
{
    return job->outgoing || has_new_summary(job);
}

static void finish_batch(void *context, const struct error *error)
{
    struct plan_batch *batch = context;
    struct delivery *delivery = batch->delivery;
    bool is_new_failure = false;
    delivery_read_clock(delivery);
    for (size_t i = 0; i < batch->count; i++) {
        struct tag *tag = batch->tags[i];
        struct plan_job *job = &batch->jobs[i];
        /* A plan that has nothing to record is good even though the write has failed. */
        bool has_failed = error && (!batch->was_read || needs_write(job));
        tag->is_planning = false;
        if (tag->is_removed) {
            tag_free(tag);
        } else {
            is_new_failure |= has_failed && !tag->could_not_store;
            tag->could_not_store = has_failed;
            if (has_failed || !job->plan.exists)
                tag->retry_at = delivery->now.steady + RETRY_MS;
            else
                apply_job(&delivery->render_queue, tag, job, delivery->now.steady);
            if (!has_failed && has_new_summary(job))
                report_writer_save(&delivery->report_writer, tag);
            due_tags_mark(&delivery->due_tags, tag);
        }
        encoded_picture_free(job->outgoing);
        free(job->snapshot);
    }
    if (error && is_new_failure)
        log_error("cannot prepare labels", "cause=%s", error->message);
    free(batch);
}

static bool record_pictures(struct db *db, void *context, struct error *error)
{
    const struct plan_batch *batch = context;
    (void)error;
    for (const struct plan_job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        if (has_new_summary(job))
            storage_set_send_summary(db, job->tag_id, job->current.generation, &job->current_summary);
        if (!job->outgoing)
            continue;
        const struct known_picture *picture = &job->outgoing->picture;
        struct send send = {job->tag_id,
                            picture->generation,
                            picture->check,
                            .snapshot = job->snapshot,
                            .snapshot_size = job->snapshot_size,
                            .switch_time = picture->switch_time};
        memcpy(send.hash, picture->hash.bytes, sizeof send.hash);
        uint32_t held[HELD_GENERATIONS] = {job->status.generation};
        for (unsigned place = 0; place < AIR_MAX_STAGED; place++)
            held[1 + place] = air_staged_generation(&job->status, place);
        storage_add_send(db, &send, held);
        storage_set_send_summary(db, job->tag_id, picture->generation, &job->outgoing_summary);
    }
    return true;
}

static bool make_plans(struct db *db, void *context, struct error *error)
{
    struct plan_batch *batch = context;
    struct catalog_settings settings;
    (void)error;
    catalog_settings_load(db, &settings);
    for (size_t i = 0; i < batch->count; i++)
        planner_run(db, &settings, batch->wall, &batch->jobs[i]);
    return true;
}

static void work_in_pool(uv_work_t *work)
{
    struct plan_batch *batch = work->data;
    batch->was_read = storage_read_now(batch->storage, make_plans, batch, &batch->error);
}

static void on_planned(uv_work_t *work, int status)
{
    struct plan_batch *batch = work->data;
    bool has_writes = false;
    (void)status;
    batch->delivery->render_queue.batches_in_pool--;
    for (size_t i = 0; i < batch->count; i++)
        has_writes |= needs_write(&batch->jobs[i]);
    if (batch->was_read && has_writes)
        storage_write(batch->storage, record_pictures, finish_batch, batch);
    else
        finish_batch(batch, batch->was_read ? NULL : &batch->error);
}

static struct plan_job job_for(const struct tag *tag)
{
    return (struct plan_job){
        .tag_id = tag->id,
        .status = tag->contact.status,
        .staged = tag_staged_pictures(tag),
        .battery_spent = tag->report.battery_spent,
        .needs_whole_picture = tag->refusals > 0 || tag->contact.status.refresh_error == AIR_PICTURE_DAMAGED,
        .plan = tag->plan,
    };
}

static void start_batch(struct delivery *delivery, struct tag_queue *waiting)
{
    struct plan_batch *batch = xcalloc(1, sizeof *batch);
    batch->work.data = batch;
    batch->delivery = delivery;
    batch->storage = delivery->storage;
    batch->wall = delivery->now.wall;
    for (struct tag *tag; batch->count < BATCH_TAGS && (tag = TAILQ_FIRST(waiting)); batch->count++) {
        /* Two plans at once would give two pictures the same generation. */
        assert(!tag->is_planning);
        render_queue_withdraw(&delivery->render_queue, tag);
        tag->is_planning = true;
        batch->tags[batch->count] = tag;
        batch->jobs[batch->count] = job_for(tag);
        batch->jobs[batch->count].start_revision = delivery->tag_table.start_revision;
    }
    delivery->render_queue.batches_in_pool++;
    uv_queue_work(delivery->loop, &batch->work, work_in_pool, on_planned);
}

void render_queue_run(struct delivery *delivery)
{
    struct render_queue *queue = &delivery->render_queue;
    for (enum urgency urgency = 0; urgency < URGENCY_COUNT; urgency++) {
        if (urgency >= URGENCY_NEW_PICTURE && queue->outgoing_bytes > MAX_OUTGOING_BYTES)
            return;
        while (queue->batches_in_pool < queue->max_batches && !TAILQ_EMPTY(&queue->queues[urgency]))
            start_batch(delivery, &queue->queues[urgency]);
    }
}
