/* Decides which column holds which field. Where two columns could, and the choice would change a price, it
 * refuses the file. Safe on any thread. */
#pragma once

#include "server/import/columns/column_stats.h"

#define NO_COLUMN (-1)
#define FIELDS_PREFIX "fields."

enum {
    MAX_COLUMNS_PER_FIELD = 4 /* Enough for Shopify's three options and a variant's name. */
};

/* What Inkrail wrote itself is read back as it stands, and only what was edited counts. */
enum origin {
    ORIGIN_OTHER,
    ORIGIN_EXPORT, /* The file starts with EXPORT_HEADERS. */
    ORIGIN_API,    /* JSON as GET /products gives it. */
};

/* Release with columns_free(), even after a failure. */
struct columns {
    /* The columns of each field, padded with NO_COLUMN. Barcodes and variants use all that are listed. For a
     * SKU or price, the second is used in rows where the first is empty. */
    int of[FIELD_COUNT][MAX_COLUMNS_PER_FIELD];
    struct column_stats *stats; /* By column. */
    /* By column: the name among the product's `fields` that it fills, or NULL. Points into the sheet. */
    const char **free_field_of;
    bool has_free_fields;
    enum origin origin;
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

/* The headers that end it. They follow the `fields`, so that release 1's columns keep their places. */
#define EXPORT_LAST_HEADERS                                                                                  \
    "category", "sold_out", "anchor_price", "markdown", "card_price", "condition", "card_price_ends",        \
        "multi_buy.quantity", "multi_buy.price", "multi_buy.pay_for", "multi_buy_ends"
