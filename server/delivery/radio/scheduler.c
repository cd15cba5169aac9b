#include "server/delivery/radio/scheduler.h"

#include "proto/link/framing.h"
#include "server/base/instant.h"

#include <assert.h>

enum {
    /* Caps the credit that a peer claims, and with it the table's memory. */
    MAX_JOBS = 2048,
    /* Twice the jobs, so that a free place is never far off and an id is not soon used again. */
    TABLE_SIZE = 2 * MAX_JOBS,
    /* Ids stay within three bytes on the link, which carries seven bits in each. */
    JOB_ID_MASK = (1 << 21) - 1,
    /* A peer with less credit, such as a wired tag, has too little to keep any back. */
    MIN_CREDIT_TO_RESERVE = 16,
    /* The line is kept this far ahead: more than a slot, so that the access point never runs out of work. */
    LINE_BACKLOG_MS = 40,
};

/* The access point ends each job within its lifetime. The rest is for the Done to arrive. */
#define JOB_TIMEOUT_MS ((LINK_JOB_LIFETIME_S + LINK_SILENCE_S) * SECOND_MS)

/* Ten bits a byte, and a twentieth of the line left for heartbeats and error. */
#define LINE_NS_PER_BYTE (INT64_C(10500000000) / LINK_BAUD)

struct open_job {
    struct job_owner owner;
    int64_t expires_at; /* 0 for a free place. */
    uint32_t id;
    uint8_t blocks;
};

/* Each urgency leaves some of the credit to those above it, so that they never wait for room. */
static const struct {
    uint8_t link_priority;
    uint8_t percent_of_credit;
} classes[URGENCY_COUNT] = {
    [URGENCY_AT_ONCE] = {0, 100},    [URGENCY_SINGLE] = {1, 92}, [URGENCY_BULK] = {2, 85},
    [URGENCY_NEW_PICTURE] = {2, 70}, [URGENCY_SPARE] = {3, 25},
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
    scheduler->jobs = peer ? xcalloc(TABLE_SIZE, sizeof *scheduler->jobs) : NULL;
    scheduler->peer = peer;
    scheduler->job_credit = (uint32_t)earlier(jobs, MAX_JOBS);
    scheduler->block_credit = blocks;
    scheduler->jobs_out = scheduler->blocks_out = 0;
}

void scheduler_withdraw(struct scheduler *scheduler, struct scheduler_entry *entry)
{
    if (entry->is_queued)
        TAILQ_REMOVE(&scheduler->queues[entry->urgency], entry, place);
    entry->is_queued = false;
}

void scheduler_enqueue(struct scheduler *scheduler, struct scheduler_entry *entry, enum urgency urgency,
                       bool at_front)
{
    if (entry->is_queued && entry->urgency == urgency)
        return;
    scheduler_withdraw(scheduler, entry);
    entry->is_queued = true;
    entry->urgency = urgency;
    if (at_front)
        TAILQ_INSERT_HEAD(&scheduler->queues[urgency], entry, place);
    else
        TAILQ_INSERT_TAIL(&scheduler->queues[urgency], entry, place);
}

struct scheduler_entry *scheduler_first(const struct scheduler *scheduler)
{
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++)
        if (!TAILQ_EMPTY(&scheduler->queues[urgency]))
            return TAILQ_FIRST(&scheduler->queues[urgency]);
    return NULL;
}

bool scheduler_has_credit(const struct scheduler *scheduler, enum urgency urgency, uint32_t jobs,
                          size_t message_size)
{
    uint64_t percent =
        scheduler->job_credit < MIN_CREDIT_TO_RESERVE ? 100 : classes[urgency].percent_of_credit;
    uint32_t blocks = link_blocks(message_size);
    return scheduler->peer && scheduler->jobs_out + jobs <= scheduler->job_credit * percent / 100 &&
           (blocks == 0 || scheduler->blocks_out + blocks <= scheduler->block_credit * percent / 100);
}

int64_t scheduler_line_ready_at(const struct scheduler *scheduler, enum urgency urgency, int64_t now)
{
    int64_t free_at = scheduler->line_free_us / 1000;
    /* Waiting until half of the backlog has gone lets the next turn send many jobs at once. */
    return free_at > now + LINE_BACKLOG_MS && urgency != URGENCY_AT_ONCE ? free_at - LINE_BACKLOG_MS / 2
                                                                         : now;
}

void scheduler_submit(struct scheduler *scheduler, struct link_job *job, enum urgency urgency,
                      struct job_owner owner, int64_t now)
{
    assert(scheduler_has_credit(scheduler, URGENCY_AT_ONCE, 1, job->message_size));
    do
        job->id = ++scheduler->last_job_id & JOB_ID_MASK;
    while (scheduler->jobs[job->id % TABLE_SIZE].expires_at != 0);
    job->priority = classes[urgency].link_priority;

    struct open_job *open = &scheduler->jobs[job->id % TABLE_SIZE];
    *open = (struct open_job){owner, now + JOB_TIMEOUT_MS, job->id, (uint8_t)link_blocks(job->message_size)};
    scheduler->jobs_out++;
    scheduler->blocks_out += open->blocks;

    struct buffer *outbox = links_peer_outbox(scheduler->peer);
    size_t before = outbox->size;
    link_codec_add_job(outbox, job);
    scheduler->line_free_us = later(scheduler->line_free_us, now * 1000) +
                              (int64_t)(outbox->size - before) * LINE_NS_PER_BYTE / 1000;
}

void scheduler_cancel(struct scheduler *scheduler, uint32_t address)
{
    if (scheduler->peer)
        link_codec_add_cancel(links_peer_outbox(scheduler->peer), address);
}

bool scheduler_close_job(struct scheduler *scheduler, uint32_t id, struct job_owner *owner)
{
    struct open_job *open = &scheduler->jobs[id % TABLE_SIZE];
    if (open->expires_at == 0 || open->id != id)
        return false;
    assert(scheduler->jobs_out > 0 && scheduler->blocks_out >= open->blocks);
    open->expires_at = 0;
    scheduler->jobs_out--;
    scheduler->blocks_out -= open->blocks;
    *owner = open->owner;
    return true;
}

bool scheduler_close_expired_job(struct scheduler *scheduler, int64_t now, size_t *cursor,
                                 struct job_owner *owner)
{
    for (; scheduler->jobs_out > 0 && *cursor < TABLE_SIZE; ++*cursor) {
        const struct open_job *open = &scheduler->jobs[*cursor];
        if (open->expires_at != 0 && open->expires_at <= now)
            return scheduler_close_job(scheduler, open->id, owner);
    }
    return false;
}
