/* The store's settings, for jobs: each is a JSON value under its name. Defaults are stored at the first
 * start, so a job finds every setting here, as of its own transaction. */
#pragma once

#include "server/storage/storage.h"

/* A new object with all of them. */
json_t *storage_settings(struct db *db);

void storage_set_setting(struct db *db, const char *name, const json_t *value);
