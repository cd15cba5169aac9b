/* What a product cost at a past instant, and what its labels had confirmed by then. For read jobs. */
#pragma once

#include "server/catalog/settings.h"

/* The answer to GET /products/{sku}/history?at=, which the caller owns. `at` must not be later than `now`. */
json_t *catalog_history_at_json(struct db *db, const struct catalog_settings *settings, const char *sku,
                                int64_t at, int64_t now);
