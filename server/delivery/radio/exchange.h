/* Carries out a tag's operation as an exchange (see internal.h): turns it into jobs for the access point, and
 * follows those jobs and the tag's statuses until it has ended. It keeps `operation.progress` up to date. */
#pragma once

#include "server/delivery/radio/internal.h"

/* How long after a message a tag can be counted on to listen to every beacon. The link's delay comes off. */
#define AWAKE_MS (AIR_AWAKE_SLOTS * AIR_SLOT_US / 1000 - 75)

/* These three are as start_operation, continue_operation and cancel_operation in transport.h. */
void exchange_begin(struct radio *radio, struct radio_tag *remote);
int64_t exchange_continue(struct radio_tag *remote, int64_t now);
void exchange_cancel(struct radio_tag *remote);

/* Sends jobs for the tags in the access point's queue. Gives the time at which its line takes more, or
 * INT64_MAX when the queue is empty or waits for credit. */
int64_t exchange_send_jobs(struct radio *radio, struct access_point *access_point, struct moment now);

/* A job has been closed. This does nothing if its exchange has ended meanwhile. */
void exchange_handle_job_end(struct radio *radio, struct job_owner owner, bool delivered, struct moment now);

/* The access point has dropped all its jobs, and no Done will come for them. */
void exchange_handle_lost_jobs(struct radio *radio, struct radio_tag *remote);

/* Call it for every status, once that is in the tag's `contact`. */
void exchange_handle_status(struct radio_tag *remote);
