/* Products in the API's JSON. The caller owns each JSON value returned. The functions with
 * a `db` are for read and write jobs. */
#pragma once

#include "server/catalog/change.h"

enum {
    SCHEDULED_ID_SIZE = 80
};

/* The product as it is at `now`; NULL when there is none. */
json_t *catalog_product_json(struct db *db, const struct catalog_settings *settings, const char *sku,
                             int64_t now);

/* Sets the members of a product that tell its prices at the book's instant. */
void product_json_set_prices(json_t *json, const struct product_details *details,
                             const struct price_book *book, const struct catalog_settings *settings);

/* A decimal string, or null for NO_AMOUNT. */
json_t *amount_json(int64_t amount, int decimals);

/* Each is null for none. */
json_t *text_json(const char *text);
json_t *multi_buy_json(const struct multi_buy *multi_buy, int decimals);

/* An array of the barcodes in a list separated by spaces. */
json_t *gtins_json(const char *gtins);

/* Writes the API's id of a scheduled or interrupted entry, which is unique within its product. Returns
 * `text`. */
const char *scheduled_price_id(const struct price_entry *entry, char text[SCHEDULED_ID_SIZE]);

/* Whether the API lists the entry, under `scheduled` or `interrupted`, so that it can be withdrawn. */
bool entry_is_waiting(const struct price_book *book, const struct price_entry *entry);
