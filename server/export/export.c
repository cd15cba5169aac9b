#include "server/export/export.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "server/base/instant.h"
#include "server/catalog/book/stored_book.h"
#include "server/catalog/change.h"
#include "server/catalog/clock.h"
#include "server/catalog/reference_prices.h"
#include "server/import/columns/columns.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"
#include "server/storage/tags.h"

enum {
    PIECE_ROWS = 1000,                           /* Keeps each read job short. */
    MAX_FIELD_COLUMNS = IMPORT_MAX_COLUMNS - 48, /* Leaves room for the fixed columns, so the file imports. */
    SAFE_DIGITS = 11, /* A spreadsheet rewrites a longer number with an exponent. */
};

struct export_piece {
    struct export_cursor *cursor;
    struct buffer *out;
    size_t rows;
};

/* True for a formula, for what a spreadsheet would turn into another number or a date, and for text that an
 * import would tidy. */
static bool needs_apostrophe(const char *text)
{
    char clean[MAX_FIELD_VALUE + 1];
    size_t length = strlen(text);
    if (length == 0)
        return false;
    if (strspn(text, "0123456789") == length)
        return text[0] == '0' || length > SAFE_DIGITS;
    bool looks_numeric = strspn(text, "0123456789.,eE+-/: ") == length && strpbrk(text, "0123456789");
    return looks_numeric || strchr("=+-@'", text[0]) || strstr(text, "\uFFFD") ||
           !cell_clean(text, clean, sizeof clean) || strcmp(clean, text) != 0;
}

