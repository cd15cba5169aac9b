/* The cells of a file, whatever its format, as UTF-8. Start from {0}; release with table_free().
 * Rows without any text are left out. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/import/import_limits.h"

/* A cell that starts with one of these bytes is more than text. No text holds them. */
#define CELL_NUMBER '\1'  /* The rest was stored as a number, and has a decimal point if anything. */
#define CELL_ABSENT '\2'  /* A JSON object lacks this key, which is not the same as leaving it empty. */
#define CELL_BAD_ROW '\3' /* As a row's only cell: the row could not be read, for the reason that follows.   \
                           */

struct table_row {
    uint32_t offset;
    uint32_t number; /* As a spreadsheet would show it. */
    uint32_t width;
};

struct table {
    struct buffer text; /* Every cell in turn, each with a NUL. */
    struct table_row *rows;
    size_t row_count;
    size_t row_capacity;
    size_t widest;
    bool rows_are_objects; /* Cells past a row's width are absent, not empty. */

    struct table_row open_row;
    bool open_row_has_text;
};

/* Building. These fail past a limit. `kind` is one of the bytes above, or 0 for text. */
void table_begin_row(struct table *table, uint32_t number);
bool table_add_cell(struct table *table, char kind, const char *text, size_t size, struct error *error);
bool table_end_row(struct table *table, struct error *error);

/* Sets `cells[0]` to `cells[count - 1]`, which last until the table changes. */
void table_cells(const struct table *table, size_t row, const char **cells, size_t count);

/* The width that most rows from `first` on have. */
size_t table_usual_width(const struct table *table, size_t first);

void table_free(struct table *table);

/* A cell without its kind byte. */
const char *cell_text(const char *cell);

/* True when it holds nothing but white space. */
bool cell_is_blank(const char *cell);

/* Writes a cell's text with its white space trimmed and single, and without the wrapping that keeps a
 * spreadsheet from reading it as a number or formula: '0123 and ="0123". False if it had to be cut. */
bool cell_clean(const char *cell, char *text, size_t size);

/* A double as a spreadsheet shows it: at most 15 digits, so 9.800000000000001 is 9.8. */
enum {
    NUMBER_TEXT_SIZE = 40
};
void number_text(double number, char text[NUMBER_TEXT_SIZE]);
