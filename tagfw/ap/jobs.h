/* The jobs that an access point holds for the gateway, and the order among those for one tag: messages
 * go one after another and fail together, and a poll waits for them all. The caller owns the struct. */
#pragma once

#include "proto/air/frame.h"
#include "proto/link/message.h"

#define AP_JOBS 2048u
#define AP_BLOCKS 2048u
#define AP_BUCKETS 64u
/* A little less than the tag counts, since it started earlier. */
#define AP_AWAKE_SLOTS (AIR_AWAKE_SLOTS - 2u)

enum job_state {
    JOB_READY,
    JOB_BLOCKED, /* Waits for a message to the same tag. */
    JOB_ENDED,   /* Waits for room to report `result`. */
};

/* Slots are counted in 32 bits here, and compared by their signed difference. */
struct job {
    uint32_t id;
    uint32_t address;
    uint32_t expires;
    uint32_t awake_until; /* The last slot in which the tag may be listening out of turn. */
    uint16_t next;
    uint16_t first_block;
    uint16_t length; /* 0 for a poll. */
    uint8_t priority;
    uint8_t tries;
    uint8_t state;
    uint8_t result;
    uint8_t acknowledged; /* A bit for each fragment. */
    bool answered;        /* In the last slot that served it. */
};

/* Lists are of indices plus one, so that a zeroed struct is empty. */
struct jobs {
    struct job jobs[AP_JOBS];
    uint16_t buckets[AP_BUCKETS]; /* By address, oldest job first. */
    uint16_t free_job;
    uint16_t free_block;
    uint16_t free_block_count;
    uint16_t next_block[AP_BLOCKS];
    uint8_t blocks[AP_BLOCKS][LINK_BLOCK_BYTES];
};

void jobs_clear(struct jobs *jobs);

/* Takes a valid Send or Poll, from `slot` on. False when there is no room. */
bool jobs_add(struct jobs *jobs, const struct link_message *message, uint32_t slot);

/* Ends a job in `slot`, and lets the next one for that tag go, or fails it likewise. */
void jobs_end(struct jobs *jobs, struct job *job, enum link_result result, uint32_t slot);
void jobs_cancel(struct jobs *jobs, uint32_t address);

/* Calls `visit` for every job, last for those whose own slot `slot` may be. True from it frees the job,
 * which must have ended. */
void jobs_visit(struct jobs *jobs, uint32_t slot, bool (*visit)(void *context, struct job *job),
                void *context);

static inline bool job_is_poll(const struct job *job)
{
    return job->length == 0;
}

static inline unsigned job_fragment_count(const struct job *job)
{
    return (job->length + AIR_FRAGMENT_BYTES - 1) / AIR_FRAGMENT_BYTES;
}

static inline unsigned job_fragment_length(const struct job *job, unsigned index)
{
    unsigned left = job->length - index * AIR_FRAGMENT_BYTES;
    return left < AIR_FRAGMENT_BYTES ? left : AIR_FRAGMENT_BYTES;
}

uint8_t jobs_sequence(const struct jobs *jobs, const struct job *job);
size_t jobs_write_data(const struct jobs *jobs, const struct job *job, unsigned index,
                       uint8_t frame[AIR_MAX_FRAME_BYTES]);
