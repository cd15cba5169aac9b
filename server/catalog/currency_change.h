/* Brings every product in line with a new currency of the store's. For write jobs. */
#pragma once

#include "server/catalog/write.h"

/* Call in a write begun with the old settings. Amounts keep their number, so 3.50 euros becomes 3.50 dollars.
 * Fails if one cannot, as with 3.50 in yen. */
bool catalog_change_currency(struct catalog_write *write, const struct catalog_settings *new,
                             struct error *error);
