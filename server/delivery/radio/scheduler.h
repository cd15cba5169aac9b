/* The queue in front of one access point. A job is one message or one poll for a tag. Tags get their turn by
 * urgency, within the room that the access point has for jobs (its credit), and no faster than its serial
 * line carries them. The backlog therefore stays in the gateway, where an urgent job can overtake it.
 * Times are on the steady clock. */
#pragma once

#include "server/delivery/tag.h"
#include "server/link/links.h"

/* A tag's place in the queue. It is the caller's, and must be withdrawn before it is freed. */
struct scheduler_entry {
    bool is_queued;
    enum urgency urgency;
    TAILQ_ENTRY(scheduler_entry) place;
};

/* Whose job it is. All zero for one whose end nobody waits for. */
struct job_owner {
    uint64_t tag_id;
    uint32_t exchange; /* Its serial number. */
    bool is_poll;
};

struct scheduler {
    struct peer *peer; /* NULL while the access point is not connected. */
    TAILQ_HEAD(, scheduler_entry) queues[URGENCY_COUNT];

    struct open_job *jobs; /* Those that the access point has, each at its id modulo the table's size. */
    uint32_t last_job_id;
    uint32_t job_credit;
    uint32_t block_credit; /* Messages take up blocks of the access point's memory. */
    uint32_t jobs_out;
    uint32_t blocks_out;
    int64_t line_free_us; /* When the line will have carried all that was written. */
};

/* The struct must not be moved afterwards. */
void scheduler_init(struct scheduler *scheduler);
void scheduler_free(struct scheduler *scheduler);

/* Forgets every open job, and keeps the queue. `peer` may be NULL. */
void scheduler_connect(struct scheduler *scheduler, struct peer *peer, uint32_t jobs, uint32_t blocks);

/* An entry that is already queued with this urgency keeps its place. */
void scheduler_enqueue(struct scheduler *scheduler, struct scheduler_entry *entry, enum urgency urgency,
                       bool at_front);
void scheduler_withdraw(struct scheduler *scheduler, struct scheduler_entry *entry);

/* The entry whose turn it is, or NULL. It stays in the queue. */
struct scheduler_entry *scheduler_first(const struct scheduler *scheduler);

/* Whether the access point has room for so many jobs, with so many bytes of message in all. */
bool scheduler_has_credit(const struct scheduler *scheduler, enum urgency urgency, uint32_t jobs,
                          size_t message_size);

/* When the line takes a job of this urgency: `now`, or later if it has a backlog. */
int64_t scheduler_line_ready_at(const struct scheduler *scheduler, enum urgency urgency, int64_t now);

/* Gives the job its id and priority, and adds it to the peer's outbox. There must be credit for it. */
void scheduler_submit(struct scheduler *scheduler, struct link_job *job, enum urgency urgency,
                      struct job_owner owner, int64_t now);

/* Asks the access point to give up its jobs for an address. Each still ends with a Done. */
void scheduler_cancel(struct scheduler *scheduler, uint32_t address);

/* Closes a job and frees its credit. False when no such job is open. */
bool scheduler_close_job(struct scheduler *scheduler, uint32_t id, struct job_owner *owner);

/* The same for each job in turn whose Done must have been lost on the line. Start with *cursor at 0. */
bool scheduler_close_expired_job(struct scheduler *scheduler, int64_t now, size_t *cursor,
                                 struct job_owner *owner);
