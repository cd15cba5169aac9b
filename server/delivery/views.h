/* What delivery knows of tags and access points, for the API. Call these on the loop, and first call
 * delivery_catch_up(), or a view may mix a new session with an old state and report. Views are copies, which
 * may be taken to any thread. */
#pragma once

#include "proto/air/message.h"
#include "server/base/map.h"
#include "server/delivery/delivery.h"
#include "server/delivery/tag_state.h"
#include "server/storage/deliveries.h"

struct tag_view {
    uint64_t id;
    const struct panel *panel;
    struct tag_state state;
    struct tag_report report;
    bool is_online;
    bool battery_low;
    bool is_rendered_without_warnings;    /* Its present label has been rendered, with no warning. */
    int64_t switch_times[AIR_MAX_STAGED]; /* The countdowns that the tag has confirmed, in order; then 0. */
    /* The end of an offer that the tag shows or will start by itself, but cannot end by itself; else 0. */
    int64_t cannot_end_time;
    int64_t cycle_ms;
};

/* False when there is no such tag. */
bool delivery_view_tag(const struct delivery *delivery, uint64_t id, struct tag_view *view);

/* In the order of their ids, for as long as `visit` returns true. No tag may come or go meanwhile. */
void delivery_visit_tags(struct delivery *delivery, bool (*visit)(void *context, const struct tag_view *view),
                         void *context);

/* A tag whose state has a reason, or whose label has no price. */
struct tag_doubt {
    uint64_t id;
    enum tag_reason reason;
    bool may_have_switched;
    /* Of the picture that it last confirmed, even if that is not on the disk yet. The generation is 0 if that
     * is not known, and the check is 0 if the database's picture of that generation is meant. */
    uint32_t glass_generation;
    uint32_t glass_check;
    int64_t since;
    int64_t lasted_ms; /* With one reason or another. */
    int64_t absent_ms; /* For one that is joining: since it was expected, or any other tag last joined. */
    int64_t status_period_ms;
};

/* In no order. These include the deleted tags whose glass is not yet white, which no other view has. */
void delivery_visit_doubts(const struct delivery *delivery,
                           void (*visit)(void *context, const struct tag_doubt *doubt), void *context);

struct access_point_view {
    bool is_online;
    bool is_serial;
    bool is_wired_tag;
    uint32_t firmware;
    size_t tag_count;
    int64_t last_seen;
    char address[256]; /* A serial port's path, or HOST:PORT; empty while it is offline. */
};

/* All zero for an access point that delivery does not know. */
struct access_point_view delivery_view_access_point(const struct delivery *delivery, uint64_t id);

/* False while a commit could not be read, so that the tags' states may be from before it. */
bool delivery_has_read_all_changes(const struct delivery *delivery);

/* That tags have proved the system's clock to be behind. The gateway then goes by their time. */
struct clock_proof {
    int64_t since;     /* By that time. 0 when there is no proof, as once the clock has been set. */
    int64_t behind_ms; /* At least. */
    uint64_t tag_id;   /* The tag whose time counts. It may have been deleted since. */
};

struct clock_proof delivery_clock_proof(const struct delivery *delivery);

/* A new object with "tags" and "access_points", as in GET /overview. */
json_t *delivery_overview(struct delivery *delivery);
