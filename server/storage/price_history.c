#include "server/storage/price_history.h"

#include "server/storage/db.h"

#define SELECT_ENTRIES                                                                                       \
    "SELECT id, sku, at, coalesce(price, -1), coalesce(sale_price, -1), currency, author, source, "          \
    "update_id, replaced FROM price_history "
#define WHERE_MATCHING                                                                                       \
    "WHERE sku = ?1 AND (?2 IS NULL OR instr(lower(author), lower(?2)) OR instr(source, lower(?2)))"

void storage_add_history(struct db *db, const struct history_entry *entry)
{
    db_run(db,
           "INSERT INTO price_history (sku, at, price, sale_price, currency, author, source, update_id) "
           "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
           db_text(entry->sku), db_int(entry->at), db_int_if(entry->price != NO_AMOUNT, entry->price),
           db_int_if(entry->sale_price != NO_AMOUNT, entry->sale_price), db_text(entry->currency),
           db_text(entry->author), db_text(entry->source), db_int(entry->update));
}

void storage_close_history(struct db *db, const char *sku, int64_t at)
{
    db_run(
        db,
        "UPDATE price_history SET replaced = ? WHERE id = (SELECT max(id) FROM price_history WHERE sku = ?)",
        db_int(at), db_text(sku));
}

static void visit_entries(struct row *row, history_visitor visit, void *context)
{
    while (db_next(row))
        visit(context, &(struct history_entry){
                           .id = row_int(row, 0),
                           .sku = row_text(row, 1),
                           .at = row_int(row, 2),
                           .price = row_int(row, 3),
                           .sale_price = row_int(row, 4),
                           .currency = row_text(row, 5),
                           .author = row_text(row, 6),
                           .source = row_text(row, 7),
                           .update = row_int(row, 8),
                           .replaced = row_is_null(row, 9) ? INT64_MAX : row_int(row, 9),
                       });
}

void storage_history_of(struct db *db, const char *sku, const char *q, int64_t before, int limit,
                        history_visitor visit, void *context)
{
    visit_entries(db_query(db, SELECT_ENTRIES WHERE_MATCHING " AND id < ?3 ORDER BY id DESC LIMIT ?4",
                           db_text(sku), db_text(q), db_int(before), db_int(limit)),
                  visit, context);
}

int64_t storage_history_count(struct db *db, const char *sku, const char *q)
{
    return db_number(db, "SELECT count(*) FROM price_history " WHERE_MATCHING, db_text(sku), db_text(q));
}

void storage_history(struct db *db, int64_t after, int limit, history_visitor visit, void *context)
{
    visit_entries(
        db_query(db, SELECT_ENTRIES "WHERE id > ? ORDER BY id LIMIT ?", db_int(after), db_int(limit)), visit,
        context);
}

bool storage_prune_history(struct db *db, int64_t cutoff)
{
    return db_run(db,
                  "DELETE FROM price_history WHERE id IN (SELECT id FROM price_history WHERE replaced < ? "
                  "LIMIT ?)",
                  db_int(cutoff), db_int(PRUNE_BATCH)) == PRUNE_BATCH;
}
