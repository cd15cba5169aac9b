#include "server/storage/deliveries.h"

#include "server/base/instant.h"
#include "server/storage/db.h"
#include "server/storage/update_progress.h"

enum {
    /* The tag may hold any of its latest sends unconfirmed. Only their snapshots are large. */
    SENDS_KEPT = 64,
    SNAPSHOTS_KEPT = 3,
    /* These keep one pruning job short, since other writes wait for it. */
    UPDATES_PER_PRUNING = 1000,
    LABELS_PER_PRUNING = 5000,
};

bool storage_send(struct db *db, uint64_t tag_id, uint32_t generation, struct send *send)
{
    struct row *row =
        db_one(db, "SELECT checksum, hash, holding FROM sends WHERE tag_id = ? AND generation = ?",
               db_int((int64_t)tag_id), db_int(generation));
    if (!row)
        return false;
    *send = (struct send){.tag_id = tag_id, .generation = generation, .check = (uint32_t)row_int(row, 0)};
    send->snapshot = row_blob(row, 2, &send->snapshot_size);
    return row_copy(row, 1, send->hash, sizeof send->hash);
}

uint32_t storage_last_generation(struct db *db, uint64_t tag_id)
{
    return (uint32_t)db_number(db, "SELECT max(generation) FROM sends WHERE tag_id = ?",
                               db_int((int64_t)tag_id));
}

uint32_t storage_shown_generation(struct db *db, uint64_t tag_id)
{
    return (uint32_t)db_number(db, "SELECT shown_generation FROM tag_reports WHERE tag_id = ?",
                               db_int((int64_t)tag_id));
}

#define IS_OLD_SEND                                                                                          \
    "tag_id = ?1 AND generation <= ?2 AND generation NOT IN (?3, ?4, ?5, ?6)"                                \
    " AND generation IS NOT (SELECT shown_generation FROM tag_reports WHERE tag_id = ?1)"

static void prune_sends(struct db *db, const char *sql, const struct send *latest, int kept,
                        const uint32_t held[HELD_GENERATIONS])
{
    db_run(db, sql, db_int((int64_t)latest->tag_id), db_int((int64_t)latest->generation - kept),
           db_int(held[0]), db_int(held[1]), db_int(held[2]), db_int(held[3]));
}

void storage_add_send(struct db *db, const struct send *send, const uint32_t held[HELD_GENERATIONS])
{
    struct db_value tag = db_int((int64_t)send->tag_id);
    prune_sends(db, "UPDATE sends SET holding = x'' WHERE length(holding) > 0 AND " IS_OLD_SEND, send,
                SNAPSHOTS_KEPT, held);
    prune_sends(db, "DELETE FROM sends WHERE " IS_OLD_SEND, send, SENDS_KEPT, held);
    db_run(db,
           "REPLACE INTO sends (tag_id, switch_at, generation, checksum, hash, holding)"
           " SELECT id, ?, ?, ?, ?, ? FROM tags WHERE id = ?",
           db_int_if(send->switch_time != 0, send->switch_time), db_int(send->generation),
           db_int(send->check), db_blob(send->hash, sizeof send->hash),
           db_blob(send->snapshot, send->snapshot_size), tag);
}

#define REPORT_COLUMNS                                                                                       \
    "tag_id, last_seen, access_point, shown_at, redrawn_revision, counted_since, refreshes, "                \
    "shown_generation,"                                                                                      \
    " firmware, capacity, battery_mv, temperature_c, rssi, board, has_rc_clock, battery_spent,"              \
    " uptime_at, uptime_s, boot_id"

void storage_reports(struct db *db,
                     void (*visit)(void *context, uint64_t tag_id, const struct tag_report *report),
                     void *context)
{
    struct row *row = db_query(db, "SELECT " REPORT_COLUMNS " FROM tag_reports");
    while (db_next(row)) {
        struct tag_report report = {
            .last_seen = row_int(row, 1),
            .access_point = (uint64_t)row_int(row, 2),
            .shown_at = row_int(row, 3),
            .redrawn_revision = row_int(row, 4),
            .counted_since = row_int(row, 5),
            .refreshes = (uint32_t)row_int(row, 6),
            .shown_generation = (uint32_t)row_int(row, 7),
            .firmware = (uint32_t)row_int(row, 8),
            .capacity = (uint32_t)row_int(row, 9),
            .battery_mv = (uint16_t)row_int(row, 10),
            .temperature_c = (int8_t)row_int(row, 11),
            .rssi = (int8_t)row_int(row, 12),
            .board = (uint8_t)row_int(row, 13),
            .has_rc_clock = row_int(row, 14),
            .battery_spent = row_int(row, 15),
            .uptime = {row_int(row, 16), (uint32_t)row_int(row, 17), (uint8_t)row_int(row, 18)},
        };
        visit(context, (uint64_t)row_int(row, 0), &report);
    }
}

