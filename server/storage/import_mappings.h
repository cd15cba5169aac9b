/* The import options remembered for each header row (its mapping), for jobs. Only the most recent are
 * kept. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* A new object of mappings by the digest of their header row. */
json_t *storage_import_mappings(struct db *db);

void storage_set_import_mapping(struct db *db, const char *headers, const json_t *mapping, int64_t now);
