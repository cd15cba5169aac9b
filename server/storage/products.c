#include "server/storage/products.h"

#include "server/storage/columns.h"

#define DETAIL_COLUMNS                                                                                       \
    "name, brand, quantity, unit_price_per, gtins, fields, deposit, category, sold_out, anchor_price"
#define DETAIL_SLOTS "?, ?, ?, ?, ?, ?, ?, ?, ?, ?"
#define DETAIL_VALUES(details)                                                                               \
    db_text((details).name), db_text((details).brand), db_text((details).quantity),                          \
        db_text((details).unit_price_per), db_text((details).gtins), db_text((details).fields),              \
        db_amount((details).deposit), db_text((details).category), db_int((details).sold_out),               \
        db_amount((details).anchor_price)

#define PROGRESS_COLUMNS "announced_at, next_change, offers, is_overridden"
#define PROGRESS_SLOTS "?, ?, ?, ?"
#define PROGRESS_VALUES(progress)                                                                            \
    db_int((progress).announced_at), db_int((progress).next_change), db_int((progress).offers),              \
        db_int((progress).is_overridden)

static void read_details(struct columns_reader *columns, struct product_details *details)
{
    details->name = next_text(columns);
    details->brand = next_text(columns);
    details->quantity = next_text(columns);
    details->unit_price_per = next_text(columns);
    details->gtins = next_text(columns);
    details->fields = next_text(columns);
    details->deposit = next_amount(columns);
    details->category = next_text(columns);
    details->sold_out = next_int(columns);
    details->anchor_price = next_amount(columns);
}

bool storage_product(struct db *db, const char *sku, struct product *product)
{
    struct columns_reader columns = {.row = db_one(db,
                                                   "SELECT id, sku, " DETAIL_COLUMNS ", " PROGRESS_COLUMNS
                                                   ", book_cache FROM products WHERE sku = ?",
                                                   db_text(sku))};
    if (!columns.row)
        return false;
    product->id = next_int(&columns);
    product->sku = next_text(&columns);
    read_details(&columns, &product->details);
    product->progress.announced_at = next_int(&columns);
    product->progress.next_change = next_int(&columns);
    product->progress.offers = (int)next_int(&columns);
    product->progress.is_overridden = next_int(&columns);
    product->book_cache = row_blob(columns.row, columns.column, &product->book_cache_size);
    return true;
}

bool storage_has_product(struct db *db, const char *sku)
{
    return db_number(db, "SELECT 1 FROM products WHERE sku = ?", db_text(sku));
}

static void set_search(struct db *db, const struct product *product, const char *search)
{
    db_run(db, "REPLACE INTO product_search VALUES (?, ?)", db_text(product->sku), db_text(search));
}

void storage_add_product(struct db *db, struct product *product, const char *search)
{
    db_run(db,
           "INSERT INTO products (sku, " DETAIL_COLUMNS ", " PROGRESS_COLUMNS ", book_cache) "
           "VALUES (?, " DETAIL_SLOTS ", " PROGRESS_SLOTS ", ?)",
           db_text(product->sku), DETAIL_VALUES(product->details), PROGRESS_VALUES(product->progress),
           db_blob(product->book_cache, product->book_cache_size));
    product->id = db_last_id(db);
    set_search(db, product, search);
}

void storage_set_product_details(struct db *db, const struct product *product, const char *search)
{
    db_run(db, "UPDATE products SET (" DETAIL_COLUMNS ") = (" DETAIL_SLOTS ") WHERE id = ?",
           DETAIL_VALUES(product->details), db_int(product->id));
    set_search(db, product, search);
}

void storage_set_product_prices(struct db *db, const struct product *product)
{
    db_run(db,
           "UPDATE products SET (" PROGRESS_COLUMNS ", book_cache) = (" PROGRESS_SLOTS ", ?) WHERE id = ?",
           PROGRESS_VALUES(product->progress), db_blob(product->book_cache, product->book_cache_size),
           db_int(product->id));
}

void storage_set_product_progress(struct db *db, const struct product *product)
{
    db_run(db, "UPDATE products SET (" PROGRESS_COLUMNS ") = (" PROGRESS_SLOTS ") WHERE id = ?",
           PROGRESS_VALUES(product->progress), db_int(product->id));
}

void storage_set_book_cache(struct db *db, int64_t id, const void *bytes, size_t size)
{
    db_run(db, "UPDATE products SET book_cache = ? WHERE id = ?", db_blob(bytes, size), db_int(id));
}

