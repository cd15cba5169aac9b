/* Reads one row of a sheet into a record. row.c has the texts, row_prices.c the amounts and dates, and
 * row_shape.c the check that the cells stand under the right headers. */
#pragma once

#include "server/base/map.h"
#include "server/import/rows/records.h"

/* Borrows the list and the options. */
struct row_reader {
    struct price_list *list;
    const struct import_options *options;

    /* What whole columns have shown. */
    enum decimal_mark marks[FIELD_COUNT];
    bool has_own_currency[FIELD_COUNT];
    enum date_order date_order;
    bool unit_is_selling_unit;
    size_t usual_width;
    size_t short_rows;

    struct map parents;  /* Of struct product_details, by the parent's key. */
    struct map instants; /* Of int64_t, by a date's field and text: a list repeats a few dates very often. */
    struct buffer scratch;

    const char **cells;
    struct price_record *record;
};

void row_reader_open(struct row_reader *reader, struct price_list *list,
                     const struct import_options *options);
void row_reader_close(struct row_reader *reader);

/* False when the row names no product; its problem has then been noted, unless it only repeats the header. */
bool row_read(struct row_reader *reader, size_t row, struct price_record *record);

/* The rest serves those files. */

enum {
    QUOTE_SIZE = 64
};

/* The current row's cell for a field; NULL when the file or this record has none. */
const char *row_cell(const struct row_reader *reader, enum field field);

/* In Inkrail's own export, an apostrophe marks a cell that is to be taken exactly as it stands. */
bool row_is_verbatim(const struct row_reader *reader, const char *cell);

/* Reports `"CELL" cause` as the reason for skipping the row. Returns false. */
bool row_reject(struct row_reader *reader, enum field field, const char *cause);

void row_detect_formats(struct row_reader *reader);
bool row_read_prices(struct row_reader *reader);
bool row_shape_is_valid(struct row_reader *reader, size_t row);
