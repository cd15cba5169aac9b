/* Writes one record to the catalog, in the job that `write` belongs to. A product's change has no members for
 * the ends of its card price and multi-buy, so those are written after it, as entries of POST /prices. */
#pragma once

#include "server/catalog/write.h"
#include "server/import/rows/records.h"

/* As catalog_write_change(). */
bool record_write(struct catalog_write *write, const struct price_record *record,
                  struct write_outcome *outcome, struct error *error);
