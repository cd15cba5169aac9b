/* Keeps the updates that wait for scheduled prices in step with the book. For write jobs. */
#pragma once

#include "server/catalog/book/statement.h"
#include "server/storage/price_history.h"

/* Tells the updates that wait for an entry which the statement has withdrawn. They go on to wait for the
 * entry that replaces it, or are marked as withdrawn where `done` would let a till charge more than the shelf
 * shows. So are those whose rise has started, and is lowered before the labels have confirmed it. `before`
 * are the prices that the statement replaced, and `update` is its own. */
void updates_follow_withdrawals(struct db *db, const char *sku, const struct statement *statement,
                                const struct history_prices *before, int64_t update);

/* Tells the updates that wait for an entry which starts at `after`'s instant. `before` is the same book just
 * before that. */
void updates_follow_starts(struct db *db, const char *sku, const struct price_book *before,
                           const struct price_book *after);
