/* Products and their history in the API's JSON. The caller owns each JSON value returned. The functions with
 * a `db` are for read and write jobs. */
#pragma once

#include "server/catalog/settings.h"
#include "server/storage/product.h"

enum {
    SCHEDULED_ID_SIZE = 40
};

/* The product as it is at `now`; NULL when there is none. */
json_t *catalog_product_json(struct db *db, const struct catalog_settings *settings, const char *sku,
                             int64_t now);

/* Up to `limit` entries with ids below `before`, newest first. `q` is as for storage_history_of(). */
json_t *catalog_history_json(struct db *db, const char *sku, const char *q, int64_t before, int limit);

/* A decimal string, or null for NO_AMOUNT. */
json_t *amount_json(int64_t amount, int decimals);

/* An array of the barcodes in a list separated by spaces. */
json_t *gtins_json(const char *gtins);

/* Writes the API's id of a scheduled price, which is unique within its product. Returns `text`. */
const char *scheduled_price_id(const struct scheduled_price *entry, char text[SCHEDULED_ID_SIZE]);
