#include "server/storage/products.h"

#include <inttypes.h>
#include <stdio.h>

#include "server/storage/db.h"

#define DETAIL_COLUMNS "name, brand, quantity, unit_price_per, gtins, fields, deposit"
#define DETAIL_SLOTS "?, ?, ?, ?, ?, ?, ?"
#define DETAIL_VALUES(details)                                                                               \
    db_text((details).name), db_text((details).brand), db_text((details).quantity),                          \
        db_text((details).unit_price_per), db_text((details).gtins), db_text((details).fields),              \
        db_amount((details).deposit)

#define PROGRESS_COLUMNS "announced_at, next_change, offers"
#define PROGRESS_SLOTS "?, ?, ?"
#define PROGRESS_VALUES(progress)                                                                            \
    db_int((progress).announced_at), db_int((progress).next_change), db_int((progress).offers)

#define PRICING_COLUMNS                                                                                      \
    "price, temporary_price, temporary_ends, sale_price, sale_starts, sale_ends, chain_price, "              \
    "chain_temporary_price, chain_temporary_ends, chain_sale_price, chain_sale_starts, chain_sale_ends, "    \
    "own_unit_price, own_unit_price_for, own_unit_price_per, own_prior_price, low, campaign_low, "           \
    "past_prices, scheduled_count"
#define PRICING_SLOTS "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?"
#define LIST_VALUES(list)                                                                                    \
    db_amount((list).price), db_amount((list).temporary), db_int((list).temporary_ends),                     \
        db_amount((list).offer), db_int((list).offer_starts), db_int((list).offer_ends)
#define PRICING_VALUES(pricing, past)                                                                        \
    LIST_VALUES((pricing).lists[SET_BY_STORE]), LIST_VALUES((pricing).lists[SET_BY_CHAIN]),                  \
        db_amount((pricing).own.unit_price), db_amount((pricing).own.unit_price_for),                        \
        db_text((pricing).own.unit_price_per), db_amount((pricing).own.prior_price),                         \
        db_amount((pricing).low), db_amount((pricing).campaign_low), db_text(past),                          \
        db_int((int64_t)(pricing).scheduled_count)

enum {
    PAST_TEXT_SIZE = MAX_PAST_PRICES * 2 * 21 + 1 /* Two numbers each, of up to 20 characters and a space. */
};

/* Reads a row's columns from left to right. */
struct cursor {
    struct row *row;
    int column;
};

static struct db_value db_amount(int64_t amount)
{
    return db_int_if(amount != NO_AMOUNT, amount);
}

static int64_t next_int(struct cursor *cursor)
{
    return row_int(cursor->row, cursor->column++);
}

static int64_t next_amount(struct cursor *cursor)
{
    bool absent = row_is_null(cursor->row, cursor->column);
    int64_t amount = next_int(cursor);
    return absent ? NO_AMOUNT : amount;
}

static const char *next_text(struct cursor *cursor)
{
    const char *text = row_text(cursor->row, cursor->column++);
    return text ? text : "";
}

static void copy_next_text(struct cursor *cursor, char *text, size_t size)
{
    snprintf(text, size, "%s", next_text(cursor));
}

static void read_details(struct cursor *cursor, struct product_details *details)
{
    details->name = next_text(cursor);
    details->brand = next_text(cursor);
    details->quantity = next_text(cursor);
    details->unit_price_per = next_text(cursor);
    details->gtins = next_text(cursor);
    details->fields = next_text(cursor);
    details->deposit = next_amount(cursor);
}

static void read_list(struct cursor *cursor, struct price_set *list)
{
    list->price = next_amount(cursor);
    list->temporary = next_amount(cursor);
    list->temporary_ends = next_int(cursor);
    list->offer = next_amount(cursor);
    list->offer_starts = next_int(cursor);
    list->offer_ends = next_int(cursor);
}

static void parse_past(const char *text, struct pricing *pricing)
{
    pricing->past_count = 0;
    while (*text && pricing->past_count < MAX_PAST_PRICES) {
        struct past_price *past = &pricing->past[pricing->past_count++];
        char *end;
        past->amount = strtoll(text, &end, 10);
        past->until = strtoll(end, &end, 10);
        text = end;
    }
}

