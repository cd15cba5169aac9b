/* Which column holds which field. Where two could, and the choice would change a price, it refuses to choose.
 */
#pragma once

#include "server/import/columns/column_stats.h"

#define NO_COLUMN (-1)
#define FIELDS_PREFIX "fields."

enum {
    MAX_COLUMNS_PER_FIELD = 4
};

/* Release with columns_free(), even after a failure. */
struct columns {
    /* Barcodes and variants take every column listed. For a SKU or price the second stands in where the first
     * is empty. */
    int of[FIELD_COUNT][MAX_COLUMNS_PER_FIELD];
    struct column_stats *stats;
    const char **free_field_of; /* For each column the name of the free field it fills, or NULL. Points into
                                   the sheet. */
    bool has_free_fields;
    bool is_own_export;
};

bool columns_find(const struct spreadsheet *sheet, const struct import_options *options,
                  struct columns *columns, struct problems *problems, struct error *error);

/* A new object of headers by field. */
json_t *columns_json(const struct columns *columns, const struct spreadsheet *sheet);

void columns_free(struct columns *columns);

/* The header row that a product export starts with. */
#define EXPORT_HEADERS                                                                                       \
    "sku", "name", "brand", "price", "sale_price", "sale_starts", "sale_ends", "quantity", "unit_price",     \
        "unit_price_per", "prior_price", "deposit", "gtins"
