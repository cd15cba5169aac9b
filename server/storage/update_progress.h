/* The progress of updates, in the API's JSON, for jobs. The JSON returned is the caller's. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

enum {
    SKUS_IN_SUMMARY = 1000 /* Bounds the size of an update in a list or an event. */
};

/* NULL when there is no such update. Its "withdrawn_skus" lists at most `max_skus`. */
json_t *storage_update_progress(struct db *db, int64_t id, int64_t now, int max_skus);

enum update_filter {
    UPDATES_ALL,
    UPDATES_RUNNING,
    UPDATES_DONE,
    UPDATES_WITHDRAWN,
};

/* Updates with ids below `before`, newest first. `text`, unless NULL, must occur in their kind or actor. */
json_t *storage_updates(struct db *db, enum update_filter filter, const char *text, int64_t before, int limit,
                        int64_t now);
int64_t storage_update_count(struct db *db, enum update_filter filter, const char *text);

/* {"id", "sku"} of the labels that an update waits for. One that waits only for a scheduled price also has
 * "starts_at". */
json_t *storage_update_waiting(struct db *db, int64_t id, int limit);

/* Delivery counts and times for each of the last `hours` hours, ending with the present one. */
json_t *storage_delivery_series(struct db *db, int hours, int64_t now);
