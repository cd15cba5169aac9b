#include "server/cli/table.h"

#include "server/base/alloc.h"

#include <ctype.h>
#include <stdio.h>

enum {
    COLUMN_GAP = 2 /* Wider than the space within a cell. */
};

/* Row 0 is the heading. Returns new text, with control characters replaced so that a name cannot send
 * escape sequences to the terminal. */
static char *cell_text(const json_t *objects, size_t row, const char *field)
{
    const json_t *value = row ? json_object_get(json_array_get(objects, row - 1), field) : NULL;
    char *text = row == 0                        ? xstrdup(field)
                 : json_is_string(value)         ? xstrdup(json_string_value(value))
                 : value && !json_is_null(value) ? json_dumps(value, JSON_ENCODE_ANY)
                                                 : xstrdup("-");
    for (char *c = text; *c; c++) {
        if (iscntrl((unsigned char)*c))
            *c = '?';
        else if (row == 0)
            *c = *c == '_' ? ' ' : (char)toupper((unsigned char)*c);
    }
    return text;
}

/* Counts characters, by skipping UTF-8's continuation bytes. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xC0) != 0x80;
    return width;
}

void table_print(const json_t *objects, const char *const fields[])
{
    size_t rows = 1 + json_array_size(objects), columns = 0;
    while (fields[columns])
        columns++;
    int *widths = xcalloc(columns, sizeof *widths);
    char **cells = xcalloc(rows * columns, sizeof *cells);
    for (size_t i = 0; i < rows * columns; i++) {
        cells[i] = cell_text(objects, i / columns, fields[i % columns]);
        if (width_of(cells[i]) > widths[i % columns])
            widths[i % columns] = width_of(cells[i]);
    }
    for (size_t i = 0; i < rows * columns; i++) {
        if (fields[i % columns + 1])
            printf("%s%*s", cells[i], widths[i % columns] - width_of(cells[i]) + COLUMN_GAP, "");
        else
            puts(cells[i]);
        free(cells[i]);
    }
    free(cells);
    free(widths);
}
