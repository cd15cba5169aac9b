#include "server/storage/firmware.h"

#include "server/base/clock.h"
#include "server/storage/db.h"

#define SELECT_IMAGES                                                                                        \
    "SELECT id, board, version, length(bytes) AS size, sha256 AS \"sha256:hex\", signer AS key,"             \
    " created_at AS \"created_at:instant\", created_by FROM firmware_images"

#define WHERE_BOARD " WHERE instr(board, lower(coalesce(?, '')))"

#define COUNT_TAGS "(SELECT count(*) FROM firmware_rollout_tags WHERE rollout = r.id"

#define SELECT_ROLLOUTS                                                                                      \
    "SELECT r.id, image, board, version, state, reason, first, " COUNT_TAGS ") AS total, " COUNT_TAGS        \
    " AND state = 'installed') AS installed, " COUNT_TAGS " AND state = 'failed') AS failed, " COUNT_TAGS    \
    " AND state = 'waiting') AS waiting,"                                                                    \
    " (SELECT json_group_array(json_object('tag', printf('%016x', tag), 'reason', reason))"                  \
    "  FROM firmware_rollout_tags WHERE rollout = r.id AND state = 'failed') AS \"failures:json\","          \
    " r.created_at AS \"created_at:instant\", r.created_by"                                                  \
    " FROM firmware_rollouts r JOIN firmware_images i ON i.id = image"

static json_t *one_or_null(struct row *row)
{
    return row ? row_json(row) : NULL;
}

int64_t storage_add_image(struct db *db, const struct stored_image *image, int64_t now, const char *author)
{
    db_run(db,
           "INSERT INTO firmware_images (board, version, sha256, signer, created_at, created_by, bytes)"
           " VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
           db_text(image->board), db_int(image->version), db_blob(image->sha256, 32), db_text(image->signer),
           db_int(now), db_text(author), db_blob(image->bytes, image->size));
    return db_number(db, "SELECT id FROM firmware_images WHERE sha256 = ?", db_blob(image->sha256, 32));
}

json_t *storage_image(struct db *db, int64_t id)
{
    return one_or_null(db_one(db, SELECT_IMAGES " WHERE id = ?", db_int(id)));
}

bool storage_image_bytes(struct db *db, int64_t id, struct buffer *bytes)
{
    struct row *row = db_one(db, "SELECT bytes FROM firmware_images WHERE id = ?", db_int(id));
    if (!row)
        return false;
    size_t size;
    const void *data = row_blob(row, 0, &size);
    buffer_add(bytes, data, size);
    return true;
}

void storage_delete_image(struct db *db, int64_t id)
{
    db_run(db, "DELETE FROM firmware_images WHERE id = ?", db_int(id));
}

json_t *storage_images(struct db *db, int64_t before, const char *q, int limit, int64_t *total)
{
    *total = db_number(db, "SELECT count(*) FROM firmware_images" WHERE_BOARD, db_text(q));
    return rows_json(db_query(db, SELECT_IMAGES WHERE_BOARD " AND id < ? ORDER BY id DESC LIMIT ?",
                              db_text(q), db_int(before), db_int(limit)));
}

json_t *storage_rollouts(struct db *db, int64_t before, const char *q, int limit, int64_t *total)
{
    *total = db_number(
        db, "SELECT count(*) FROM firmware_rollouts JOIN firmware_images i ON i.id = image" WHERE_BOARD,
        db_text(q));
    return rows_json(db_query(db, SELECT_ROLLOUTS WHERE_BOARD " AND r.id < ? ORDER BY r.id DESC LIMIT ?",
                              db_text(q), db_int(before), db_int(limit)));
}

int64_t storage_add_rollout(struct db *db, int64_t image, int64_t first, const uint64_t *tags, size_t count,
                            int64_t now, const char *author)
{
    db_run(db,
           "INSERT INTO firmware_rollouts (image, state, first, created_at, created_by)"
           " VALUES (?, 'running', ?, ?, ?)",
           db_int(image), db_int(first), db_int(now), db_text(author));
    int64_t id = db_last_id(db);
    for (size_t i = 0; i < count; i++)
        db_run(db,
               "INSERT OR IGNORE INTO firmware_rollout_tags (rollout, tag, state) VALUES (?, ?, 'waiting')",
               db_int(id), db_int((int64_t)tags[i]));
    return id;
}

json_t *storage_rollout(struct db *db, int64_t id)
{
    return one_or_null(db_one(db, SELECT_ROLLOUTS " WHERE r.id = ?", db_int(id)));
}