static void add_cell(struct buffer *out, const char *text, bool with_apostrophe)
{
    /* Semicolons and tabs too, or a spreadsheet that splits on those would find a formula behind one. */
    bool quoted = strpbrk(text, "\",;\t\r\n");
    buffer_add_text(out, quoted ? "\"" : "");
    buffer_add_text(out, with_apostrophe ? "'" : "");
    for (; *text; text++)
        buffer_add(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    buffer_add_text(out, quoted ? "\"," : ",");
}

static void add_text(struct buffer *out, const char *text)
{
    add_cell(out, text ? text : "", text && needs_apostrophe(text));
}

/* `is_unusual` is for an amount that an import would refuse or read as "none", such as an offer above the
 * price. It gets an apostrophe, as does 0, so that the import takes it as it stands. */
static void add_amount(struct buffer *out, int64_t amount, int decimals, bool is_unusual)
{
    char text[MONEY_TEXT_SIZE];
    add_cell(out, amount == NO_AMOUNT ? "" : money_format(amount, decimals, text), is_unusual || amount == 0);
}

static void add_instant(struct buffer *out, int64_t instant)
{
    char text[INSTANT_TEXT_SIZE];
    add_cell(out, instant ? instant_format(text, instant) : "", false);
}

static void end_row(struct buffer *out)
{
    buffer_truncate(out, out->size - 1);
    buffer_add_text(out, "\r\n");
}

/* The byte-order mark makes spreadsheets read UTF-8. */
static void begin(struct export_cursor *cursor, struct buffer *out, const char *const headers[])
{
    cursor->has_begun = true;
    buffer_add_text(out, "\uFEFF");
    for (; *headers; headers++)
        add_text(out, *headers);
    for (size_t i = 0; i < json_array_size(cursor->field_names); i++) {
        char *header =
            xasprintf(FIELDS_PREFIX "%s", json_string_value(json_array_get(cursor->field_names, i)));
        add_cell(out, header, false);
        free(header);
    }
    end_row(out);
}

/* Computed reference prices are left out, since an import would store them as the store's own. */
static void add_product(struct buffer *out, const struct product *product, const struct price_book *book,
                        const struct catalog_settings *settings)
{
    const struct product_details *details = &product->details;
    struct reference_prices own = book_reference_prices(book);
    struct prices prices = book_prices(book);
    const struct price_entry *offer = book_listed_offer(book);
    int64_t sale_price = offer ? offer->terms.amount : NO_AMOUNT;
    struct unit_price unit = unit_price_of(own.unit.amount == NO_AMOUNT ? NO_AMOUNT : prices.current,
                                           &own.unit, details, settings);
    int decimals = settings->decimals;

    add_text(out, product->sku);
    add_cell(out, details->name, !*details->name || needs_apostrophe(details->name));
    add_text(out, details->brand);
    add_amount(out, prices.regular, decimals, prices.regular == NO_AMOUNT && sale_price == NO_AMOUNT);
    add_amount(out, sale_price, decimals, prices.regular != NO_AMOUNT && sale_price >= prices.regular);
    add_instant(out, offer ? offer->starts : 0);
    add_instant(out, offer ? offer->ends : 0);
    add_text(out, details->quantity);
    add_amount(out, unit.amount, unit.decimals, false);
    add_text(out, details->unit_price_per);
    add_amount(out, own.prior_price, decimals, false);
    add_amount(out, details->deposit, decimals, false);
    add_cell(out, details->gtins, *details->gtins);
}

static void add_fields(struct buffer *out, const char *text, const json_t *names)
{
    json_t *fields = *text ? json_loads(text, 0, NULL) : NULL;
    for (size_t i = 0; i < json_array_size(names); i++)
        add_text(out,
                 json_string_value(json_object_get(fields, json_string_value(json_array_get(names, i)))));
    json_decref(fields);
}

bool export_products(struct export_cursor *cursor, struct db *db, int64_t wall_clock, struct buffer *out)
{
    if (!cursor->has_begun) {
        cursor->field_names = storage_product_field_names(db, MAX_FIELD_COLUMNS);
        begin(cursor, out, (const char *const[]){EXPORT_HEADERS, NULL});
    }
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    int64_t now = catalog_clock_now(db, wall_clock);
    json_t *skus = storage_skus(db, cursor->last_sku ? cursor->last_sku : "", PIECE_ROWS);
    size_t count = json_array_size(skus);
    for (size_t i = 0; i < count; i++) {
        struct product product;
        if (!storage_product(db, json_string_value(json_array_get(skus, i)), &product))
            continue;
        struct price_book book;
        book_load(db, &product, settings.decimals, &book);
        book_advance(&book, now);
        add_product(out, &product, &book, &settings);
        book_free(&book);
        add_fields(out, product.details.fields, cursor->field_names);
        end_row(out);
    }
    free(cursor->last_sku);
    cursor->last_sku = xstrdup(json_string_value(json_array_get(skus, count - 1)));
    json_decref(skus);
    return count == PIECE_ROWS;
}

static void add_tag(void *context, const struct tag_record *tag)
{
    struct export_piece *piece = context;
    char text[MONEY_TEXT_SIZE];
    snprintf(text, sizeof text, "%016" PRIx64, tag->id);
    add_text(piece->out, text);
    add_text(piece->out, tag->panel->id);
    add_text(piece->out, tag->settings.sku);
    add_text(piece->out, tag->settings.template);
    buffer_printf(piece->out, "%u\r\n", tag->settings.rotation);
    piece->cursor->next_id = tag->id + 1;
}

bool export_tags(struct export_cursor *cursor, struct db *db, struct buffer *out)
{
    if (!cursor->has_begun)
        begin(cursor, out, (const char *const[]){"id", "panel", "sku", "template", "rotation", NULL});
    struct export_piece piece = {.cursor = cursor, .out = out};
    /* next_id wraps to 0 after the highest possible id. */
    return storage_tags_from(db, cursor->next_id, PIECE_ROWS, add_tag, &piece) == PIECE_ROWS &&
           cursor->next_id != 0;
}

static void add_history_entry(void *context, const struct history_entry *entry)
{
    struct export_piece *piece = context;
    int decimals = money_currency_decimals(entry->currency);
    char text[MONEY_TEXT_SIZE];
    add_instant(piece->out, entry->at);
    add_text(piece->out, entry->sku);
    add_cell(piece->out,
             entry->prices.price == NO_AMOUNT ? "" : money_format(entry->prices.price, decimals, text),
             false);
    add_cell(piece->out,
             entry->prices.sale_price == NO_AMOUNT ? ""
                                                   : money_format(entry->prices.sale_price, decimals, text),
             false);
    add_text(piece->out, entry->currency);
    add_text(piece->out, entry->author);
    add_text(piece->out, entry->source);
    end_row(piece->out);
    piece->cursor->next_id = (uint64_t)entry->id + 1;
    piece->rows++;
}

bool export_history(struct export_cursor *cursor, struct db *db, struct buffer *out)
{
    if (!cursor->has_begun)
        begin(cursor, out,
              (const char *const[]){"at", "sku", "price", "sale_price", "currency", "by", "source", NULL});
    struct export_piece piece = {.cursor = cursor, .out = out};
    storage_history(db, (int64_t)cursor->next_id - 1, PIECE_ROWS, add_history_entry, &piece);
    return piece.rows == PIECE_ROWS;
}

void export_cursor_free(struct export_cursor *cursor)
{
    free(cursor->last_sku);
    json_decref(cursor->field_names);
}
