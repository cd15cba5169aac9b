#include "server/storage/promotions.h"

#include "server/storage/columns.h"

#define COLUMNS                                                                                              \
    "id, name, starts_at, ends_at, percent, from_chain, author, created_at, update_id, item_count, key"
#define MATCHES "(?1 IS NULL OR instr(lower(name), lower(?1)))"

static void read_promotion(struct row *row, struct promotion *promotion)
{
    struct columns_reader columns = {.row = row};
    promotion->id = next_int(&columns);
    promotion->name = next_text(&columns);
    promotion->starts = next_int(&columns);
    promotion->ends = next_int(&columns);
    promotion->percent = next_int(&columns);
    promotion->scope = next_int(&columns) ? SCOPE_CHAIN : SCOPE_STORE;
    promotion->author = next_text(&columns);
    promotion->created_at = next_int(&columns);
    promotion->update = next_int(&columns);
    promotion->item_count = next_int(&columns);
    promotion->key = row_text(row, columns.column);
}

bool storage_promotion(struct db *db, int64_t id, struct promotion *promotion)
{
    struct row *row = db_one(db, "SELECT " COLUMNS " FROM promotions WHERE id = ?", db_int(id));
    if (row)
        read_promotion(row, promotion);
    return row;
}

int64_t storage_promotion_id(struct db *db, const char *key, enum price_scope scope)
{
    return db_number(db, "SELECT id FROM promotions WHERE key = ? AND from_chain = ?", db_text(key),
                     db_int(scope == SCOPE_CHAIN));
}

json_t *storage_promotion_items(struct db *db, int64_t id)
{
    struct row *row = db_one(db, "SELECT items FROM promotions WHERE id = ?", db_int(id));
    json_t *items = row ? json_loads(row_text(row, 0), 0, NULL) : NULL;
    return items ? items : json_array();
}

int64_t storage_next_promotion_id(struct db *db)
{
    return db_number(db, "SELECT seq FROM sqlite_sequence WHERE name = 'promotions'") + 1;
}

void storage_set_promotion(struct db *db, const struct promotion *promotion, const json_t *items)
{
    char *text = json_dumps(items, JSON_COMPACT);
    db_run(db, "REPLACE INTO promotions (" COLUMNS ", items) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_int(promotion->id), db_text(promotion->name), db_int(promotion->starts),
           db_int(promotion->ends), db_int(promotion->percent), db_int(promotion->scope == SCOPE_CHAIN),
           db_text(promotion->author), db_int(promotion->created_at), db_int(promotion->update),
           db_int(promotion->item_count), db_text(promotion->key), db_text(text));
    free(text);
}

void storage_delete_promotion(struct db *db, int64_t id)
{
    db_run(db, "DELETE FROM promotions WHERE id = ?", db_int(id));
}

void storage_promotions(struct db *db, const char *q, int64_t before, int limit,
                        void (*visit)(void *context, const struct promotion *promotion), void *context)
{
    struct row *row = db_query(
        db, "SELECT " COLUMNS " FROM promotions WHERE " MATCHES " AND id < ?2 ORDER BY id DESC LIMIT ?3",
        db_text(q), db_int(before), db_int(limit));
    while (db_next(row)) {
        struct promotion promotion;
        read_promotion(row, &promotion);
        visit(context, &promotion);
    }
}

int64_t storage_promotion_count(struct db *db, const char *q)
{
    return db_number(db, "SELECT count(*) FROM promotions WHERE " MATCHES, db_text(q));
}

bool storage_prune_promotions(struct db *db, int64_t cutoff)
{
    return db_run(db,
                  "DELETE FROM promotions WHERE id = "
                  "(SELECT id FROM promotions WHERE ends_at != 0 AND ends_at < ? LIMIT 1)",
                  db_int(cutoff)) > 0;
}
