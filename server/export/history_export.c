#include "server/export/export.h"

#include "server/catalog/money.h"
#include "server/export/csv_cells.h"
#include "server/storage/price_history.h"

struct history_piece {
    struct export_cursor *cursor;
    struct buffer *out;
    size_t rows;
};

static void add_history_entry(void *context, const struct history_entry *entry)
{
    struct history_piece *piece = context;
    int decimals = money_currency_decimals(entry->currency);
    char text[MONEY_TEXT_SIZE];
    csv_add_instant(piece->out, entry->at);
    csv_add_text(piece->out, entry->sku);
    csv_add_cell(piece->out,
                 entry->prices.price == NO_AMOUNT ? "" : money_format(entry->prices.price, decimals, text),
                 false);
    csv_add_cell(
        piece->out,
        entry->prices.sale_price == NO_AMOUNT ? "" : money_format(entry->prices.sale_price, decimals, text),
        false);
    csv_add_text(piece->out, entry->currency);
    csv_add_text(piece->out, entry->author);
    csv_add_text(piece->out, entry->source);
    csv_end_row(piece->out);
    piece->cursor->next_id = (uint64_t)entry->id + 1;
    piece->rows++;
}

bool export_history(struct export_cursor *cursor, struct db *db, struct buffer *out)
{
    if (!cursor->has_begun) {
        cursor->has_begun = true;
        csv_begin(
            out, (const char *const[]){"at", "sku", "price", "sale_price", "currency", "by", "source", NULL});
        csv_end_row(out);
    }
    struct history_piece piece = {.cursor = cursor, .out = out};
    storage_history(db, (int64_t)cursor->next_id - 1, EXPORT_PIECE_ROWS, add_history_entry, &piece);
    return piece.rows == EXPORT_PIECE_ROWS;
}
