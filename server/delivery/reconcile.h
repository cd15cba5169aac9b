/* The rules of delivery: from what a tag should show and what it has reported, the next thing to do and
 * the state to tell. These are pure functions, which change nothing and read no clock. */
#pragma once

#include "server/delivery/maintenance.h"
#include "server/delivery/tag.h"

/* How far ahead of its time a scheduled price is staged. */
#define STAGING_HORIZON_MS (7 * DAY_MS)

/* After so many, a picture is given a rest. */
#define MAX_REFUSALS 3

struct delivery_rules {
    int64_t cycle_ms;
    int64_t status_period_ms;
    struct maintenance_window maintenance;
};

struct step {
    enum {
        STEP_WAIT,
        STEP_PLAN,
        STEP_OPERATION,
    } kind;
    enum operation_kind operation;
    enum urgency urgency;
    int64_t until_at; /* For STEP_WAIT. */
};

/* For a tag that has a session, and neither an exchange nor a plan under way. */
struct step next_step(const struct tag *tag, const struct delivery_rules *rules, struct moment now);

/* From then on a poll goes before other work, however long its queue, or the tag would leave its session. */
int64_t poll_deadline(const struct tag *tag, const struct delivery_rules *rules);

/* The picture may no longer be the one that the plan has. */
bool plan_is_outdated(const struct tag *tag, struct moment now);

/* The glass shows the plan, the plan is the latest, and nothing that was sent can still change that. */
bool is_reconciled(const struct tag *tag, struct moment now);

struct tag_state tag_state_of(const struct tag *tag, const struct delivery_rules *rules, struct moment now);

/* When time alone may next change condition_of(); INT64_MAX for never. */
int64_t tag_state_lasts_until(const struct tag *tag, const struct delivery_rules *rules, struct moment now);
