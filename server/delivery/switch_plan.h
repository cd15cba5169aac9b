/* The coming changes of a label that its tag should hold, so that it makes them by itself. The functions are
 * pure, and times are on the wall clock.
 *
 * "Offer" here stands for any price with an end: also a markdown, a temporary price or a card price. */
#pragma once

#include "proto/air/message.h"
#include "server/base/instant.h"
#include "server/storage/deliveries.h"

/* How far ahead of its time a change is staged. A week covers a shop's usual round of offers. The end of an
 * offer is staged as far ahead as a tag can count. */
#define STAGING_HORIZON_MS (7 * DAY_MS)
#define OFFER_END_HORIZON_MS (49 * DAY_MS)

/* For `review_time`, while the coming labels have not been rendered. It lies in the past. */
#define SWITCHES_UNKNOWN 1

/* Equal hashes mean equal pixels. */
struct picture_hash {
    uint8_t bytes[SEND_HASH_SIZE];
};

struct planned_switch {
    int64_t time;
    struct picture_hash hash; /* Of the label from then on. */
    int64_t offer_end_time;   /* Of that label; 0 if it has no offer. */
};

/* All zero for a label that never changes. */
struct switch_plan {
    int64_t review_time;    /* When to make it again, since a further change comes near; 0 for never. */
    int64_t offer_end_time; /* Of the present label; 0 if it has no offer. */
    unsigned places;        /* Of the tag's firmware, if the plan depends on them; else 0. */
    unsigned count;
    struct planned_switch switches[AIR_MAX_STAGED];
};

/* Whether it must be made again: its review is due, or the tag has got other firmware. */
bool switch_plan_is_outdated(const struct switch_plan *plan, const struct air_status *status, int64_t now);

/* Cuts the plan to at most `room` switches, and further if its last ones would start an offer and not end it.
 * The first switch stays even then, unless there is no room for it. */
void switch_plan_limit(struct switch_plan *plan, unsigned room);

/* The end of the offer that is on the glass after this many switches; 0 if none is. */
int64_t switch_plan_offer_end(const struct switch_plan *plan, unsigned count);

/* Whether a tag may count down to the first `count` switches alone: they start no offer whose end is among
 * the rest. */
bool switch_plan_may_stop_after(const struct switch_plan *plan, unsigned count);
