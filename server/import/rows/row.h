/* Reads one row of a sheet into a record. row.c reads the texts, row_prices.c the amounts and dates,
 * row_conditional.c the card price and multi-buy, and row_shape.c checks that the cells stand under the right
 * headers. A reader is for one thread at a time. Records' texts and problems are added to the list, which
 * owns them. */
#pragma once

#include "server/base/map.h"
#include "server/import/rows/records.h"

/* Borrows the list and the options. */
struct row_reader {
    struct price_list *list;
    const struct import_options *options;

    /* Found by row_reader_open(), in a first pass over all rows. */
    enum decimal_mark marks[FIELD_COUNT];
    bool has_own_currency[FIELD_COUNT]; /* Some cell has the sign of the store's currency. */
    enum date_order date_order;
    bool unit_is_selling_unit; /* The unit column says how goods are sold, not what the size counts. */
    size_t usual_width;
    size_t short_rows; /* Rows with fewer cells than the header. */

    struct map parents;  /* Of struct product_details, by the parent's key. */
    struct map instants; /* The dates read so far, by field and text: a list repeats a few very often. */
    struct buffer scratch;

    const char **cells; /* Of the row being read, as is `record`. */
    struct price_record *record;
};

void row_reader_open(struct row_reader *reader, struct price_list *list,
                     const struct import_options *options);
void row_reader_close(struct row_reader *reader);

/* False when the row gives no record; a problem has then been added, unless the row only repeats the header.
 * A row whose SKU is readable but whose values are not gives a RECORD_BAD. */
bool row_read(struct row_reader *reader, size_t row, struct price_record *record);

/* The rest is shared by the row*.c files only. */

enum {
    QUOTE_SIZE = 64 /* How much of a cell a message quotes. */
};

/* The current row's cell for a field; NULL when the file or this record has none. */
const char *row_cell(const struct row_reader *reader, enum field field);

/* Whether a cell is to be taken exactly as it stands: any from the API, and one that an export marks with an
 * apostrophe. */
bool row_is_verbatim(const struct row_reader *reader, const char *cell);

/* `words` are in lower case, with spaces between them. The cell may be NULL. */
bool cell_is_among(const char *cell, const char *words);

/* Reports `"CELL" cause` as the reason for skipping the row. Returns false. */
bool row_reject(struct row_reader *reader, enum field field, const char *cause);

/* Warns that the cell was left out, while the row is kept. */
void row_pass_over(struct row_reader *reader, enum field field, const char *cause);

/* Reads all rows to set the reader's `marks`, `has_own_currency` and `date_order`. */
void row_detect_formats(struct row_reader *reader);

/* These add a problem when they return false. `member` is marked as given if the row has the field. */
bool row_read_detail(struct row_reader *reader, enum field field, enum given member, size_t max,
                     const char **detail);
bool row_read_amount(struct row_reader *reader, enum field field, enum given member, int64_t *amount);
bool row_read_instant(struct row_reader *reader, enum field field, int64_t *instant);
bool row_read_prices(struct row_reader *reader);
bool row_read_conditional_prices(struct row_reader *reader);
bool row_shape_is_valid(struct row_reader *reader, size_t row);
