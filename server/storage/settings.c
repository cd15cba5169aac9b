#include "server/storage/settings.h"

#include "server/storage/db.h"

json_t *storage_settings(struct db *db)
{
    json_t *settings = json_object();
    struct row *row = db_query(db, "SELECT name, value FROM settings ORDER BY name");
    while (db_next(row))
        json_object_set_new(settings, row_text(row, 0), json_loads(row_text(row, 1), JSON_DECODE_ANY, NULL));
    return settings;
}

void storage_set_setting(struct db *db, const char *name, const json_t *value)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
    db_run(db, "INSERT OR REPLACE INTO settings (name, value) VALUES (?, ?)", db_text(name), db_text(text));
    free(text);
}
