/* CSV of the products, the tags and the price history, a piece at a time. A cell that a spreadsheet would run
 * as a formula or spoil as a number starts with an apostrophe, which an import takes off again. */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

#include <stdint.h>

/* Where an export has got to. Start from {0}; release with export_cursor_free(). */
struct export_cursor {
    bool has_begun;
    char *last_sku;
    uint64_t next_id;
    json_t *field_names;
};

/* For read jobs. Each adds the next piece to `out`, and returns true unless that was the last. */
bool export_products(struct export_cursor *cursor, struct db *db, int64_t wall_clock, struct buffer *out);
bool export_tags(struct export_cursor *cursor, struct db *db, struct buffer *out);
bool export_history(struct export_cursor *cursor, struct db *db, struct buffer *out);

void export_cursor_free(struct export_cursor *cursor);
