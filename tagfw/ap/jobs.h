/* The jobs, Sends and Polls, that an access point holds for the gateway. It keeps the order among those for
 * one tag: messages go one after another and fail together, and a poll waits for them all. The caller owns
 * the struct, and calls jobs_clear before anything else. Messages are copied in. */
#pragma once

#include "proto/air/frame.h"
#include "proto/link/message.h"

/* The credit that the access point gives the gateway. The blocks take 128 KB, half of the nRF52840's RAM. */
#define AP_JOBS 2048u
#define AP_BLOCKS 2048u
/* The slots of a default cycle, so that the tags in one bucket share their own slot. */
#define AP_BUCKETS 64u
/* How long to treat a tag as awake. It is less than AIR_AWAKE_SLOTS because the tag started counting
 * earlier. */
#define AP_AWAKE_SLOTS (AIR_AWAKE_SLOTS - 2u)

enum job_state {
    JOB_READY,
    JOB_BLOCKED, /* Waits for a message to the same tag. */
    JOB_ENDED,   /* Waits for room in the outbox to report `result`. */
};

/* Slots are counted in 32 bits here, and compared by their signed difference. */
struct job {
    uint32_t id;
    uint32_t address;
    uint32_t expires;     /* The last slot of its lifetime. */
    uint32_t awake_until; /* Until this slot the tag may hear every beacon, not only its own. */
    uint16_t next;
    uint16_t first_block;
    uint16_t length; /* 0 for a poll. */
    uint8_t priority;
    uint8_t tries;        /* How many more of the tag's own slots to try in. */
    uint8_t state;        /* An enum job_state. */
    uint8_t result;       /* An enum link_result. */
    uint8_t acknowledged; /* A bit for each fragment. */
    bool answered;        /* In the last slot that served it. */
};

/* Jobs and blocks are in linked lists. A link is an index plus one, and 0 ends a list. */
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

/* Adds a Send or Poll that has passed peer_job_is_valid; `slot` is the present slot. False when there is no
 * room. */
bool jobs_add(struct jobs *jobs, const struct link_message *message, uint32_t slot);

/* Ends a job in `slot`, and makes the tag's next job ready. If a message failed, the tag's other messages
 * fail with it. */
void jobs_end(struct jobs *jobs, struct job *job, enum link_result result, uint32_t slot);
void jobs_cancel(struct jobs *jobs, uint32_t address);

/* Calls `visit` for every job, and frees those for which it returns true, which must have ended. The bucket
 * of the tags whose own slot is `slot` comes last, so exchanges that are under way are seen first. */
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

/* The `sequence` of the message's fragments and acks: its first byte. */
uint8_t jobs_sequence(const struct jobs *jobs, const struct job *job);
/* Writes the data frame for fragment `index`, and returns its length. */
size_t jobs_write_data(const struct jobs *jobs, const struct job *job, unsigned index,
                       uint8_t frame[AIR_MAX_FRAME_BYTES]);
