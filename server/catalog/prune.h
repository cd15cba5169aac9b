/* Deletes the part of the products' past that is no longer kept. For write jobs. */
#pragma once

#include "server/storage/storage.h"

/* Deletes some of the history and the entries that were over before `cutoff`. True if there may be more. */
bool catalog_prune(struct db *db, int64_t cutoff);
