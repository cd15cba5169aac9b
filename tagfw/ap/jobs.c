#include "tagfw/ap/jobs.h"

#include <string.h>

#define LIFETIME_SLOTS (LINK_JOB_LIFETIME_S * 1000000u / AIR_SLOT_US)

static struct job *job_at(struct jobs *jobs, uint16_t link)
{
    return link ? &jobs->jobs[link - 1] : NULL;
}

static struct job *first_in_bucket(struct jobs *jobs, uint32_t address)
{
    return job_at(jobs, jobs->buckets[address % AP_BUCKETS]);
}

void jobs_clear(struct jobs *jobs)
{
    memset(jobs->buckets, 0, sizeof jobs->buckets);
    for (uint16_t i = 0; i < AP_JOBS; i++)
        jobs->jobs[i].next = i;
    for (uint16_t i = 0; i < AP_BLOCKS; i++)
        jobs->next_block[i] = i;
    jobs->free_job = AP_JOBS;
    jobs->free_block = jobs->free_block_count = AP_BLOCKS;
}

static uint16_t save_message(struct jobs *jobs, const uint8_t *bytes, size_t length)
{
    uint16_t first = jobs->free_block;
    for (size_t at = 0; at < length; at += LINK_BLOCK_BYTES) {
        size_t run = length - at < LINK_BLOCK_BYTES ? length - at : LINK_BLOCK_BYTES;
        memcpy(jobs->blocks[jobs->free_block - 1], bytes + at, run);
        jobs->free_block = jobs->next_block[jobs->free_block - 1];
        jobs->free_block_count--;
    }
    return first;
}

static void release_message(struct jobs *jobs, const struct job *job)
{
    uint16_t block = job->first_block;
    for (uint32_t left = link_blocks(job->length); left > 0; left--) {
        uint16_t next = jobs->next_block[block - 1];
        jobs->next_block[block - 1] = jobs->free_block;
        jobs->free_block = block;
        jobs->free_block_count++;
        block = next;
    }
}

static bool is_live_for(const struct job *job, uint32_t address)
{
    return job->address == address && job->state != JOB_ENDED;
}

/* Makes the tag's oldest message, or else its oldest poll, its only ready job, and gives that job. */
static struct job *put_in_order(struct jobs *jobs, uint32_t address)
{
    struct job *first = NULL;
    for (struct job *job = first_in_bucket(jobs, address); job; job = job_at(jobs, job->next)) {
        if (!is_live_for(job, address))
            continue;
        job->state = JOB_BLOCKED;
        if (!first || (job_is_poll(first) && !job_is_poll(job)))
            first = job;
    }
    if (first)
        first->state = JOB_READY;
    return first;
}

bool jobs_add(struct jobs *jobs, const struct link_message *message, uint32_t slot)
{
    uint16_t link = jobs->free_job;
    if (!link || link_blocks(message->length) > jobs->free_block_count)
        return false;
    struct job *job = job_at(jobs, link);
    jobs->free_job = job->next;
    uint32_t tries = message->job.tries;
    *job = (struct job){
        .id = message->job.job,
        .address = message->job.address,
        .expires = slot + LIFETIME_SLOTS,
        .awake_until = message->job.awake ? slot + AP_AWAKE_SLOTS : slot - 1,
        .first_block = save_message(jobs, message->bytes, message->length),
        .length = (uint16_t)message->length,
        .priority = (uint8_t)message->job.priority,
        .tries = tries > UINT8_MAX ? UINT8_MAX : (uint8_t)(tries ? tries : 1),
    };

    uint16_t *end = &jobs->buckets[job->address % AP_BUCKETS];
    for (struct job *older; (older = job_at(jobs, *end)); end = &older->next) {
        /* Jobs for one tag go in order, so the older ones inherit this job's priority if it is more
         * urgent. */
        if (older->address == job->address && older->priority > job->priority)
            older->priority = job->priority;
    }
    *end = link;
    put_in_order(jobs, job->address);
    return true;
}

static void end_all(struct jobs *jobs, uint32_t address, enum link_result result, bool polls_too)
{
    for (struct job *job = first_in_bucket(jobs, address); job; job = job_at(jobs, job->next)) {
        if (is_live_for(job, address) && (polls_too || !job_is_poll(job))) {
            job->state = JOB_ENDED;
            job->result = (uint8_t)result;
        }
    }
}

void jobs_end(struct jobs *jobs, struct job *job, enum link_result result, uint32_t slot)
{
    job->state = JOB_ENDED;
    job->result = (uint8_t)result;
    if (result != LINK_DELIVERED && !job_is_poll(job))
        end_all(jobs, job->address, result, false);
    struct job *next = put_in_order(jobs, job->address);
    if (next && result == LINK_DELIVERED && !job_is_poll(job))
        next->awake_until = slot + AP_AWAKE_SLOTS;
}

void jobs_cancel(struct jobs *jobs, uint32_t address)
{
    end_all(jobs, address, LINK_CANCELLED, true);
}

void jobs_visit(struct jobs *jobs, uint32_t slot, bool (*visit)(void *context, struct job *job),
                void *context)
{
    for (uint32_t i = 1; i <= AP_BUCKETS; i++) {
        uint16_t *link = &jobs->buckets[(slot + i) % AP_BUCKETS];
        for (struct job *job; (job = job_at(jobs, *link));) {
            if (!visit(context, job)) {
                link = &job->next;
                continue;
            }
            uint16_t freed = *link;
            *link = job->next;
            release_message(jobs, job);
            job->next = jobs->free_job;
            jobs->free_job = freed;
        }
    }
}

uint8_t jobs_sequence(const struct jobs *jobs, const struct job *job)
{
    return jobs->blocks[job->first_block - 1][0];
}

size_t jobs_write_data(const struct jobs *jobs, const struct job *job, unsigned index,
                       uint8_t frame[AIR_MAX_FRAME_BYTES])
{
    uint8_t bytes[AIR_FRAGMENT_BYTES];
    size_t length = job_fragment_length(job, index);
    size_t skip = index * AIR_FRAGMENT_BYTES;
    uint16_t block = job->first_block;
    for (; skip >= LINK_BLOCK_BYTES; skip -= LINK_BLOCK_BYTES)
        block = jobs->next_block[block - 1];
    for (size_t at = 0; at < length; skip = 0, block = jobs->next_block[block - 1]) {
        size_t run = length - at < LINK_BLOCK_BYTES - skip ? length - at : LINK_BLOCK_BYTES - skip;
        memcpy(bytes + at, jobs->blocks[block - 1] + skip, run);
        at += run;
    }
    return air_write_data(frame,
                          &(struct air_fragment){job->address, jobs_sequence(jobs, job), (uint8_t)index,
                                                 (uint8_t)job_fragment_count(job), bytes, (uint8_t)length});
}
