/* A tag's exchange (see tag.h): sealing its commands, and what its jobs' ends and its status mean.
 * None of these steers the tag; the caller does. */
#pragma once

#include "server/delivery/tag.h"

void exchange_begin(struct delivery *delivery, struct tag *tag, enum operation_kind operation,
                    enum urgency urgency);

/* Calls it off if something more pressing has come, and little is lost. */
void exchange_give_way(struct delivery *delivery, struct tag *tag);

/* Calls it off, if there is one. What was sealed may still arrive. */
void exchange_cancel(struct tag *tag);

/* Queues it with the scheduler if it has a job ready, or else gives the time at which it will have. */
int64_t exchange_go_on(struct delivery *delivery, struct tag *tag);

/* For the scheduler: whether there is a job, at most how large its message is, and handing it over. */
bool exchange_has_job(const struct tag *tag, int64_t now);
size_t exchange_job_size(const struct tag *tag);
void exchange_hand_over(struct delivery *delivery, struct tag *tag);

void exchange_job_ended(struct delivery *delivery, struct tag *tag, bool is_poll, bool delivered);

/* The access point has dropped its jobs without a word. */
void exchange_jobs_lost(struct delivery *delivery, struct tag *tag);

/* For every status, once it is the tag's. */
void exchange_handle_status(struct delivery *delivery, struct tag *tag);
