/* Counts tags by state, and tells dashboards what has changed: a few events a second at most, however many
 * tags there are. For the loop's thread. Start from {0}; it owns no memory. */
#pragma once

#include "server/base/events.h"
#include "server/delivery/tag.h"

enum {
    /* An event names no more tags than this. Beyond it, a dashboard reloads all that it shows. */
    NOTIFIER_MAX_IDS = 100
};

struct notifier {
    size_t counts[STATE_COUNT];
    size_t joining; /* Tags whose reason is REASON_JOINING. */
    uint64_t ids[NOTIFIER_MAX_IDS];
    size_t id_count; /* One more than the array holds stands for "many". */
    bool updates_changed;
    bool access_points_changed;
    int64_t publish_at; /* The earliest for the next events. */
};

/* These keep the counts right, so a tag's state must only be set here. */
void notifier_add_tag(struct notifier *notifier, struct tag *tag);
void notifier_remove_tag(struct notifier *notifier, const struct tag *tag);
void notifier_set_state(struct notifier *notifier, struct tag *tag, struct tag_state state);
void notifier_set_subject(struct notifier *notifier, struct tag *tag, enum tag_subject subject);

/* Each marks something as changed, for the next events. */
void notifier_mark_tag(struct notifier *notifier, const struct tag *tag);
void notifier_mark_updates(struct notifier *notifier);
void notifier_mark_access_points(struct notifier *notifier);

/* A new object: "total", and the count of each state under its name. */
json_t *notifier_counts(const struct notifier *notifier);

/* Publishes the events if they are due. Gives the time at which to call again. */
int64_t notifier_run(struct notifier *notifier, struct events *events, int64_t now);
