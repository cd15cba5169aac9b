/* Brings a product's history in line with a statement that was made in the past, as a chain's message is when
 * a store reads it late. The history is then the same as if the statement had arrived on time. For write
 * jobs. */
#pragma once

#include "server/catalog/write.h"
#include "server/storage/price_history.h"

/* Call it once the statement is saved. `book` is at the statement's instant, and `before` are the prices that
 * it replaced there. `has_later_statements` says that the book lacks those. This saves the product's cache
 * and progress, and leaves the book at the present. */
void late_history_record(const struct catalog_write *write, struct product *product, struct price_book *book,
                         const struct history_prices *before, bool has_later_statements);
