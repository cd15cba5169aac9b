#include "server/storage/import_mappings.h"

#include "server/storage/db.h"

enum {
    MAX_MAPPINGS = 200 /* Every import loads them all. */
};

json_t *storage_import_mappings(struct db *db)
{
    json_t *mappings = json_object();
    struct row *row = db_query(db, "SELECT headers, mapping FROM import_mappings");
    while (db_next(row))
        json_object_set_new(mappings, row_text(row, 0), json_loads(row_text(row, 1), 0, NULL));
    return mappings;
}

void storage_set_import_mapping(struct db *db, const char *headers, const json_t *mapping, int64_t now)
{
    char *text = json_dumps(mapping, JSON_COMPACT);
    db_run(db, "REPLACE INTO import_mappings VALUES (?, ?, ?)", db_text(headers), db_text(text), db_int(now));
    db_run(db,
           "DELETE FROM import_mappings WHERE headers NOT IN "
           "(SELECT headers FROM import_mappings ORDER BY updated_at DESC LIMIT ?)",
           db_int(MAX_MAPPINGS));
    free(text);
}
