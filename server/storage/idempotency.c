#include "server/storage/idempotency.h"

#include "server/storage/db.h"
#include "server/storage/trusted_time.h"

json_t *storage_earlier_answer(struct db *db, const struct idempotent_request *request, bool *same_body)
{
    struct row *row =
        db_one(db, "SELECT answer, body_digest = ? FROM idempotency_keys WHERE author = ? AND key = ?",
               db_blob(request->body_digest, sizeof request->body_digest), db_text(request->author),
               db_text(request->key));
    if (!row)
        return NULL;
    *same_body = row_int(row, 1);
    return json_loads(row_text(row, 0), 0, NULL);
}

void storage_keep_answer(struct db *db, const struct idempotent_request *request, const json_t *answer,
                         int64_t now)
{
    char *text = json_dumps(answer, JSON_COMPACT);
    db_run(db, "INSERT INTO idempotency_keys VALUES (?, ?, ?, ?, ?)", db_text(request->author),
           db_text(request->key), db_blob(request->body_digest, sizeof request->body_digest), db_text(text),
           db_int(storage_age_start(db, now)));
    free(text);
}

bool storage_prune_answers(struct db *db, int64_t cutoff)
{
    return db_run(db,
                  "DELETE FROM idempotency_keys WHERE (author, key) IN "
                  "(SELECT author, key FROM idempotency_keys WHERE created_at < ? LIMIT ?)",
                  db_int(cutoff), db_int(PRUNE_BATCH)) == PRUNE_BATCH;
}
