/* Keeps the updates that wait for scheduled prices in step with the book. For write jobs. */
#pragma once

#include "server/catalog/book/statement.h"

/* Tells the updates that wait for an entry which the statement has withdrawn. They go on to wait for the
 * entry that replaces it, or are marked as withdrawn where `done` would let a till charge more than the shelf
 * shows. `update` is the statement's own. */
void updates_follow_withdrawals(struct db *db, const char *sku, const struct statement *statement,
                                int64_t update);