static void format_past(const struct pricing *pricing, char text[PAST_TEXT_SIZE])
{
    size_t length = 0;
    text[0] = '\0';
    for (size_t i = 0; i < pricing->past_count; i++)
        length += snprintf(text + length, PAST_TEXT_SIZE - length, "%s%" PRId64 " %" PRId64, i ? " " : "",
                           pricing->past[i].amount, pricing->past[i].until);
}

static void load_scheduled(struct db *db, int64_t product, struct pricing *pricing)
{
    struct row *row = db_query(db,
                               "SELECT is_offer, from_chain, amount, starts, ends, own_unit_price, "
                               "own_unit_price_per, own_prior_price, update_id, author "
                               "FROM scheduled_prices WHERE product = ? ORDER BY position",
                               db_int(product));
    while (pricing->scheduled_count < MAX_SCHEDULED_PRICES && db_next(row)) {
        struct cursor cursor = {.row = row};
        struct scheduled_price *entry = &pricing->scheduled[pricing->scheduled_count++];
        entry->is_offer = next_int(&cursor);
        entry->setter = next_int(&cursor) ? SET_BY_CHAIN : SET_BY_STORE;
        entry->amount = next_int(&cursor);
        entry->starts = next_int(&cursor);
        entry->ends = next_int(&cursor);
        entry->own.unit_price = next_amount(&cursor);
        entry->own.unit_price_for = entry->amount;
        copy_next_text(&cursor, entry->own.unit_price_per, sizeof entry->own.unit_price_per);
        entry->own.prior_price = next_amount(&cursor);
        entry->update = next_int(&cursor);
        copy_next_text(&cursor, entry->author, sizeof entry->author);
    }
}

static void add_scheduled(struct db *db, const struct product *product)
{
    for (size_t i = 0; i < product->pricing.scheduled_count; i++) {
        const struct scheduled_price *entry = &product->pricing.scheduled[i];
        db_run(db, "INSERT INTO scheduled_prices VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               db_int(product->id), db_int((int64_t)i), db_int(entry->is_offer),
               db_int(entry->setter == SET_BY_CHAIN), db_int(entry->amount), db_int(entry->starts),
               db_int(entry->ends), db_amount(entry->own.unit_price), db_text(entry->own.unit_price_per),
               db_amount(entry->own.prior_price), db_int(entry->update), db_text(entry->author));
    }
}

static void delete_scheduled(struct db *db, const struct product *product)
{
    db_run(db, "DELETE FROM scheduled_prices WHERE product = ?", db_int(product->id));
}

bool storage_product(struct db *db, const char *sku, struct product *product)
{
    struct cursor cursor = {.row = db_one(db,
                                          "SELECT id, sku, " DETAIL_COLUMNS ", " PROGRESS_COLUMNS
                                          ", " PRICING_COLUMNS " FROM products WHERE sku = ?",
                                          db_text(sku))};
    if (!cursor.row)
        return false;
    product->id = next_int(&cursor);
    product->sku = next_text(&cursor);
    read_details(&cursor, &product->details);
    product->progress.announced_at = next_int(&cursor);
    product->progress.next_change = next_int(&cursor);
    product->progress.offers = (int)next_int(&cursor);

    struct pricing *pricing = &product->pricing;
    read_list(&cursor, &pricing->lists[SET_BY_STORE]);
    read_list(&cursor, &pricing->lists[SET_BY_CHAIN]);
    pricing->own.unit_price = next_amount(&cursor);
    pricing->own.unit_price_for = next_amount(&cursor);
    copy_next_text(&cursor, pricing->own.unit_price_per, sizeof pricing->own.unit_price_per);
    pricing->own.prior_price = next_amount(&cursor);
    pricing->low = next_amount(&cursor);
    pricing->campaign_low = next_amount(&cursor);
    parse_past(next_text(&cursor), pricing);
    pricing->scheduled_count = 0;
    if (next_int(&cursor) > 0)
        load_scheduled(db, product->id, pricing);
    return true;
}

