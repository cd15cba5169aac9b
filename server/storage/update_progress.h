/* How far updates have come, in the API's JSON. Every result is new. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* NULL when there is no such update. */
json_t *storage_update_progress(struct db *db, int64_t id, int64_t now);

enum update_filter {
    UPDATES_ALL,
    UPDATES_RUNNING,
    UPDATES_DONE,
};

/* The newest first, from the one before `before`. `text`, unless NULL, is sought in kind and actor. */
json_t *storage_updates(struct db *db, enum update_filter filter, const char *text, int64_t before, int limit,
                        int64_t now);
int64_t storage_update_count(struct db *db, enum update_filter filter, const char *text);

/* {"id", "sku"} of the labels that an update is waiting for; with "starts_at" while that is all. */
json_t *storage_update_waiting(struct db *db, int64_t id, int limit);

/* One entry for each of so many hours, the last being the present one. */
json_t *storage_delivery_series(struct db *db, int hours, int64_t now);
