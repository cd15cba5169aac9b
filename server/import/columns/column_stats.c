#include "server/import/columns/column_stats.h"

#include <string.h>
#include <strings.h>

enum {
    MAX_CELL_BYTES = 64 /* The start of a cell is enough to tell a number from text. */
};

bool repeats_header(const struct spreadsheet *sheet, const char *const *cells)
{
    size_t same = 0;
    for (size_t i = 0; i < sheet->column_count; i++) {
        char text[HEADER_SIZE];
        cell_clean(cells[i], text, sizeof text);
        /* Where files were concatenated, a byte-order mark precedes the first cell and its quotes are read as
         * text. So that cell need only contain the header. */
        if (*text && strcmp(text, sheet->headers[i]) != 0 && (i > 0 || !strstr(text, sheet->headers[0])))
            return false;
        same += *text != '\0';
    }
    return same >= 2;
}

static void count_cell(struct column_stats *column, const char *cell)
{
    const char *text = cell_text(cell);
    bool has_digit = false;
    bool has_value = false;
    bool has_other = false;
    bool has_fraction = false;
    for (size_t i = 0; i < MAX_CELL_BYTES && text[i]; i++) {
        column->checksum = column->checksum * 31 + (unsigned char)text[i];
        if (text[i] >= '0' && text[i] <= '9') {
            has_digit = true;
            has_fraction = has_fraction || (i > 0 && (text[i - 1] == '.' || text[i - 1] == ','));
            has_value = has_value || text[i] != '0';
        } else {
            has_other = has_other || (text[i] != '.' && text[i] != ',' && text[i] != ' ');
        }
    }
    column->filled++;
    column->codes += has_digit && !strchr(text, ' ');
    column->floats += has_fraction && strcmp(text + strspn(text, "0123456789"), ".0") == 0;
    column->with_fraction += has_fraction;
    column->small_units += !has_digit && (strcasecmp(text, "g") == 0 || strcasecmp(text, "ml") == 0);
    column->numeric += has_digit && !has_other;
    column->above_zero += has_value && !has_other;
    column->with_digits += has_digit && has_other;
}

struct column_stats *column_stats_collect(const struct spreadsheet *sheet)
{
    const struct table *table = &sheet->table;
    struct column_stats *columns = xcalloc(sheet->column_count, sizeof *columns);
    const char **cells = xcalloc(sheet->column_count, sizeof *cells);
    for (size_t i = 0; i < sheet->column_count; i++)
        header_read(sheet->headers[i], &columns[i].header);

    for (size_t row = sheet->first_row; row < table->row_count; row++) {
        size_t width = table->rows[row].width;
        table_cells(table, row, cells, sheet->column_count);
        if (*cells[0] == CELL_BAD_ROW || repeats_header(sheet, cells))
            continue;
        for (size_t i = 0; i < width; i++) {
            columns[i].checksum = columns[i].checksum * 31 + row;
            if (!cell_is_blank(cells[i]))
                count_cell(&columns[i], cells[i]);
            else if (width == sheet->header_width)
                columns[i].has_gaps = true;
        }
    }
    free(cells);
    return columns;
}
