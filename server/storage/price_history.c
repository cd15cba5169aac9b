#include "server/storage/price_history.h"

#include "server/storage/columns.h"

#define WRITTEN_COLUMNS                                                                                      \
    "sku, at, price, sale_price, markdown, card_price, condition, multi_buy_quantity, multi_buy_pay_for, "   \
    "multi_buy_price, currency, author, source, update_id"
#define SELECT_ENTRIES "SELECT id, " WRITTEN_COLUMNS ", replaced, mistake_by FROM price_history "
#define WHERE_MATCHING                                                                                       \
    "WHERE sku = ?1 AND (?2 IS NULL OR instr(lower(author), lower(?2)) OR instr(source, lower(?2)))"

void storage_add_history(struct db *db, const struct history_entry *entry)
{
    const struct history_prices *prices = &entry->prices;
    db_run(db,
           "INSERT INTO price_history (" WRITTEN_COLUMNS
           ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_text(entry->sku), db_int(entry->at), db_amount(prices->price), db_amount(prices->sale_price),
           db_int_or_null(prices->is_markdown), db_amount(prices->card_price),
           db_text_or_null(prices->condition), db_int_or_null(prices->multi_buy_quantity),
           db_int_or_null(prices->multi_buy_pay_for), db_amount(prices->multi_buy_price),
           db_text(entry->currency), db_text(entry->author), db_text(entry->source), db_int(entry->update));
}

void storage_close_history(struct db *db, const char *sku, int64_t at)
{
    db_run(db,
           "UPDATE OR FAIL price_history SET replaced = ?1"
           " WHERE id = (SELECT max(id) FROM price_history WHERE sku = ?2) AND replaced IS NULL",
           db_int(at), db_text(sku));
}

bool storage_mark_mistake(struct db *db, const char *sku, int64_t id, const char *by)
{
    return db_run(db, "UPDATE price_history SET mistake_by = ? WHERE id = ? AND sku = ?", db_text(by),
                  db_int(id), db_text(sku)) > 0;
}

void storage_redate_history(struct db *db, const char *sku, int64_t now)
{
    db_run(db, "UPDATE price_history SET at = ?2 WHERE sku = ?1 AND at > ?2", db_text(sku), db_int(now));
    db_run(db, "UPDATE price_history SET replaced = ?2 WHERE sku = ?1 AND replaced > ?2", db_text(sku),
           db_int(now));
}

static void read_prices(struct columns_reader *columns, struct history_prices *prices)
{
    prices->price = next_amount(columns);
    prices->sale_price = next_amount(columns);
    prices->is_markdown = next_int(columns);
    prices->card_price = next_amount(columns);
    copy_next_text(columns, prices->condition, sizeof prices->condition);
    prices->multi_buy_quantity = next_int(columns);
    prices->multi_buy_pay_for = next_int(columns);
    prices->multi_buy_price = next_amount(columns);
}

static void visit_entries(struct row *row, history_visitor visit, void *context)
{
    while (db_next(row)) {
        struct columns_reader columns = {.row = row};
        struct history_entry entry = {.id = next_int(&columns)};
        entry.sku = next_text(&columns);
        entry.at = next_int(&columns);
        read_prices(&columns, &entry.prices);
        entry.currency = next_text(&columns);
        entry.author = next_text(&columns);
        entry.source = next_text(&columns);
        entry.update = next_int(&columns);
        entry.replaced = row_is_null(row, columns.column) ? INT64_MAX : row_int(row, columns.column);
        entry.mistake_by = row_text(row, columns.column + 1);
        visit(context, &entry);
    }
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

void storage_history_at(struct db *db, const char *sku, int64_t at, history_visitor visit, void *context)
{
    visit_entries(db_query(db,
                           SELECT_ENTRIES
                           "WHERE sku = ?1 AND at <= ?2 AND (replaced IS NULL OR replaced > ?2)"
                           " ORDER BY id DESC LIMIT 1",
                           db_text(sku), db_int(at)),
                  visit, context);
}

void storage_whole_history(struct db *db, const char *sku, history_visitor visit, void *context)
{
    visit_entries(db_query(db, SELECT_ENTRIES "WHERE sku = ? ORDER BY id", db_text(sku)), visit, context);
}

void storage_mistakes(struct db *db, const char *sku, history_visitor visit, void *context)
{
    visit_entries(db_query(db,
                           SELECT_ENTRIES "INDEXED BY price_history_mistakes "
                                          "WHERE sku = ? AND mistake_by IS NOT NULL ORDER BY id",
                           db_text(sku)),
                  visit, context);
}

void storage_history_after(struct db *db, const char *sku, int64_t at, history_visitor visit, void *context)
{
    /* Ids rise with the instants, so only the end of a long history is read. */
    visit_entries(db_query(db,
                           SELECT_ENTRIES
                           "WHERE sku = ?1 AND id > coalesce((SELECT id FROM price_history"
                           " WHERE sku = ?1 AND at <= ?2 ORDER BY id DESC LIMIT 1), 0) ORDER BY id",
                           db_text(sku), db_int(at)),
                  visit, context);
}

int64_t storage_last_history_id(struct db *db, const char *sku)
{
    return db_number(db, "SELECT max(id) FROM price_history WHERE sku = ?", db_text(sku));
}

void storage_delete_history_from(struct db *db, const char *sku, int64_t id)
{
    db_run(db, "DELETE FROM price_history WHERE sku = ? AND id >= ?", db_text(sku), db_int(id));
    db_run(db, "UPDATE price_history SET replaced = NULL WHERE id = ?",
           db_int(storage_last_history_id(db, sku)));
}

void storage_history(struct db *db, int64_t after, int limit, history_visitor visit, void *context)
{
    visit_entries(
        db_query(db, SELECT_ENTRIES "WHERE id > ? ORDER BY id LIMIT ?", db_int(after), db_int(limit)), visit,
        context);
}

bool storage_has_history_since(struct db *db, const char *sku, int64_t cutoff)
{
    return db_number(db,
                     "SELECT 1 FROM price_history WHERE sku = ?1 AND coalesce(replaced, ?2) >= ?2 LIMIT 1",
                     db_text(sku), db_int(cutoff));
}

/* The 30-day low is worked out from a marked row until the checkpoint has passed it. ?1 is the cutoff. */
#define IS_NEEDED_MISTAKE                                                                                    \
    "(mistake_by IS NOT NULL"                                                                                \
    " AND at > coalesce((SELECT c.at FROM price_checkpoints c WHERE c.sku = price_history.sku), 0)"          \
    " AND EXISTS (SELECT 1 FROM price_history h WHERE h.sku = price_history.sku"                             \
    " AND coalesce(h.replaced, ?1) >= ?1))"

json_t *storage_skus_with_old_history(struct db *db, int64_t cutoff, int limit)
{
    return rows_texts(db_query(
        db, "SELECT sku FROM price_history WHERE replaced < ?1 AND NOT " IS_NEEDED_MISTAKE " LIMIT ?2",
        db_int(cutoff), db_int(limit)));
}

void storage_delete_old_history(struct db *db, const char *sku, int64_t cutoff)
{
    db_run(db, "DELETE FROM price_history WHERE sku = ?2 AND +replaced < ?1 AND NOT " IS_NEEDED_MISTAKE,
           db_int(cutoff), db_text(sku));
}
