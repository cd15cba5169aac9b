/* Checks a row that has more or fewer cells than the header, since its values may have shifted into other
 * columns. See row.h. */
#include <string.h>

#include "server/import/rows/row.h"

static bool is_digits(const char *cell, size_t min, size_t max)
{
    size_t length = strlen(cell);
    return length >= min && length <= max && strspn(cell, "0123456789") == length;
}

/* True if a price may be two cells, as an unquoted 1,99 is in a file separated by commas: up to six digits,
 * then up to three. */
static bool has_split_price(const struct row_reader *reader)
{
    const struct price_list *list = reader->list;
    for (enum field field = FIELD_PRICE; field <= FIELD_SALE_PRICE && list->sheet.separator == ','; field++) {
        int column = list->columns.of[field][0];
        if (column != NO_COLUMN && (size_t)column + 1 < list->sheet.column_count &&
            is_digits(reader->cells[column], 1, 6) && is_digits(reader->cells[column + 1], 1, 3))
            return true;
    }
    return false;
}

/* An unquoted separator shifts later values one column on, and the last one past the headers. If the last
 * column is often empty that leaves no trace, so look for other signs of a shift. */
static bool extra_cells_are_harmless(const struct row_reader *reader, size_t width)
{
    const struct spreadsheet *sheet = &reader->list->sheet;
    for (size_t i = sheet->header_width; i < width; i++)
        if (!cell_is_blank(reader->cells[i]))
            return false;
    size_t last = sheet->header_width - 1;
    bool may_have_shifted = width != reader->usual_width && reader->list->columns.stats[last].has_gaps &&
                            !cell_is_blank(reader->cells[last]);
    bool shifted_into_blank = width != reader->usual_width && reader->list->columns.stats[last].has_gaps &&
                              row_cell(reader, FIELD_PRICE) && cell_is_blank(row_cell(reader, FIELD_PRICE));
    return !may_have_shifted && !shifted_into_blank && !has_split_price(reader);
}

/* Some programs leave off empty cells at the end of a row. That is assumed if over a tenth of the rows are
 * short, or if the missing columns are empty in other rows too. A lone short last line without a line end
 * means that the file was cut off. */
static bool missing_cells_are_harmless(const struct row_reader *reader, size_t row)
{
    const struct spreadsheet *sheet = &reader->list->sheet;
    size_t rows = sheet->table.row_count - sheet->first_row;
    if (row + 1 == sheet->table.row_count && sheet->ends_in_mid_line && reader->short_rows == 1 && rows > 1)
        return false;
    if (reader->short_rows * 10 > rows)
        return true;
    for (size_t i = sheet->table.rows[row].width; i < sheet->header_width; i++)
        if (!reader->list->columns.stats[i].has_gaps)
            return false;
    return true;
}

bool row_shape_is_valid(struct row_reader *reader, size_t row)
{
    const struct spreadsheet *sheet = &reader->list->sheet;
    size_t width = sheet->table.rows[row].width;
    if (!sheet->separator || width == sheet->header_width ||
        (width > sheet->header_width ? extra_cells_are_harmless(reader, width)
                                     : missing_cells_are_harmless(reader, row)))
        return true;
    problems_add(&reader->list->problems, SEVERITY_ERROR, reader->record->row, NULL,
                 "the row has %zu cells and the header %zu; %s", width, sheet->header_width,
                 width > sheet->header_width
                     ? "a separator within a name or price needs quotes around the cell"
                     : "a cell is missing, or the file was cut off");
    return false;
}
