#include "server/storage/attention.h"

#include "server/storage/db.h"

void storage_attention_items(struct db *db,
                             void (*visit)(void *context, const char *key, int64_t since, bool shows_less),
                             void *context)
{
    struct row *row = db_query(db, "SELECT key, since, shows_less FROM attention_items");
    while (db_next(row))
        visit(context, row_text(row, 0), row_int(row, 1), row_int(row, 2));
}

void storage_set_attention_item(struct db *db, const char *key, int64_t since, bool shows_less)
{
    db_run(db, "REPLACE INTO attention_items VALUES (?, ?, ?)", db_text(key), db_int(since),
           db_int(shows_less));
}

void storage_delete_attention_item(struct db *db, const char *key)
{
    db_run(db, "DELETE FROM attention_items WHERE key = ?", db_text(key));
}
