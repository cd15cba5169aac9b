/* Writes the products, the tags and the price history as CSV, a piece at a time so that memory stays bounded.
 * A cell that a spreadsheet would run as a formula or change into another number starts with an apostrophe,
 * which an import removes. */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

#include <stdint.h>

enum {
    EXPORT_PIECE_ROWS = 1000
}; /* Keeps each read job short. */

/* Where an export has got to. Start from {0}; release with export_cursor_free(). */
struct export_cursor {
    bool has_begun;
    char *last_sku;
    uint64_t next_id;
    json_t *field_names;
};

/* For read jobs, one at a time for a cursor. Each appends the next piece to the caller's `out`, and returns
 * true while more may follow. */
bool export_products(struct export_cursor *cursor, struct db *db, int64_t wall_clock, struct buffer *out);
bool export_tags(struct export_cursor *cursor, struct db *db, struct buffer *out);
bool export_history(struct export_cursor *cursor, struct db *db, struct buffer *out);

void export_cursor_free(struct export_cursor *cursor);
