/* Appends the cells of an exported file to the caller's buffer. Each cell ends in a comma, and csv_end_row()
 * replaces the last one. For any thread. */
#pragma once

#include "server/base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* Adds the byte-order mark, which makes spreadsheets read UTF-8, and `headers` up to a NULL. The row stays
 * open. */
void csv_begin(struct buffer *out, const char *const headers[]);
void csv_end_row(struct buffer *out);

/* True for a formula, for what a spreadsheet would turn into another number or a date, and for text that an
 * import would tidy. */
bool csv_needs_apostrophe(const char *text);

void csv_add_cell(struct buffer *out, const char *text, bool with_apostrophe);

/* With an apostrophe if it needs one. NULL gives an empty cell. */
void csv_add_text(struct buffer *out, const char *text);

/* `is_unusual` is for an amount that an import would refuse or read as "none", such as an offer above the
 * price. It gets an apostrophe, as does 0, so that the import takes it as it stands. */
void csv_add_amount(struct buffer *out, int64_t amount, int decimals, bool is_unusual);

/* For both, 0 gives an empty cell. */
void csv_add_count(struct buffer *out, int64_t count);
void csv_add_instant(struct buffer *out, int64_t instant);
