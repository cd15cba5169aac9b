#include "server/storage/assets.h"

#include "server/storage/db.h"

#define SUMMARY                                                                                              \
    "SELECT name, width, height, length(png) AS size, updated_at AS \"updated_at:instant\" FROM assets"

static bool add_blob(struct row *row, struct buffer *out)
{
    if (!row)
        return false;
    size_t size;
    const void *blob = row_blob(row, 0, &size);
    buffer_add(out, blob, size);
    return true;
}

bool storage_asset_file(struct db *db, const char *name, struct buffer *png)
{
    return add_blob(db_one(db, "SELECT png FROM assets WHERE name = ?", db_text(name)), png);
}

json_t *storage_asset(struct db *db, const char *name)
{
    struct row *row = db_one(db, SUMMARY " WHERE name = ?", db_text(name));
    return row ? row_json(row) : NULL;
}

json_t *storage_assets(struct db *db)
{
    return rows_json(db_query(db, SUMMARY " ORDER BY name"));
}

int64_t storage_asset_count(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM assets");
}

json_t *storage_asset_users(struct db *db, const char *name)
{
    json_t *names = json_array();
    struct row *row =
        db_query(db, "SELECT template FROM template_assets WHERE asset = ? ORDER BY 1", db_text(name));
    while (db_next(row))
        json_array_append_new(names, json_string(row_text(row, 0)));
    return names;
}

void storage_asset_save(struct db *db, const char *name, int width, int height, const struct buffer *png,
                        int64_t now)
{
    db_run(db,
           "INSERT INTO assets VALUES (?1, ?2, ?3, ?4, ?5)"
           " ON CONFLICT DO UPDATE SET width = ?2, height = ?3, updated_at = ?4, png = ?5",
           db_text(name), db_int(width), db_int(height), db_int(now), db_blob(png->data, png->size));
    db_run(db,
           "UPDATE templates SET edition = random() | 1"
           " WHERE name IN (SELECT template FROM template_assets WHERE asset = ?)",
           db_text(name));
}

bool storage_asset_delete(struct db *db, const char *name)
{
    return db_run(db, "DELETE FROM assets WHERE name = ?", db_text(name)) > 0;
}

bool storage_tag_picture(struct db *db, uint64_t tag_id, struct buffer *png)
{
    return add_blob(db_one(db, "SELECT png FROM tag_pictures WHERE tag_id = ?", db_int((int64_t)tag_id)),
                    png);
}

void storage_tag_picture_save(struct db *db, uint64_t tag_id, const void *png, size_t size)
{
    db_run(db, "INSERT OR REPLACE INTO tag_pictures VALUES (?, ?)", db_int((int64_t)tag_id),
           db_blob(png, size));
}

bool storage_tag_picture_delete(struct db *db, uint64_t tag_id)
{
    return db_run(db, "DELETE FROM tag_pictures WHERE tag_id = ?", db_int((int64_t)tag_id)) > 0;
}
