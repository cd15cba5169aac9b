#include "server/export/export.h"

#include "server/base/instant.h"
#include "server/catalog/money.h"
#include "server/export/csv_cells.h"
#include "server/storage/label_history.h"

/* The names of prices are those of the products' file. */
static const char *const headers[] = {"at",
                                      "sku",
                                      "price",
                                      "sale_price",
                                      "currency",
                                      "by",
                                      "source",
                                      "replaced_at",
                                      "markdown",
                                      "card_price",
                                      "condition",
                                      "multi_buy_quantity",
                                      "multi_buy_price",
                                      "multi_buy_pay_for",
                                      "mistake",
                                      "mistake_by",
                                      "first_shown_at",
                                      "last_shown_at",
                                      "labels",
                                      NULL};

struct history_piece {
    struct db *db;
    struct export_cursor *cursor;
    struct buffer *out;
    size_t rows;
};

static void add_price(struct buffer *out, int64_t amount, int decimals)
{
    char text[MONEY_TEXT_SIZE];
    csv_add_cell(out, amount == NO_AMOUNT ? "" : money_format(amount, decimals, text), false);
}

static void add_further_prices(struct buffer *out, const struct history_prices *prices, int decimals)
{
    csv_add_cell(out, prices->is_markdown ? "yes" : "no", false);
    csv_add_amount(out, prices->card_price, decimals, false);
    csv_add_text(out, prices->condition);
    csv_add_count(out, prices->multi_buy_quantity);
    csv_add_amount(out, prices->multi_buy_price, decimals, false);
    csv_add_count(out, prices->multi_buy_pay_for);
}

static void add_shown_times(struct buffer *out, struct db *db, const struct history_entry *entry)
{
    json_t *labels = storage_shown_times(db, entry), *label;
    struct buffer list = {0};
    int64_t first = 0, last = 0, at;
    size_t index;
    json_array_foreach (labels, index, label) {
        const char *shown_at = json_string_value(json_object_get(label, "shown_at"));
        if (!shown_at || !instant_parse(shown_at, &at))
            continue;
        first = first == 0 || at < first ? at : first;
        last = at > last ? at : last;
        buffer_printf(&list, "%s%s=%s", list.size ? " " : "",
                      json_string_value(json_object_get(label, "tag")), shown_at);
    }
    csv_add_instant(out, first);
    csv_add_instant(out, last);
    csv_add_cell(out, list.size ? list.data : "", false);
    buffer_free(&list);
    json_decref(labels);
}

static void add_history_entry(void *context, const struct history_entry *entry)
{
    struct history_piece *piece = context;
    struct buffer *out = piece->out;
    int decimals = money_currency_decimals(entry->currency);
    csv_add_instant(out, entry->at);
    csv_add_text(out, entry->sku);
    add_price(out, entry->prices.price, decimals);
    add_price(out, entry->prices.sale_price, decimals);
    csv_add_text(out, entry->currency);
    csv_add_text(out, entry->author);
    csv_add_text(out, entry->source);
    csv_add_instant(out, entry->replaced == INT64_MAX ? 0 : entry->replaced);
    add_further_prices(out, &entry->prices, decimals);
    csv_add_cell(out, entry->mistake_by ? "yes" : "no", false);
    csv_add_text(out, entry->mistake_by);
    add_shown_times(out, piece->db, entry);
    csv_end_row(out);
    piece->cursor->next_id = (uint64_t)entry->id + 1;
    piece->rows++;
}

bool export_history(struct export_cursor *cursor, struct db *db, struct buffer *out)
{
    if (!cursor->has_begun) {
        cursor->has_begun = true;
        csv_begin(out, headers);
        csv_end_row(out);
    }
    struct history_piece piece = {.db = db, .cursor = cursor, .out = out};
    storage_history(db, (int64_t)cursor->next_id - 1, EXPORT_PIECE_ROWS, add_history_entry, &piece);
    return piece.rows == EXPORT_PIECE_ROWS;
}
