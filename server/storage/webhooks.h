/* Webhooks and their outbox, for jobs. A call is one event waiting to be posted to one webhook. The JSON
 * returned is the caller's. */
#pragma once

#include "server/storage/storage.h"

/* Returns its id. `events` is an array of event types. */
int64_t storage_add_webhook(struct db *db, const char *url, const json_t *events, const char *secret,
                            int64_t now);
void storage_delete_webhook(struct db *db, int64_t id);

/* Webhooks as the API shows them, without their secrets. One is NULL when there is no such id. */
json_t *storage_webhook(struct db *db, int64_t id);
json_t *storage_webhooks(struct db *db, int64_t after, const char *q, int limit, int64_t *total);

/* Queues an event for one webhook, whatever types it wants. */
void storage_queue_call(struct db *db, int64_t webhook, const char *type, const json_t *data);

/* The next calls of each webhook, `limit` at most for each, as
 * [{"id", "url", "secret", "is_retry", "calls": [{"id", "event_id", "body"}]}]. Calls that were refused are
 * given only when no others wait, and `is_retry` is then true. */
json_t *storage_waiting_calls(struct db *db, int limit);

/* Takes the call out of the outbox. The webhook's last error stays for as long as a refused call waits. */
void storage_call_delivered(struct db *db, int64_t webhook, int64_t call, int64_t now);
void storage_call_refused(struct db *db, int64_t call);
void storage_call_failed(struct db *db, int64_t webhook, const char *cause);

int64_t storage_count_waiting_calls(struct db *db);

struct late_webhook {
    int64_t id;
    int64_t oldest_call_at;
    const char *last_error; /* May be NULL. It lasts for the visit. */
};

/* Visits the webhooks whose oldest call was queued before `cutoff`. */
void storage_visit_late_webhooks(struct db *db, int64_t cutoff,
                                 void (*visit)(void *context, const struct late_webhook *webhook),
                                 void *context);

/* Deletes some of the calls that were queued before `cutoff`, and returns how many. */
int64_t storage_prune_calls(struct db *db, int64_t cutoff);