static void set_search(struct db *db, const struct product *product, const char *search)
{
    db_run(db, "REPLACE INTO product_search VALUES (?, ?)", db_text(product->sku), db_text(search));
}

void storage_add_product(struct db *db, struct product *product, const char *search)
{
    char past[PAST_TEXT_SIZE];
    format_past(&product->pricing, past);
    db_run(db,
           "INSERT INTO products (sku, " DETAIL_COLUMNS ", " PROGRESS_COLUMNS ", " PRICING_COLUMNS ") "
           "VALUES (?, " DETAIL_SLOTS ", " PROGRESS_SLOTS ", " PRICING_SLOTS ")",
           db_text(product->sku), DETAIL_VALUES(product->details), PROGRESS_VALUES(product->progress),
           PRICING_VALUES(product->pricing, past));
    product->id = db_last_id(db);
    add_scheduled(db, product);
    set_search(db, product, search);
}

void storage_set_product_details(struct db *db, const struct product *product, const char *search)
{
    db_run(db, "UPDATE products SET (" DETAIL_COLUMNS ") = (" DETAIL_SLOTS ") WHERE id = ?",
           DETAIL_VALUES(product->details), db_int(product->id));
    set_search(db, product, search);
}

void storage_set_product_pricing(struct db *db, const struct product *product)
{
    char past[PAST_TEXT_SIZE];
    format_past(&product->pricing, past);
    db_run(db,
           "UPDATE products SET (" PROGRESS_COLUMNS ", " PRICING_COLUMNS ") = (" PROGRESS_SLOTS
           ", " PRICING_SLOTS ") WHERE id = ?",
           PROGRESS_VALUES(product->progress), PRICING_VALUES(product->pricing, past), db_int(product->id));
    delete_scheduled(db, product);
    add_scheduled(db, product);
}

void storage_set_product_progress(struct db *db, const struct product *product)
{
    db_run(db, "UPDATE products SET (" PROGRESS_COLUMNS ") = (" PROGRESS_SLOTS ") WHERE id = ?",
           PROGRESS_VALUES(product->progress), db_int(product->id));
}

void storage_delete_product(struct db *db, const struct product *product)
{
    delete_scheduled(db, product);
    db_run(db, "DELETE FROM product_search WHERE sku = ?", db_text(product->sku));
    db_run(db, "DELETE FROM products WHERE id = ?", db_int(product->id));
}

static json_t *texts_of(struct row *row)
{
    json_t *texts = json_array();
    while (db_next(row))
        json_array_append_new(texts, json_string(row_text(row, 0)));
    return texts;
}

json_t *storage_skus(struct db *db, const char *after, int limit)
{
    return texts_of(db_query(db, "SELECT sku FROM products WHERE sku > ? ORDER BY sku LIMIT ?",
                             db_text(after), db_int(limit)));
}

json_t *storage_skus_due(struct db *db, int64_t now, int limit)
{
    return texts_of(db_query(
        db,
        "SELECT sku FROM products WHERE next_change != 0 AND next_change <= ? ORDER BY next_change LIMIT ?",
        db_int(now), db_int(limit)));
}

json_t *storage_skus_recorded_after(struct db *db, int64_t now)
{
    return texts_of(db_query(db, "SELECT sku FROM products WHERE announced_at > ?", db_int(now)));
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

int64_t storage_product_count(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM products");
}

void storage_find_products(struct db *db, const char *needle, int offers,
                           void (*visit)(void *context, const char *sku, const char *search), void *context)
{
    struct row *row;
    if (offers)
        row = db_query(db,
                       "SELECT sku, text FROM product_search WHERE sku IN "
                       "(SELECT sku FROM products WHERE offers & ?) AND instr(text, ?) ORDER BY sku",
                       db_int(offers), db_text(needle));
    else
        row = db_query(db, "SELECT sku, text FROM product_search WHERE instr(text, ?) ORDER BY sku",
                       db_text(needle));
    while (db_next(row))
        visit(context, row_text(row, 0), row_text(row, 1));
}

json_t *storage_product_field_names(struct db *db, int limit)
{
    return texts_of(db_query(db,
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
