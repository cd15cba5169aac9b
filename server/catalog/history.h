/* A product's price history: a row for each time that what shoppers can pay has changed. For jobs. The caller
 * owns each JSON value returned. */
#pragma once

#include "server/catalog/book/book.h"
#include "server/storage/price_history.h"

extern const struct history_prices no_history_prices;

struct history_prices history_prices_of(const struct price_book *book);
bool history_prices_equal(const struct history_prices *a, const struct history_prices *b);

/* Whether the product's history ends with these prices. */
bool history_ends_with(struct db *db, const char *sku, const struct history_prices *prices);

/* Sets the members of an entry that tell its prices. `currency` may be NULL with no_history_prices. */
void history_json_set_prices(json_t *json, const struct history_prices *prices, const char *currency);
json_t *history_entry_json(struct db *db, const struct history_entry *entry);

/* Up to `limit` entries with ids below `before`, newest first. `q` is as for storage_history_of(). */
json_t *catalog_history_json(struct db *db, const char *sku, const char *q, int64_t before, int limit);
