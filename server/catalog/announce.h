/* Telling the history and the labels what time has done to prices.
 *
 * Announcing never alters what was set: it only moves a product's `progress`. So a clock that ran ahead has
 * destroyed nothing, and when it is put right the schedule is whole again. */
#pragma once

#include "server/catalog/pricing.h"
#include "server/catalog/write.h"

/* Announces all that has come due. catalog_write_begin() calls it, so no write gets ahead of the schedule. */
void catalog_record_due_changes(const struct catalog_write *write);

/* Takes the catalog's clock back to `wall_clock`, and announces the prices that hold then. */
void catalog_rewind(struct catalog_write *write, int64_t wall_clock);

/* Sets the product's progress from its pricing, which has been advanced to `now`. */
void product_set_progress(struct product *product, int64_t now);

/* Adds the prices to the history under the write's name. `is_first` saves looking for an entry to close. */
void catalog_record_prices(const struct catalog_write *write, const char *sku, const struct prices *prices,
                           bool is_first);

bool prices_differ(const struct prices *a, const struct prices *b);
