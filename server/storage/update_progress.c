#include "server/storage/update_progress.h"

#include "server/base/instant.h"
#include "server/storage/db.h"

/* The labels of the scheduled parts of update `id`, for a FROM clause. */
#define SCHEDULED_LABELS(id)                                                                                 \
    "update_schedule JOIN tags USING (sku) WHERE update_id = " id                                            \
    " AND NOT EXISTS (SELECT 1 FROM update_labels WHERE update_id = " id                                     \
    " AND tag_id = tags.id AND outcome = 'pending')"

json_t *storage_update_progress(struct db *db, int64_t id, int64_t now, int max_skus)
{
    struct row *row = db_one(
        db,
        "SELECT id, kind, actor, created_at AS \"created_at:instant\","
        " (SELECT min(due_at) FROM update_schedule WHERE update_id = ?1) AS \"due_at:instant\","
        " iif(pending + scheduled = 0 AND NOT updates.withdrawn, coalesce(done_at, ?2), NULL) AS "
        "\"done_at:instant\","
        " pending + shown + superseded + coming - shown_before - superseded_before AS total,"
        " shown - shown_before AS shown, superseded - superseded_before AS superseded,"
        " pending + coming AS pending, pending + scheduled = 0 AND NOT updates.withdrawn AS \"done:bool\","
        " updates.withdrawn AS \"withdrawn:bool\""
        /* A label that has shown one part of the update is pending again if another is to come. */
        " FROM updates, (SELECT count(*) AS coming, count(*) FILTER (WHERE outcome = 'shown') AS "
        "shown_before,"
        " count(*) FILTER (WHERE outcome = 'superseded') AS superseded_before"
        " FROM (SELECT DISTINCT tags.id FROM " SCHEDULED_LABELS(
            "?1") ")"
                  " LEFT JOIN update_labels ON update_id = ?1 AND tag_id = id) WHERE id = ?1",
        db_int(id), db_int(now));
    if (!row)
        return NULL;
    json_t *update = row_json(row);
    json_object_set_new(update, "withdrawn_skus",
                        rows_texts(db_query(db, "SELECT sku FROM withdrawn_skus WHERE update_id = ? LIMIT ?",
                                            db_int(id), db_int(max_skus))));
    return update;
}

#define MATCHES "(?1 IS NULL OR instr(kind, ?1) OR instr(actor, ?1))"
#define RUNNING                                                                                              \
    "updates INDEXED BY updates_unannounced WHERE done_at IS NULL AND iif(withdrawn, 0, pending + "          \
    "scheduled) > 0 AND "
/* ?2 is the filter. */
#define OTHERS                                                                                               \
    "updates WHERE CASE ?2 WHEN 0 THEN 1 WHEN 2 THEN pending + scheduled = 0 AND NOT withdrawn ELSE "        \
    "withdrawn END AND "
_Static_assert(UPDATES_ALL == 0 && UPDATES_DONE == 2, "OTHERS has these numbers");

json_t *storage_updates(struct db *db, enum update_filter filter, const char *text, int64_t before, int limit,
                        int64_t now)
{
    json_t *updates = json_array();
    struct row *row = db_query(
        db,
        filter == UPDATES_RUNNING ? "SELECT id FROM " RUNNING MATCHES " AND id < ?3 ORDER BY id DESC LIMIT ?4"
                                  : "SELECT id FROM " OTHERS MATCHES " AND id < ?3 ORDER BY id DESC LIMIT ?4",
        db_text(text), db_int(filter), db_int(before), db_int(limit));
    while (db_next(row))
        json_array_append_new(updates, storage_update_progress(db, row_int(row, 0), now, SKUS_IN_SUMMARY));
    return updates;
}

int64_t storage_update_count(struct db *db, enum update_filter filter, const char *text)
{
    if (filter == UPDATES_RUNNING)
        return db_number(db, "SELECT count(*) FROM " RUNNING MATCHES, db_text(text));
    if (filter == UPDATES_ALL && !text)
        return db_number(db, "SELECT count(*) FROM updates");
    return db_number(db, "SELECT count(*) FROM " OTHERS MATCHES, db_text(text), db_int(filter));
}

static void append_rows(json_t *array, struct row *row)
{
    while (db_next(row))
        json_array_append_new(array, row_json(row));
}

json_t *storage_update_waiting(struct db *db, int64_t id, int limit)
{
    json_t *labels = json_array();
    append_rows(
        labels,
        db_query(db,
                 "SELECT printf('%016x', tag_id) AS id, tags.sku FROM update_labels"
                 " JOIN tags ON tags.id = tag_id WHERE update_id = ? AND +outcome = 'pending' LIMIT ?",
                 db_int(id), db_int(limit)));
    append_rows(labels,
                db_query(db,
                         "SELECT printf('%016x', tags.id) AS id, sku, min(due_at) AS \"starts_at:instant\""
                         " FROM " SCHEDULED_LABELS("?1") " GROUP BY sku, tags.id LIMIT ?2",
                         db_int(id), db_int(limit - (int64_t)json_array_size(labels))));
    return labels;
}

json_t *storage_delivery_series(struct db *db, int hours, int64_t now)
{
    json_t *series = json_array();
    for (int64_t ago = hours - 1; ago >= 0; ago--)
        append_rows(series,
                    db_query(db,
                             "SELECT ?1 AS \"hour:instant\", coalesce(max(updates), 0) AS updates,"
                             " coalesce(max(labels), 0) AS labels, max(total_ms / labels) AS mean_ms,"
                             " max(iif(labels, max_ms, NULL)) AS max_ms FROM delivery_hours WHERE hour = ?1",
                             db_int(now - now % HOUR_MS - ago * HOUR_MS)));
    return series;
}