void storage_set_report(struct db *db, uint64_t tag_id, const struct tag_report *report)
{
    db_run(db,
           "REPLACE INTO tag_reports (" REPORT_COLUMNS ")"
           " SELECT id, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ? FROM tags WHERE id = ?",
           db_int(report->last_seen), db_int((int64_t)report->access_point), db_int(report->shown_at),
           db_int(report->redrawn_revision), db_int(report->counted_since), db_int(report->refreshes),
           db_int(report->shown_generation), db_int(report->firmware), db_int(report->capacity),
           db_int(report->battery_mv), db_int(report->temperature_c), db_int(report->rssi),
           db_int(report->board), db_int(report->has_rc_clock), db_int(report->battery_spent),
           db_int(report->uptime.time), db_int(report->uptime.seconds), db_int(report->uptime.boot_id),
           db_int((int64_t)tag_id));
    db_run(db, "DELETE FROM sends WHERE tag_id = ? AND generation < ?", db_int((int64_t)tag_id),
           db_int(report->shown_generation));
}

static void count_in_hour(struct db *db, int64_t now, int64_t updates, int64_t labels, int64_t total_ms,
                          int64_t max_ms)
{
    db_run(db,
           "INSERT INTO delivery_hours (hour, updates, labels, total_ms, max_ms) VALUES (?1, ?2, ?3, ?4, ?5)"
           " ON CONFLICT DO UPDATE SET updates = updates + ?2, labels = labels + ?3,"
           " total_ms = total_ms + ?4, max_ms = max(max_ms, ?5)",
           db_int(now - now % HOUR_MS), db_int(updates), db_int(labels), db_int(total_ms), db_int(max_ms));
}

void storage_record_shown(struct db *db, uint64_t tag_id, const struct shown_revisions *shown, int64_t now)
{
    struct row *row = db_query(
        db,
        "UPDATE update_labels SET settled_at = ?1,"
        " sku = coalesce(sku, (SELECT sku FROM tags WHERE id = ?3 AND ?5 AND update_labels.revision >= ?2)),"
        " outcome = iif(withdrawn OR (sku IS NOT NULL AND revision < ?2), 'superseded', 'shown')"
        " WHERE tag_id = ?3 AND outcome = 'pending' AND revision <= ?4 AND (?5 OR sku IS NULL)"
        " RETURNING outcome = 'shown', max(?1 - since, 0)",
        db_int(now), db_int(shown->product_revision), db_int((int64_t)tag_id), db_int(shown->revision),
        db_int(shown->shows_product));

    /* One refresh counts once, with the wait of the latest update that it shows. */
    int64_t waited = -1;
    while (db_next(row))
        if (row_int(row, 0) && (waited < 0 || row_int(row, 1) < waited))
            waited = row_int(row, 1);
    if (waited >= 0)
        count_in_hour(db, now, 0, 1, waited, waited);
}

#define FIRST_FINISHED                                                                                       \
    "SELECT id FROM updates WHERE done_at IS NULL AND iif(withdrawn, 0, pending + scheduled) = 0 LIMIT 1"

bool storage_has_finished_updates(struct db *db)
{
    return db_number(db, FIRST_FINISHED) != 0;
}

void storage_mark_updates_done(struct db *db, int64_t now)
{
    int64_t count = 0;
    for (int64_t id; (id = db_number(db, FIRST_FINISHED)) != 0;) {
        db_run(db, "UPDATE updates SET done_at = ? WHERE id = ?", db_int(now), db_int(id));
        json_t *update = storage_update_progress(db, id, now, SKUS_IN_SUMMARY);
        bool is_withdrawn = json_is_true(json_object_get(update, "withdrawn"));
        count += !is_withdrawn;
        if (update)
            storage_emit(db, is_withdrawn ? "update.withdrawn" : "update.done", update);
    }
    if (count > 0)
        count_in_hour(db, now, count, 0, 0, 0);
}

bool storage_prune_deliveries(struct db *db, int64_t cutoff)
{
    db_run(db, "DELETE FROM delivery_hours WHERE hour < ?", db_int(cutoff));

    /* An update that is still waiting for a lost tag is deleted too. One with a scheduled part is kept. */
    int64_t labels = 0;
    int64_t from = INT64_MIN;
    for (int count = 0; count < UPDATES_PER_PRUNING && labels < LABELS_PER_PRUNING; count++) {
        /* Ids are not in the order of dates if the clock has been wrong. */
        struct row *row =
            db_one(db,
                   "SELECT id, created_at FROM updates WHERE created_at >= ?2 AND created_at < ?1"
                   " AND scheduled = 0 AND coalesce(done_at, 0) < ?1 AND (done_at IS NOT NULL OR NOT EXISTS"
                   " (SELECT 1 FROM update_labels WHERE update_id = id AND since >= ?1))"
                   " ORDER BY created_at LIMIT 1",
                   db_int(cutoff), db_int(from));
        if (!row)
            return false;
        int64_t id = row_int(row, 0);
        from = row_int(row, 1);
        labels += db_run(db, "DELETE FROM update_labels WHERE update_id = ?", db_int(id));
        db_run(db, "DELETE FROM updates WHERE id = ?", db_int(id));
    }
    return true;
}
