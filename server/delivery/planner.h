/* Works out what one tag should show and encodes what it lacks. It runs in the worker pool, on a copy of
 * what the loop knows, and touches nothing but its draft. */
#pragma once

#include "server/catalog/settings.h"
#include "server/delivery/tag.h"

struct plan_job {
    /* From the loop. */
    uint64_t tag_id;
    struct air_status status;
    struct known_picture staged; /* Foreign when the tag holds none that this run has sent. */
    bool battery_spent;
    bool needs_whole_picture;

    /* From the loop, and then the result. It does not exist if the tag has been deleted. */
    struct plan plan;

    /* The rest of the result. The loop takes over both pieces of memory. */
    struct known_picture current;
    struct encoded_picture *outgoing;
    uint8_t *snapshot; /* What the tag will hold with the parcel. */
    size_t snapshot_size;
};

void planner_work(struct db *db, const struct catalog_settings *settings, int64_t wall, struct plan_job *job);
