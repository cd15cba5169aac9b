/* Records the effects of time on prices. When a scheduled price starts or an offer ends, this adds the
 * history entry and marks the product's labels for delivery. For write jobs; texts are borrowed.
 *
 * It never alters a product's entries, only its `progress`. So a clock that ran ahead has destroyed nothing,
 * and catalog_rewind() can undo its effects. */
#pragma once

#include "server/catalog/history.h"
#include "server/catalog/write.h"

#define SCHEDULE_AUTHOR "schedule"

/* Records every start and end up to write->now. catalog_write_begin() calls it, so that the history stays in
 * order. */
void catalog_record_due_changes(const struct catalog_write *write);

/* Sets the catalog's clock back to `wall_clock`, and records the prices in force at that time. What was
 * written while the clock was ahead counts as written then. */
void catalog_rewind(struct catalog_write *write, int64_t wall_clock);

/* Sets the product's progress from its book, which is at the present. */
void product_set_progress(struct product *product, const struct price_book *book);

/* Adds a history entry with the write's author and time. `is_first` says that the product has no earlier
 * entry to close. */
void catalog_record_prices(const struct catalog_write *write, const char *sku,
                           const struct history_prices *prices, bool is_first);

/* The entry in force whose scheduled start at the book's instant explains the change from `before`; NULL if
 * something else does, such as an end. */
const struct price_entry *scheduled_cause(const struct price_book *book, const struct history_prices *before);

/* Loads the book as it was at the product's last write, and mends its cache if need be. The caller frees it.
 */
void catalog_load_book(const struct catalog_write *write, const struct product *product,
                       struct price_book *book);

/* The same without what was stated after write->stated_at. True if there was any. */
bool catalog_load_book_as_stated(const struct catalog_write *write, const struct product *product,
                                 struct price_book *book);

/* The same from the entries alone, after a change to their past. It renews the cache. */
void catalog_rebuild_book(const struct catalog_write *write, struct product *product,
                          struct price_book *book);
