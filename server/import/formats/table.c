#include "server/import/formats/table.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

void table_begin_row(struct table *table, uint32_t number)
{
    table->open_row = (struct table_row){.offset = (uint32_t)table->text.size, .number = number};
    table->open_row_has_text = false;
}

bool table_add_cell(struct table *table, char kind, const char *text, size_t size, struct error *error)
{
    struct table_row *row = &table->open_row;
    if (row->width == IMPORT_MAX_COLUMNS)
        return FAIL(error, ERROR_TOO_LARGE, "row %u has more than %d columns", row->number,
                    IMPORT_MAX_COLUMNS);
    if (size > IMPORT_MAX_CELL)
        return FAIL(error, ERROR_TOO_LARGE, "row %u, column %u: the cell is longer than %zu MiB", row->number,
                    row->width + 1, IMPORT_MAX_CELL >> 20);
    if (table->text.size + size > IMPORT_MAX_TEXT)
        return FAIL(error, ERROR_TOO_LARGE, "the cells hold more than %zu MiB of text",
                    IMPORT_MAX_TEXT >> 20);

    char *cell = buffer_extend(&table->text, (kind != 0) + size + 1);
    char *out = cell;
    if (kind)
        *out++ = kind;
    for (size_t i = 0; i < size; i++)
        out[i] = (unsigned char)text[i] <= CELL_BAD_ROW ? ' ' : text[i];
    out[size] = '\0';
    row->width++;
    table->open_row_has_text = table->open_row_has_text || !cell_is_blank(cell);
    return true;
}

bool table_end_row(struct table *table, struct error *error)
{
    if (table->open_row.number > IMPORT_MAX_ROWS)
        return FAIL(error, ERROR_TOO_LARGE, "the file has more than %d rows", IMPORT_MAX_ROWS);
    if (!table->open_row_has_text) {
        buffer_truncate(&table->text, table->open_row.offset);
        return true;
    }
    if (table->row_count > IMPORT_MAX_ROWS)
        return FAIL(error, ERROR_TOO_LARGE, "the file has more than %d rows", IMPORT_MAX_ROWS);
    if (table->open_row.width > table->widest)
        table->widest = table->open_row.width;
    if (table->row_count > IMPORT_MAX_CELLS / table->widest)
        return FAIL(error, ERROR_TOO_LARGE, "the file has more than %d cells, at %zu a row", IMPORT_MAX_CELLS,
                    table->widest);
    table->rows = xgrow(table->rows, &table->row_capacity, table->row_count + 1, sizeof *table->rows);
    table->rows[table->row_count++] = table->open_row;
    return true;
}

void table_cells(const struct table *table, size_t row, const char **cells, size_t count)
{
    static const char absent[] = {CELL_ABSENT, '\0'};
    const char *cell = table->text.data + table->rows[row].offset;
    for (size_t i = 0; i < count; i++) {
        if (i < table->rows[row].width) {
            cells[i] = cell;
            cell += strlen(cell) + 1;
        } else {
            cells[i] = table->rows_are_objects ? absent : "";
        }
    }
}

size_t table_usual_width(const struct table *table, size_t first)
{
    uint32_t counts[IMPORT_MAX_COLUMNS + 1] = {0};
    size_t usual = 0;
    for (size_t row = first; row < table->row_count; row++)
        counts[table->rows[row].width]++;
    for (size_t width = 1; width <= IMPORT_MAX_COLUMNS; width++)
        if (counts[width] > counts[usual])
            usual = width;
    return usual;
}

void table_free(struct table *table)
{
    buffer_free(&table->text);
    free(table->rows);
    *table = (struct table){0};
}

const char *cell_text(const char *cell)
{
    return cell + (*cell >= CELL_NUMBER && *cell <= CELL_BAD_ROW);
}

/* For a character beyond ASCII. */
static size_t wide_space_length(const char *text)
{
    static const char *const wide_spaces[] = {"\u00A0", "\u2007", "\u2009", "\u200B",
                                              "\u202F", "\u3000", "\uFEFF"};
    unsigned char first = (unsigned char)*text;
    /* The first UTF-8 bytes of the spaces above. */
    if (first != 0xC2 && first != 0xE2 && first != 0xE3 && first != 0xEF)
        return 0;
    for (size_t i = 0; i < COUNT_OF(wide_spaces); i++)
        if (strncmp(text, wide_spaces[i], strlen(wide_spaces[i])) == 0)
            return strlen(wide_spaces[i]);
    return 0;
}

/* The length of the white space or control character at `text`, or 0. It is called for every byte of a file,
 * so the part for ASCII is small enough to be inlined. */
static inline size_t space_length(const char *text)
{
    unsigned char first = (unsigned char)*text;
    return first < 0x80 ? (first != 0 && first <= ' ') || first == 0x7F : wide_space_length(text);
}

static const char *skip_spaces(const char *text)
{
    for (size_t length; (length = space_length(text)) > 0;)
        text += length;
    return text;
}

bool cell_is_blank(const char *cell)
{
    return *skip_spaces(cell) == '\0';
}

static void unwrap(char *text, size_t length)
{
    size_t skip = 0;
    if (length >= 3 && text[0] == '=' && text[1] == '"' && text[length - 1] == '"') {
        skip = 2;
        length--;
    } else if (length >= 2 && text[0] == '\'' && strchr("=+-@", text[1])) {
        skip = 1;
    } else if (length >= 2 && text[0] == '\'' && isdigit((unsigned char)text[1]) && !strchr(text, ' ')) {
        skip = 1;
        length -= text[length - 1] == '\'';
    }
    memmove(text, text + skip, length - skip);
    text[length - skip] = '\0';
}

bool cell_clean(const char *cell, char *text, size_t size)
{
    size_t length = 0;
    const char *at = skip_spaces(cell);
    while (*at && length + 1 < size) {
        const char *word = skip_spaces(at);
        if (word == at)
            text[length++] = *at++;
        else if (*(at = word))
            text[length++] = ' ';
    }
    bool fits = cell_is_blank(at);
    /* Do not cut within a UTF-8 character. */
    for (; length > 0 && (*at & 0xC0) == 0x80; at--)
        length--;
    text[length] = '\0';
    unwrap(text, length);
    return fits;
}

void number_text(double number, char text[NUMBER_TEXT_SIZE])
{
    snprintf(text, NUMBER_TEXT_SIZE, "%.15G", number);
}
