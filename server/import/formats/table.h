/* The cells of a file as UTF-8, whatever its format. Rows without any text are left out. Start from {0}, and
 * release with table_free(). For one thread at a time. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/import/import_limits.h"

/* A cell may start with one of these bytes, which gives its kind. table_add_cell() replaces them in text. */
#define CELL_NUMBER '\1'  /* The file stored a number, so any mark in it is a decimal point. */
#define CELL_ABSENT '\2'  /* A JSON object lacks this key, which is not the same as leaving it empty. */
#define CELL_BAD_ROW '\3' /* A row's only cell: the rest says why the row could not be read. */

struct table_row {
    uint32_t offset; /* Of its first cell in the table's text. */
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

    struct table_row open_row; /* The one being added. */
    bool open_row_has_text;
};

/* For the format readers. These fail past a limit of import_limits.h. `kind` is a CELL_ byte, or 0 for
 * text. */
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

/* Copies a cell's text, trimmed and with each run of white space as one space. Also removes the wrapping of
 * '0123 and ="0123", which stops a spreadsheet from reading a number or formula. False if it had to be
 * cut. */
bool cell_clean(const char *cell, char *text, size_t size);

/* A double as a spreadsheet shows it: at most 15 digits, so 9.800000000000001 is 9.8. */
enum {
    NUMBER_TEXT_SIZE = 40
};
void number_text(double number, char text[NUMBER_TEXT_SIZE]);
