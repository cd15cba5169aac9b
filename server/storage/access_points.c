#include "server/storage/access_points.h"

#include "proto/air/radio.h"
#include "server/storage/db.h"

#define SELECT_ACCESS_POINTS "SELECT id, name, key, channel, last_seen FROM access_points"

static void read_record(struct row *row, struct access_point_record *record)
{
    *record = (struct access_point_record){
        .id = (uint64_t)row_int(row, 0),
        .name = row_text(row, 1),
        .channel = (uint8_t)row_int(row, 3),
        .last_seen = row_int(row, 4),
    };
    record->has_key = row_copy(row, 2, record->key, sizeof record->key);
}

bool storage_access_point(struct db *db, uint64_t id, struct access_point_record *record)
{
    struct row *row = db_one(db, SELECT_ACCESS_POINTS " WHERE id = ?", db_int((int64_t)id));
    if (row)
        read_record(row, record);
    return row != NULL;
}

void storage_access_points(struct db *db,
                           void (*visit)(void *context, const struct access_point_record *record),
                           void *context)
{
    /* Ids are stored signed, so put the negative ones last to get unsigned order. */
    struct row *row = db_query(db, SELECT_ACCESS_POINTS " ORDER BY id < 0, id");
    for (struct access_point_record record; db_next(row);) {
        read_record(row, &record);
        visit(context, &record);
    }
}

int64_t storage_access_point_count(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM access_points");
}

uint8_t storage_least_used_channel(struct db *db)
{
    static const uint8_t channels[] = AIR_DEFAULT_CHANNELS;
    uint8_t least_used = channels[0];
    int64_t fewest = INT64_MAX;
    for (size_t i = 0; i < COUNT_OF(channels); i++) {
        int64_t users =
            db_number(db, "SELECT count(*) FROM access_points WHERE channel = ?", db_int(channels[i]));
        if (users < fewest) {
            fewest = users;
            least_used = channels[i];
        }
    }
    return least_used;
}

void storage_set_access_point(struct db *db, const struct access_point_record *record)
{
    db_run(db, "REPLACE INTO access_points (id, name, key, channel, last_seen) VALUES (?, ?, ?, ?, ?)",
           db_int((int64_t)record->id), db_text(record->name),
           db_blob(record->has_key ? record->key : NULL, sizeof record->key), db_int(record->channel),
           db_int(record->last_seen));
}

void storage_set_access_point_seen(struct db *db, uint64_t id, int64_t last_seen)
{
    db_run(db, "UPDATE access_points SET last_seen = ? WHERE id = ?", db_int(last_seen), db_int((int64_t)id));
}

bool storage_delete_access_point(struct db *db, uint64_t id)
{
    return db_run(db, "DELETE FROM access_points WHERE id = ?", db_int((int64_t)id)) > 0;
}
