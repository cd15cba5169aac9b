#include "server/storage/published.h"

#include "server/storage/db.h"

void storage_published_create(struct db *db)
{
    db_run(db, "CREATE TABLE IF NOT EXISTS published_position (version TEXT PRIMARY KEY, sequence INTEGER, "
               "stored_at_ns INTEGER, removed INTEGER, doubted_to INTEGER) STRICT");
    db_run(db, "CREATE TABLE IF NOT EXISTS doubts (sku TEXT, until INTEGER, since INTEGER, members INTEGER, "
               "is_only_a_date INTEGER, PRIMARY KEY (sku, until)) STRICT, WITHOUT ROWID");
}

bool storage_published_position(struct db *db, struct published_position *position)
{
    struct row *row = db_one(
        db, "SELECT sequence, stored_at_ns, removed, doubted_to FROM published_position WHERE version = ?",
        db_text(INKRAIL_VERSION));
    if (row)
        *position = (struct published_position){(uint64_t)row_int(row, 0), row_int(row, 1),
                                                (uint64_t)row_int(row, 2), (uint64_t)row_int(row, 3)};
    return row;
}

void storage_set_published_position(struct db *db, const struct published_position *position)
{
    db_run(db, "REPLACE INTO published_position VALUES (?, ?, ?, ?, ?)", db_text(INKRAIL_VERSION),
           db_int((int64_t)position->sequence), db_int(position->stored_at_ns),
           db_int((int64_t)position->removed), db_int((int64_t)position->doubted_to));
}

void storage_add_doubt(struct db *db, const char *sku, const struct doubt *doubt)
{
    db_run(db,
           "INSERT INTO doubts VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET "
           "since = min(since, excluded.since), members = members | excluded.members, "
           "is_only_a_date = is_only_a_date AND excluded.is_only_a_date",
           db_text(sku), db_int(doubt->until), db_int(doubt->since), db_int(doubt->members),
           db_int(doubt->is_only_a_date));
}

struct doubt *storage_doubts(struct db *db, const char *sku, int64_t now, size_t *count)
{
    struct doubt *doubts = NULL;
    size_t capacity = 0;
    struct row *row =
        db_query(db, "SELECT since, until, members, is_only_a_date FROM doubts WHERE sku = ? AND since <= ?",
                 db_text(sku), db_int(now));
    for (*count = 0; db_next(row); ++*count) {
        doubts = xgrow(doubts, &capacity, *count + 1, sizeof *doubts);
        doubts[*count] =
            (struct doubt){row_int(row, 0), row_int(row, 1), (unsigned)row_int(row, 2), row_int(row, 3)};
    }
    return doubts;
}

void storage_delete_doubts(struct db *db, const char *sku, int64_t now)
{
    db_run(db, "DELETE FROM doubts WHERE sku = ? AND since <= ?", db_text(sku), db_int(now));
}
