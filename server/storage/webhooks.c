#include "server/storage/webhooks.h"

#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/base/instant.h"
#include "server/crypto/crypto.h"
#include "server/storage/connection.h"
#include "server/storage/trusted_time.h"

#define SELECT_WEBHOOKS                                                                                      \
    "SELECT id, url, events AS \"events:json\", created_at AS \"created_at:instant\","                       \
    " (SELECT count(*) FROM webhook_outbox WHERE webhook_id = webhooks.id) AS pending,"                      \
    " last_delivered_at AS \"last_delivered_at:instant\", last_error FROM webhooks "

int64_t storage_add_webhook(struct db *db, const char *url, const json_t *events, const char *secret,
                            int64_t now)
{
    char *types = json_dumps(events, JSON_COMPACT);
    db_run(db, "INSERT INTO webhooks (url, events, secret, created_at) VALUES (?, ?, ?, ?)", db_text(url),
           db_text(types), db_text(secret), db_int(now));
    free(types);
    return db_last_id(db);
}

void storage_delete_webhook(struct db *db, int64_t id)
{
    db_run(db, "DELETE FROM webhooks WHERE id = ?", db_int(id));
}

json_t *storage_webhook(struct db *db, int64_t id)
{
    struct row *row = db_one(db, SELECT_WEBHOOKS "WHERE id = ?", db_int(id));
    return row ? row_json(row) : NULL;
}

json_t *storage_webhooks(struct db *db, int64_t after, const char *q, int limit, int64_t *total)
{
    *total = db_number(db, "SELECT count(*) FROM webhooks WHERE ?1 IS NULL OR instr(lower(url), lower(?1))",
                       db_text(q));
    return rows_json(db_query(
        db,
        SELECT_WEBHOOKS "WHERE id > ?1 AND (?2 IS NULL OR instr(lower(url), lower(?2))) ORDER BY id LIMIT ?3",
        db_int(after), db_text(q), db_int(limit)));
}

void storage_queue_call(struct db *db, int64_t webhook, const char *type, const json_t *data)
{
    /* Random, not the row's number, so that a restored backup gives no new event an old id. */
    uint8_t random[16];
    char id[2 * sizeof random + 1];
    crypto_random(random, sizeof random);
    hex_encode(id, random, sizeof random);

    int64_t now = clock_now();
    json_t *event =
        json_pack("{s:s, s:s, s:o, s:O}", "id", id, "type", type, "at", instant_json(now), "data", data);
    char *body = json_dumps(event, JSON_COMPACT);
    db_run(db, "INSERT INTO webhook_outbox (webhook_id, event_id, body, created_at) VALUES (?, ?, ?, ?)",
           db_int(webhook), db_text(id), db_text(body), db_int(storage_age_start(db, now)));
    free(body);
    json_decref(event);
}

void storage_emit(struct db *db, const char *type, json_t *data)
{
    struct row *row =
        db_query(db, "SELECT webhooks.id FROM webhooks, json_each(webhooks.events) WHERE json_each.value = ?",
                 db_text(type));
    while (db_next(row))
        storage_queue_call(db, row_int(row, 0), type, data);
    if (!db->emitted)
        db->emitted = json_array();
    json_array_append_new(db->emitted, json_pack("[s, o]", type, data));
}

json_t *storage_waiting_calls(struct db *db, int limit)
{
    json_t *webhooks = json_array();
    struct row *row = db_query(db, "SELECT id, url, secret FROM webhooks WHERE EXISTS"
                                   " (SELECT 1 FROM webhook_outbox WHERE webhook_id = webhooks.id)");
    while (db_next(row)) {
        json_t *webhook = row_json(row);
        int64_t id = row_int(row, 0);
        bool is_retry =
            db_number(db, "SELECT min(refusals) FROM webhook_outbox WHERE webhook_id = ?", db_int(id));
        struct row *calls = db_query(db,
                                     "SELECT id, event_id, body FROM webhook_outbox"
                                     " WHERE webhook_id = ? AND refusals <= ? ORDER BY refusals, id LIMIT ?",
                                     db_int(id), db_int(is_retry ? INT64_MAX : 0), db_int(limit));
        json_object_set_new(webhook, "is_retry", json_boolean(is_retry));
        json_object_set_new(webhook, "calls", rows_json(calls));
        json_array_append_new(webhooks, webhook);
    }
    return webhooks;
}

void storage_call_delivered(struct db *db, int64_t webhook, int64_t call, int64_t now)
{
    db_run(db, "DELETE FROM webhook_outbox WHERE id = ?", db_int(call));
    db_run(db,
           "UPDATE webhooks SET last_delivered_at = ?1, last_error = CASE WHEN EXISTS"
           " (SELECT 1 FROM webhook_outbox WHERE webhook_id = ?2 AND refusals > 0) THEN last_error END"
           " WHERE id = ?2",
           db_int(now), db_int(webhook));
}

void storage_call_failed(struct db *db, int64_t webhook, const char *cause)
{
    db_run(db, "UPDATE webhooks SET last_error = ? WHERE id = ?", db_text(cause), db_int(webhook));
}

void storage_call_refused(struct db *db, int64_t call)
{
    db_run(db, "UPDATE webhook_outbox SET refusals = refusals + 1 WHERE id = ?", db_int(call));
}

int64_t storage_count_waiting_calls(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM webhook_outbox");
}

void storage_visit_late_webhooks(struct db *db, int64_t cutoff,
                                 void (*visit)(void *context, const struct late_webhook *webhook),
                                 void *context)
{
    struct row *row =
        db_query(db,
                 "SELECT id, (SELECT created_at FROM webhook_outbox WHERE webhook_id = webhooks.id"
                 " ORDER BY id LIMIT 1) AS oldest, last_error FROM webhooks WHERE oldest < ?",
                 db_int(cutoff));
    while (db_next(row))
        visit(context, &(struct late_webhook){row_int(row, 0), row_int(row, 1), row_text(row, 2)});
}

int64_t storage_prune_calls(struct db *db, int64_t cutoff)
{
    return db_run(db,
                  "DELETE FROM webhook_outbox WHERE id IN"
                  " (SELECT id FROM webhook_outbox WHERE created_at < ? LIMIT ?)",
                  db_int(cutoff), db_int(PRUNE_BATCH));
}
