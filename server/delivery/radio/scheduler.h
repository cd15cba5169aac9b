/* Decides which jobs an access point gets next: by urgency, within its credit, and no faster than its
 * serial line takes them, so that an urgent job never waits behind a backlog. */
#pragma once

#include "server/delivery/tag.h"
#include "server/link/links.h"

struct job_slot;

struct scheduler {
    struct peer *peer; /* NULL while the access point is not connected. */
    struct tag_queue queues[URGENCY_COUNT];
    size_t exchanges;

    struct job_slot *jobs;
    uint32_t last_job_id;
    uint32_t job_credit;
    uint32_t block_credit;
    uint32_t jobs_out;
    uint32_t blocks_out;
    int64_t line_free_us; /* When the line will have carried all that was written, on the steady clock. */
};

void scheduler_init(struct scheduler *scheduler);
void scheduler_free(struct scheduler *scheduler);

/* Forgets every job that is out. `peer` may be NULL. */
void scheduler_connect(struct scheduler *scheduler, struct peer *peer, uint32_t jobs, uint32_t blocks);

/* Both do nothing if the tag is already so. */
void scheduler_enqueue(struct scheduler *scheduler, struct tag *tag, bool ahead);
void scheduler_withdraw(struct scheduler *scheduler, struct tag *tag);

bool scheduler_has_credit(const struct scheduler *scheduler, enum urgency urgency, uint32_t jobs,
                          size_t message_size);

/* Fills in the job's id and priority. Its end goes to the exchange of `tag`, unless that is NULL. */
void scheduler_submit(struct scheduler *scheduler, struct link_job *job, enum urgency urgency,
                      const struct tag *tag, int64_t now);
void scheduler_cancel(struct scheduler *scheduler, uint32_t address);

void scheduler_job_ended(struct delivery *delivery, struct scheduler *scheduler, uint32_t id, bool delivered);

/* Ends the jobs whose Done must have been lost on the line. */
void scheduler_expire_jobs(struct delivery *delivery, struct scheduler *scheduler);

/* Hands over what it can. Gives the time at which the line will take more, or INT64_MAX. */
int64_t scheduler_run(struct delivery *delivery, struct scheduler *scheduler);
