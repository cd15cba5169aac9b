#include "server/delivery/radio/scheduler.h"

#include "proto/link/framing.h"
#include "server/delivery/internal.h"
#include "server/delivery/radio/exchange.h"
#include "server/delivery/tag_advance.h"

enum {
    MAX_JOBS = 2048,
    /* Twice the jobs, so that a free slot is never far off and an id is not soon used again. */
    JOB_SLOTS = 2 * MAX_JOBS,
    /* Ids stay within three bytes on the link. */
    JOB_ID_MASK = (1 << 21) - 1,
    BLOCK_BYTES = 64,
};

#define JOB_LIFETIME_MS (70 * SECOND_MS)

/* Ten bits a byte, and a twentieth of the line left for heartbeats and error. */
#define LINE_NS_PER_BYTE (INT64_C(10500000000) / LINK_BAUD)
#define LINE_BACKLOG_MS 40

struct job_slot {
    uint64_t tag_id;
    int64_t expires_at; /* 0 for a free slot. */
    uint32_t id;
    uint32_t serial; /* 0 when no exchange cares. */
    uint8_t blocks;
};

/* Each urgency leaves some of the credit to those above it. */
static const struct {
    uint8_t link_priority;
    uint8_t percent_of_credit;
} classes[URGENCY_COUNT] = {
    [URGENCY_AT_ONCE] = {0, 100}, [URGENCY_SINGLE] = {1, 92}, [URGENCY_BULK] = {2, 85},
    [URGENCY_FIRST] = {2, 70},    [URGENCY_SPARE] = {3, 25},
};

void scheduler_init(struct scheduler *scheduler)
{
    *scheduler = (struct scheduler){0};
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++)
        TAILQ_INIT(&scheduler->queues[urgency]);
}

void scheduler_free(struct scheduler *scheduler)
{
    free(scheduler->jobs);
}

void scheduler_connect(struct scheduler *scheduler, struct peer *peer, uint32_t jobs, uint32_t blocks)
{
    free(scheduler->jobs);
    scheduler->jobs = peer ? xcalloc(JOB_SLOTS, sizeof *scheduler->jobs) : NULL;
    scheduler->peer = peer;
    scheduler->job_credit = (uint32_t)earlier(jobs, MAX_JOBS);
    scheduler->block_credit = blocks;
    scheduler->jobs_out = scheduler->blocks_out = 0;
}

void scheduler_enqueue(struct scheduler *scheduler, struct tag *tag, bool ahead)
{
    struct tag_queue *queue = &scheduler->queues[tag->exchange.urgency];
    if (tag->exchange.is_queued)
        return;
    tag->exchange.is_queued = true;
    if (ahead)
        TAILQ_INSERT_HEAD(queue, tag, scheduler_place);
    else
        TAILQ_INSERT_TAIL(queue, tag, scheduler_place);
}

void scheduler_withdraw(struct scheduler *scheduler, struct tag *tag)
{
    if (tag->exchange.is_queued)
        TAILQ_REMOVE(&scheduler->queues[tag->exchange.urgency], tag, scheduler_place);
    tag->exchange.is_queued = false;
}

static uint32_t blocks_for(size_t message_size)
{
    return (uint32_t)((message_size + BLOCK_BYTES - 1) / BLOCK_BYTES);
}

bool scheduler_has_credit(const struct scheduler *scheduler, enum urgency urgency, uint32_t jobs,
                          size_t message_size)
{
    /* A wired tag has too little credit to keep any back. */
    uint64_t percent = scheduler->job_credit < 16 ? 100 : classes[urgency].percent_of_credit;
    uint32_t blocks = blocks_for(message_size);
    return scheduler->peer && scheduler->jobs_out + jobs <= scheduler->job_credit * percent / 100 &&
           (blocks == 0 || scheduler->blocks_out + blocks <= scheduler->block_credit * percent / 100);
}

void scheduler_submit(struct scheduler *scheduler, struct link_job *job, enum urgency urgency,
                      const struct tag *tag, int64_t now)
{
    do
        job->id = ++scheduler->last_job_id & JOB_ID_MASK;
    while (scheduler->jobs[job->id % JOB_SLOTS].expires_at != 0);
    job->priority = classes[urgency].link_priority;

    struct job_slot *slot = &scheduler->jobs[job->id % JOB_SLOTS];
    *slot = (struct job_slot){.tag_id = tag ? tag->id : 0,
                              .expires_at = now + JOB_LIFETIME_MS,
                              .id = job->id,
                              .serial = tag ? tag->exchange.serial : 0,
                              .blocks = (uint8_t)blocks_for(job->message_size)};
    scheduler->jobs_out++;
    scheduler->blocks_out += slot->blocks;

    struct buffer *outbox = peer_outbox(scheduler->peer);
    size_t before = outbox->size;
    link_codec_add_job(outbox, job);
    scheduler->line_free_us = later(scheduler->line_free_us, now * 1000) +
                              (int64_t)(outbox->size - before) * LINE_NS_PER_BYTE / 1000;
}

void scheduler_cancel(struct scheduler *scheduler, uint32_t address)
{
    if (scheduler->peer)
        link_codec_add_cancel(peer_outbox(scheduler->peer), address);
}

void scheduler_job_ended(struct delivery *delivery, struct scheduler *scheduler, uint32_t id, bool delivered)
{
    struct job_slot *slot = &scheduler->jobs[id % JOB_SLOTS];
    if (slot->expires_at == 0 || slot->id != id)
        return;
    slot->expires_at = 0;
    scheduler->jobs_out--;
    scheduler->blocks_out -= slot->blocks;

    struct tag *tag = slot->serial ? tag_table_find(&delivery->tag_table, slot->tag_id) : NULL;
    if (tag && tag->exchange.serial == slot->serial) {
        exchange_job_ended(delivery, tag, slot->blocks == 0, delivered);
        tag_advance(delivery, tag);
    }
}

void scheduler_expire_jobs(struct delivery *delivery, struct scheduler *scheduler)
{
    for (size_t i = 0; scheduler->jobs_out > 0 && i < JOB_SLOTS; i++) {
        const struct job_slot *slot = &scheduler->jobs[i];
        if (slot->expires_at != 0 && slot->expires_at <= delivery->now.steady)
            scheduler_job_ended(delivery, scheduler, slot->id, false);
    }
}

int64_t scheduler_run(struct delivery *delivery, struct scheduler *scheduler)
{
    int64_t now = delivery->now.steady;
    for (enum urgency urgency = 0; urgency < URGENCY_COUNT; urgency++) {
        for (struct tag *tag; (tag = TAILQ_FIRST(&scheduler->queues[urgency]));) {
            if (!exchange_has_job(tag, now)) {
                scheduler_withdraw(scheduler, tag);
                tag_advance_soon(delivery, tag);
                continue;
            }
            if (!scheduler_has_credit(scheduler, urgency, 1, exchange_job_size(tag)))
                return INT64_MAX;
            int64_t line_free_at = scheduler->line_free_us / 1000;
            if (line_free_at > now + LINE_BACKLOG_MS && urgency != URGENCY_AT_ONCE)
                return line_free_at - LINE_BACKLOG_MS / 2;
            exchange_hand_over(delivery, tag);
        }
    }
    return INT64_MAX;
}
