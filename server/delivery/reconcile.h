/* The rules of delivery: from what a tag should show and what it has reported, the next thing to do and
 * the state to tell. These are pure functions, which change nothing and read no clock. */
#pragma once

#include "server/delivery/maintenance.h"
#include "server/delivery/tag.h"

/* How early a tag's countdown may end, since its clock drifts. */
#define SWITCH_EARLY_MS INT64_C(500)

/* A tag that refuses this many pictures in a row is in a fault, and is left alone for a while. */
#define MAX_REFUSALS 3

struct delivery_rules {
    int64_t cycle_ms;
    int64_t status_period_ms;
    struct maintenance_window maintenance;
    bool clock_is_in_doubt; /* Tags may be about to prove that it is behind: see clock_proof.h. */
};

struct step {
    enum {
        STEP_WAIT,
        STEP_PLAN, /* Have the label rendered, and encoded if the tag lacks it. */
        STEP_OPERATION,
    } kind;
    enum operation_kind operation;
    enum urgency urgency;
    int64_t until_at; /* For STEP_WAIT; always later than now. */
};

/* For a tag that has a session and no operation. */
struct step next_step(const struct tag *tag, const struct delivery_rules *rules, struct moment now);

/* Whether to cancel the tag's operation for something more pressing. */
bool operation_should_yield(const struct tag *tag, const struct delivery_rules *rules, struct moment now);

/* From this time on, a poll goes before the tag's other work. A tag that is not polled ends its session. */
int64_t poll_deadline(const struct tag *tag, const struct delivery_rules *rules);

/* The label may have changed since the plan was made. */
bool plan_is_outdated(const struct tag *tag, struct moment now);

/* The refresh of the tag's current picture has finished, and no other is waiting. */
bool has_drawn(const struct tag *tag);

/* Its countdown may have run out, and no status has yet told. */
bool may_have_switched(const struct tag *tag, struct moment now);

/* Somebody has asked for a redraw that the tag has not yet been given. */
bool owes_redraw(const struct tag *tag);

/* How many of the tag's staged pictures, from the first, are as planned and can stay. */
unsigned kept_switches(const struct tag *tag);

/* A command about pictures has been sent that the tag has not handled, and so may yet handle. */
bool has_command_in_flight(const struct tag *tag);

/* The glass is still as the last status said, since neither a command nor a countdown can have changed it. */
bool glass_is_as_reported(const struct tag *tag, struct moment now);

/* The glass shows the plan, the plan is the latest, and nothing that was sent can still change that. */
bool is_reconciled(const struct tag *tag, struct moment now);

struct tag_state tag_state_of(const struct tag *tag, const struct delivery_rules *rules, struct moment now);

/* When time alone may next change tag_state_of(); INT64_MAX for never. */
int64_t tag_state_lasts_until(const struct tag *tag, const struct delivery_rules *rules, struct moment now);
