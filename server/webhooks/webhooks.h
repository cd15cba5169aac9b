/* Sends the webhook calls that wait in the database's outbox (see storage_emit()), and retries those that
 * fail. A call may arrive more than once. Call these from the loop's thread, except for webhooks_prune(). */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

struct webhooks;

/* The events that a webhook can ask for, ending with NULL. */
extern const char *const webhook_event_types[];

enum {
    /* A webhook that asks for none gets this many, from the first. The later ones are newer than some
     * receivers, which might take them for one that they know. */
    WEBHOOK_DEFAULT_EVENTS = 3
};

/* The arguments are borrowed until webhooks_destroy(). */
struct webhooks *webhooks_start(uv_loop_t *loop, struct storage *storage, struct events *events,
                                struct error *error);

/* Stop it, run the loop until it has nothing left to do, and then destroy it. Calls that were not delivered
 * stay in the outbox for the next start. */
void webhooks_stop(struct webhooks *webhooks);
void webhooks_destroy(struct webhooks *webhooks);

/* Tries the webhook's calls now, however often they have failed. */
void webhooks_retry(struct webhooks *webhooks, int64_t id);

/* Call it once the webhook is deleted. It breaks off a call that is under way, and begins no other. */
void webhooks_forget(struct webhooks *webhooks, int64_t id);

void webhooks_metrics(const struct webhooks *webhooks, struct buffer *out);

/* For a write job: deletes some calls that have failed for a week. Returns whether there were any. */
bool webhooks_prune(struct db *db);
