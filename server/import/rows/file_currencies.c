#include "server/import/rows/file_currencies.h"

#include <string.h>

#include "server/catalog/fold.h"
#include "server/catalog/money.h"
#include "server/import/vocabulary/currency.h"

enum {
    WORD_SIZE = 32
};

bool file_currencies_have(const struct file_currencies *currencies, const char *code)
{
    for (size_t i = 0; i < currencies->count; i++)
        if (strcmp(currencies->codes[i], code) == 0)
            return true;
    return false;
}

void file_currencies_add(struct file_currencies *currencies, const char *codes)
{
    if (codes && strlen(codes) == 3 && currencies->count < COUNT_OF(currencies->codes) &&
        !file_currencies_have(currencies, codes))
        memcpy(currencies->codes[currencies->count++], codes, sizeof *currencies->codes);
}

/* Plain letters other than the code may mean something else, as in "Prix FR". */
static bool is_unmistakable(const char *header, const char *code)
{
    for (const char *byte = header; *byte; byte++)
        if (*byte == '$' || (unsigned char)*byte >= 0x80)
            return true;
    return strcasestr(header, code);
}

static void find_in_header(struct file_currencies *currencies, const struct spreadsheet *sheet,
                           const struct columns *columns, enum field field)
{
    int column = columns->of[field][0];
    if (column != NO_COLUMN &&
        is_unmistakable(sheet->headers[column], columns->stats[column].header.currency))
        file_currencies_add(currencies, columns->stats[column].header.currency);
}

static bool is_currency_header(const char *header)
{
    char folded[WORD_SIZE];
    fold_text(header, folded, sizeof folded);
    return word_is_among(folded, currency_headers, '|');
}

static void find_in_column(struct file_currencies *currencies, const struct spreadsheet *sheet, size_t column)
{
    struct file_currencies found = {0};
    const char **cells = xcalloc(sheet->column_count, sizeof *cells);
    for (size_t row = sheet->first_row; row < sheet->table.row_count; row++) {
        char text[WORD_SIZE];
        char folded[WORD_SIZE];
        table_cells(&sheet->table, row, cells, sheet->column_count);
        cell_clean(cells[column], text, sizeof text);
        if (!*text || file_currencies_have(&found, text))
            continue;
        fold_text(text, folded, sizeof folded);
        file_currencies_add(&found, money_is_currency(text) ? text : currency_of_word(folded));
    }
    free(cells);
    currencies->column_has_several |= found.count > 1;
    for (size_t i = 0; i < found.count; i++)
        file_currencies_add(currencies, found.codes[i]);
}

void file_currencies_find(struct file_currencies *currencies, const struct spreadsheet *sheet,
                          const struct columns *columns)
{
    find_in_header(currencies, sheet, columns, FIELD_PRICE);
    find_in_header(currencies, sheet, columns, FIELD_SALE_PRICE);
    for (size_t column = 0; column < sheet->column_count; column++)
        if (is_currency_header(sheet->headers[column]))
            find_in_column(currencies, sheet, column);
}