int64_t storage_running_rollout_like(struct db *db, int64_t image)
{
    return db_number(db,
                     "SELECT r.id FROM firmware_rollouts r JOIN firmware_images i ON i.id = image"
                     " WHERE state = 'running' AND board = (SELECT board FROM firmware_images WHERE id = ?)",
                     db_int(image));
}

bool storage_image_is_rolling_out(struct db *db, int64_t image)
{
    return db_number(db, "SELECT 1 FROM firmware_rollouts WHERE state = 'running' AND image = ?",
                     db_int(image));
}

int64_t storage_next_running_rollout(struct db *db, int64_t after)
{
    return db_number(db, "SELECT min(id) FROM firmware_rollouts WHERE state = 'running' AND id > ?",
                     db_int(after));
}

void storage_set_rollout_state(struct db *db, int64_t id, const char *state, const char *reason)
{
    db_run(db,
           "UPDATE firmware_rollouts SET state = ?, reason = ?, has_failed = 0, changed_at = ? WHERE id = ?",
           db_text(state), db_text(reason), db_int(clock_now()), db_int(id));
}

void storage_fail_rollout(struct db *db, int64_t id, const char *reason)
{
    storage_set_rollout_state(db, id, "stopped", reason);
    db_run(db, "UPDATE firmware_rollouts SET has_failed = 1 WHERE id = ?", db_int(id));
}

void storage_visit_halted_rollouts(struct db *db, int64_t cutoff,
                                   void (*visit)(void *context, const struct halted_rollout *rollout),
                                   void *context)
{
    struct row *row =
        db_query(db,
                 "SELECT r.id, board, version, reason, coalesce(changed_at, r.created_at) AS changed,"
                 " CASE WHEN state = 'running' THEN " COUNT_TAGS " AND state = 'waiting') END"
                 " FROM firmware_rollouts r JOIN firmware_images i ON i.id = image"
                 " WHERE (state = 'running' AND changed < ?) OR (has_failed AND NOT EXISTS"
                 " (SELECT 1 FROM firmware_rollouts later JOIN firmware_images j ON j.id = later.image"
                 " WHERE later.id > r.id AND j.board = i.board))",
                 db_int(cutoff));
    while (db_next(row))
        visit(context, &(struct halted_rollout){.id = row_int(row, 0),
                                                .board = row_text(row, 1),
                                                .version = (uint32_t)row_int(row, 2),
                                                .failure = row_text(row, 3),
                                                .changed_at = row_int(row, 4),
                                                .waiting = row_int(row, 5)});
}

void storage_visit_waiting_tags(struct db *db, int64_t rollout,
                                void (*visit)(void *context, uint64_t tag, bool is_in_transfer),
                                void *context)
{
    struct row *row = db_query(db,
                               "SELECT tag, tag IN (SELECT tag FROM firmware_transfers WHERE rollout = ?1)"
                               " FROM firmware_rollout_tags WHERE rollout = ?1 AND state = 'waiting'",
                               db_int(rollout));
    while (db_next(row))
        visit(context, (uint64_t)row_int(row, 0), row_int(row, 1));
}

void storage_set_rollout_transfers(struct db *db, int64_t rollout, const uint64_t *tags, size_t count)
{
    db_run(db, "DELETE FROM firmware_transfers WHERE rollout = ?", db_int(rollout));
    for (size_t i = 0; i < count; i++)
        db_run(db, "INSERT INTO firmware_transfers SELECT id, ? FROM firmware_rollouts WHERE id = ?",
               db_int((int64_t)tags[i]), db_int(rollout));
}

void storage_finish_rollout_tag(struct db *db, int64_t rollout, uint64_t tag, const char *failure)
{
    db_run(db, "UPDATE firmware_rollout_tags SET state = ?, reason = ? WHERE rollout = ? AND tag = ?",
           db_text(failure ? "failed" : "installed"), db_text(failure), db_int(rollout),
           db_int((int64_t)tag));
    db_run(db, "UPDATE firmware_rollouts SET changed_at = ? WHERE id = ?", db_int(clock_now()),
           db_int(rollout));
}

void storage_drop_rollout_tag(struct db *db, int64_t rollout, uint64_t tag)
{
    db_run(db, "DELETE FROM firmware_rollout_tags WHERE rollout = ? AND tag = ?", db_int(rollout),
           db_int((int64_t)tag));
}