void storage_delete_product(struct db *db, const struct product *product)
{
    db_run(db, "INSERT OR IGNORE INTO deleted_skus VALUES (?)", db_text(product->sku));
    db_run(db, "DELETE FROM product_search WHERE sku = ?", db_text(product->sku));
    db_run(db, "DELETE FROM products WHERE id = ?", db_int(product->id));
}

json_t *storage_skus(struct db *db, const char *after, int limit)
{
    return rows_texts(db_query(db, "SELECT sku FROM products WHERE sku > ? ORDER BY sku LIMIT ?",
                               db_text(after), db_int(limit)));
}

json_t *storage_skus_due(struct db *db, int64_t now, int limit)
{
    return rows_texts(db_query(
        db,
        "SELECT sku FROM products WHERE next_change != 0 AND next_change <= ? ORDER BY next_change LIMIT ?",
        db_int(now), db_int(limit)));
}

json_t *storage_skus_recorded_after(struct db *db, int64_t now)
{
    return rows_texts(db_query(db,
                               "SELECT sku FROM products WHERE announced_at > ?1"
                               " UNION SELECT sku FROM price_history WHERE replaced > ?1",
                               db_int(now)));
}

void storage_skus_between(struct db *db, const char *first, const char *end,
                          void (*visit)(void *context, const char *sku), void *context)
{
    struct row *row =
        db_query(db, "SELECT sku FROM products WHERE sku >= ? AND sku < ?", db_text(first), db_text(end));
    while (db_next(row))
        visit(context, row_text(row, 0));
}

void storage_barcodes_unlike_sku(struct db *db,
                                 void (*visit)(void *context, const char *sku, const char *gtins),
                                 void *context)
{
    struct row *row = db_query(
        db,
        "SELECT sku, gtins FROM products WHERE gtins != '' AND NOT (length(sku) >= 8 AND instr(gtins, sku))");
    while (db_next(row))
        visit(context, row_text(row, 0), row_text(row, 1));
}

int64_t storage_next_price_change(struct db *db)
{
    return db_number(db, "SELECT next_change FROM products WHERE next_change != 0 ORDER BY 1 LIMIT 1");
}

int64_t storage_overridden_count(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM products WHERE is_overridden");
}

int64_t storage_product_count(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM products");
}

/* ?2 to ?4 are the members of struct product_filter. */
#define PASSES_FILTER                                                                                        \
    "(?2 = 0 OR offers & ?2) AND (?3 IS NULL OR category = ?3 COLLATE NOCASE)"                               \
    " AND (?4 IS NULL OR ?4 = EXISTS (SELECT 1 FROM tags WHERE tags.sku = products.sku))"
#define FILTER_VALUES(filter)                                                                                \
    db_int((filter)->offers), db_text((filter)->category), db_int_if((filter)->by_labels, (filter)->labelled)

bool storage_product_passes(struct db *db, const char *sku, const struct product_filter *filter)
{
    return db_number(db, "SELECT 1 FROM products WHERE sku = ?1 AND " PASSES_FILTER, db_text(sku),
                     FILTER_VALUES(filter));
}

void storage_find_products(struct db *db, const char *needle, const struct product_filter *filter,
                           void (*visit)(void *context, const char *sku, const char *search), void *context)
{
    struct row *row;
    if (product_filter_is_set(filter))
        row = db_query(db,
                       "SELECT sku, text FROM product_search WHERE sku IN "
                       "(SELECT sku FROM products WHERE " PASSES_FILTER ") AND instr(text, ?1) ORDER BY sku",
                       db_text(needle), FILTER_VALUES(filter));
    else
        row = db_query(db, "SELECT sku, text FROM product_search WHERE instr(text, ?) ORDER BY sku",
                       db_text(needle));
    while (db_next(row))
        visit(context, row_text(row, 0), row_text(row, 1));
}

json_t *storage_product_field_names(struct db *db, int limit)
{
    return rows_texts(db_query(db,
                               "SELECT DISTINCT field.key FROM products, json_each(fields) AS field "
                               "WHERE fields != '' ORDER BY 1 LIMIT ?",
                               db_int(limit)));
}

int64_t storage_catalog_clock(struct db *db)
{
    return db_number(db, "SELECT reached FROM catalog_clock");
}

void storage_set_catalog_clock(struct db *db, int64_t reached)
{
    db_run(db, "UPDATE catalog_clock SET reached = ?", db_int(reached));
}
