/* Keeps a file that is finished late from undoing the newer files that were applied while it was passed over
 * (see folder.h). It goes by product, so that what only the late file has is still imported. */
#pragma once

#include "server/import/price_list.h"

/* For the write job that applies `list`, before it does. Skips the rows whose products a newer file has
 * given, and notes the others for the older files that are still passed over. `turn` is folder_turn(). */
void overtaking_settle(struct db *db, struct price_list *list, int64_t turn);
