#include "server/export/export.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "server/catalog/book/stored_book.h"
#include "server/catalog/change.h"
#include "server/catalog/clock.h"
#include "server/catalog/reference_prices.h"
#include "server/export/csv_cells.h"
#include "server/import/columns/columns.h"
#include "server/storage/products.h"
#include "server/storage/tags.h"

enum {
    MAX_FIELD_COLUMNS = IMPORT_MAX_COLUMNS - 48, /* Leaves room for the fixed columns, so the file imports. */
};

struct export_piece {
    struct export_cursor *cursor;
    struct buffer *out;
};

static void add_product_headers(struct buffer *out, const json_t *names)
{
    static const char *const last_headers[] = {EXPORT_LAST_HEADERS};
    csv_begin(out, (const char *const[]){EXPORT_HEADERS, NULL});
    for (size_t i = 0; i < json_array_size(names); i++) {
        char *header = xasprintf(FIELDS_PREFIX "%s", json_string_value(json_array_get(names, i)));
        csv_add_cell(out, header, false);
        free(header);
    }
    for (size_t i = 0; i < COUNT_OF(last_headers); i++)
        csv_add_text(out, last_headers[i]);
    csv_end_row(out);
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

    csv_add_text(out, product->sku);
    csv_add_cell(out, details->name, !*details->name || csv_needs_apostrophe(details->name));
    csv_add_text(out, details->brand);
    csv_add_amount(out, prices.regular, decimals, prices.regular == NO_AMOUNT && sale_price == NO_AMOUNT);
    csv_add_amount(out, sale_price, decimals, prices.regular != NO_AMOUNT && sale_price >= prices.regular);
    csv_add_instant(out, offer ? offer->starts : 0);
    csv_add_instant(out, offer ? offer->ends : 0);
    csv_add_text(out, details->quantity);
    csv_add_amount(out, unit.amount, unit.decimals, false);
    csv_add_text(out, details->unit_price_per);
    csv_add_amount(out, own.prior_price, decimals, false);
    csv_add_amount(out, details->deposit, decimals, false);
    csv_add_cell(out, details->gtins, *details->gtins);
}

static void add_fields(struct buffer *out, const char *text, const json_t *names)
{
    json_t *fields = *text ? json_loads(text, 0, NULL) : NULL;
    for (size_t i = 0; i < json_array_size(names); i++)
        csv_add_text(out,
                     json_string_value(json_object_get(fields, json_string_value(json_array_get(names, i)))));
    json_decref(fields);
}

/* Flags are "yes" and "no", since a spreadsheet would translate "true" and "false". */
static void add_last_columns(struct buffer *out, const struct product_details *details,
                             const struct price_book *book, int decimals)
{
    struct prices prices = book_prices(book);
    const struct price_entry *offer = book_listed_offer(book);
    const struct price_entry *card = prices.entries[ENTRY_CARD_PRICE];
    const struct price_entry *multi_buy = prices.entries[ENTRY_MULTI_BUY];
    struct multi_buy terms = multi_buy_of(multi_buy);

    csv_add_text(out, details->category);
    csv_add_cell(out, details->sold_out ? "yes" : "no", false);
    csv_add_amount(out, details->anchor_price, decimals, false);
    csv_add_cell(out, offer && offer->terms.is_markdown ? "yes" : "no", false);
    csv_add_amount(out, card ? card->terms.amount : NO_AMOUNT, decimals, false);
    csv_add_text(out, card ? card->terms.condition : NULL);
    csv_add_instant(out, card ? card->ends : 0);
    csv_add_count(out, terms.quantity);
    csv_add_amount(out, terms.price, decimals, false);
    csv_add_count(out, terms.pay_for);
    csv_add_instant(out, multi_buy ? multi_buy->ends : 0);
}

bool export_products(struct export_cursor *cursor, struct db *db, int64_t wall_clock, struct buffer *out)
{
    if (!cursor->has_begun) {
        cursor->field_names = storage_product_field_names(db, MAX_FIELD_COLUMNS);
        cursor->has_begun = true;
        add_product_headers(out, cursor->field_names);
    }
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    int64_t now = catalog_clock_now(db, wall_clock);
    json_t *skus = storage_skus(db, cursor->last_sku ? cursor->last_sku : "", EXPORT_PIECE_ROWS);
    size_t count = json_array_size(skus);
    for (size_t i = 0; i < count; i++) {
        struct product product;
        if (!storage_product(db, json_string_value(json_array_get(skus, i)), &product))
            continue;
        struct price_book book;
        book_load(db, &product, settings.decimals, &book);
        book_advance(&book, now);
        add_product(out, &product, &book, &settings);
        add_fields(out, product.details.fields, cursor->field_names);
        add_last_columns(out, &product.details, &book, settings.decimals);
        book_free(&book);
        csv_end_row(out);
    }
    free(cursor->last_sku);
    cursor->last_sku = xstrdup(json_string_value(json_array_get(skus, count - 1)));
    json_decref(skus);
    return count == EXPORT_PIECE_ROWS;
}

static void add_tag(void *context, const struct tag_record *tag)
{
    struct export_piece *piece = context;
    char text[MONEY_TEXT_SIZE];
    snprintf(text, sizeof text, "%016" PRIx64, tag->id);
    csv_add_text(piece->out, text);
    csv_add_text(piece->out, tag->panel->id);
    csv_add_text(piece->out, tag->settings.sku);
    csv_add_text(piece->out, tag->settings.template);
    buffer_printf(piece->out, "%u,", tag->settings.rotation);
    csv_add_text(piece->out, tag->settings.location);
    csv_end_row(piece->out);
    piece->cursor->next_id = tag->id + 1;
}

bool export_tags(struct export_cursor *cursor, struct db *db, struct buffer *out)
{
    if (!cursor->has_begun) {
        cursor->has_begun = true;
        csv_begin(out, (const char *const[]){"id", "panel", "sku", "template", "rotation", "location", NULL});
        csv_end_row(out);
    }
    struct export_piece piece = {.cursor = cursor, .out = out};
    /* next_id wraps to 0 after the highest possible id. */
    return storage_tags_from(db, cursor->next_id, EXPORT_PIECE_ROWS, add_tag, &piece) == EXPORT_PIECE_ROWS &&
           cursor->next_id != 0;
}

void export_cursor_free(struct export_cursor *cursor)
{
    free(cursor->last_sku);
    json_decref(cursor->field_names);
}
