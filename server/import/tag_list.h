/* Reads a file of tags into the entries of POST and PATCH /tags. Its columns are id, and any of panel, key,
 * sku, template and rotation. A row with a key enrols its tag. Needs no database, and is safe on any
 * thread. */
#pragma once

#include "server/base/buffer.h"
#include "server/import/options.h"

/* Release with tag_list_free(), even after a failure. */
struct tag_list {
    json_t *entries;
    uint32_t *rows; /* The row number of each entry, for messages. */
    bool has_keys;
};

/* Frees `file`. */
bool tag_list_read(struct buffer *file, const struct import_options *options, struct tag_list *list,
                   struct error *error);
void tag_list_free(struct tag_list *list);
