/* Counts tags by state, and tells dashboards what has changed: a few events a second at most, however many
 * tags there are. Start from {0}. */
#pragma once

#include "server/base/events.h"
#include "server/delivery/tag.h"

enum {
    BULLETIN_MAX_IDS = 100
};

struct bulletin {
    size_t counts[STATE_COUNT];
    size_t joining;
    uint64_t ids[BULLETIN_MAX_IDS];
    size_t id_count; /* One more than the array holds stands for "many". */
    bool updates_changed;
    bool access_points_changed;
    int64_t publish_at;
};

void bulletin_add_tag(struct bulletin *bulletin, struct tag *tag);
void bulletin_remove_tag(struct bulletin *bulletin, const struct tag *tag);
void bulletin_set_state(struct bulletin *bulletin, struct tag *tag, struct tag_state state);

void bulletin_touch_tag(struct bulletin *bulletin, const struct tag *tag);
void bulletin_touch_updates(struct bulletin *bulletin);
void bulletin_touch_access_points(struct bulletin *bulletin);

/* A new object: "total", and the count of each state under its name. */
json_t *bulletin_counts(const struct bulletin *bulletin);

/* Gives the time at which it next has something to do. */
int64_t bulletin_run(struct bulletin *bulletin, struct events *events, int64_t now);
