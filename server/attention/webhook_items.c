/* Webhooks whose calls do not get through. */
#include "server/attention/sources.h"
#include "server/storage/webhooks.h"

#include <inttypes.h>
#include <stdio.h>

/* Longer than a receiver needs to restart. Going by the oldest call, and not by the last answer, keeps a
 * receiver that works now and then from coming and going. */
#define LONGEST_WAIT_MS (10 * MINUTE_MS)

static void add_item(void *context, const struct late_webhook *webhook)
{
    struct attention_pass *pass = context;
    char id[24];
    snprintf(id, sizeof id, "%" PRId64, webhook->id);
    struct attention_item *item =
        attention_add(pass->list, ATTENTION_WEBHOOK, id, "Calls to webhook %s do not get through. %s.", id,
                      webhook->last_error ? webhook->last_error : "Its receiver is slow");
    item->since = webhook->oldest_call_at;
    item->wait_ms = 3 * SECOND_MS; /* After an outage of the gateway, the calls are made by then. */
}

static void add_items(struct attention_pass *pass, struct db *db)
{
    storage_visit_late_webhooks(db, pass->now - LONGEST_WAIT_MS, add_item, pass);
}

const struct attention_source webhook_source = {.in_read_job = add_items};
