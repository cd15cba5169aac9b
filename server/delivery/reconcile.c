#include "server/delivery/reconcile.h"

#include "proto/air/session.h"
#include "proto/board.h"

/* A tag that has not switched this long after its time is taken to have lost its countdown. */
#define SWITCH_LATE_MS (3 * SECOND_MS)

/* Setting a countdown again this often keeps the drift of the access point's clock within SWITCH_EARLY_MS. */
#define REARM_MS HOUR_MS

/* While the switch is more than a week off, once a day is enough to keep the drift from adding up. */
#define DISTANT_REARM_MS DAY_MS

/* In its last minute a countdown is left alone, since a command that is late could cancel it. */
#define LAST_REARM_BEFORE_MS MINUTE_MS

/* A wired tag has no beacons to set its clock by, and an RC oscillator can be 2% off. So its countdown is
 * also set again each time that half of it has run, until this much is left. */
#define LAST_WIRED_REARM_BEFORE_MS (10 * SECOND_MS)

/* A tag that reports an error is polled after this many cycles, plus an eighth of the time since it began.
 * So a short error is soon seen to end, and a long one costs no more than routine polls. */
#define ERROR_POLL_CYCLES 8
#define ERROR_POLL_DIVISOR 8

/* A `poll_spread` of up to 255 takes up to an eighth off the status period. */
#define POLL_SPREAD_DIVISOR 2048

/* Work that no request has asked for, such as a timed change, goes with the bulk. */
static enum urgency urgency_of(const struct tag *tag)
{
    return tag->urgency == URGENCY_COUNT ? URGENCY_BULK : tag->urgency;
}

static int64_t on_steady_clock(int64_t time, struct moment now)
{
    return now.steady + (time - now.wall);
}

bool plan_is_outdated(const struct tag *tag, struct moment now)
{
    const struct plan *plan = &tag->plan;
    return !plan->exists || plan->revisions.content < tag->revisions.content ||
           plan->for_spent_battery != tag->report.battery_spent ||
           (plan->end_time != 0 && now.wall >= plan->end_time);
}

/* Stricter than the above: a write that changed no pixel still has an update that waits for a new plan. */
static bool plan_is_latest(const struct tag *tag, struct moment now)
{
    return !plan_is_outdated(tag, now) && tag->plan.revisions.any >= tag->revisions.any;
}

static bool holds_wanted_picture(const struct tag *tag)
{
    return picture_is(tag_current_picture(tag), &tag->plan.hash) &&
           tag->contact.status.refresh_error != AIR_PICTURE_DAMAGED;
}

bool has_drawn(const struct tag *tag)
{
    return (tag->contact.status.flags & (AIR_DRAWN | AIR_REFRESH_DUE)) == AIR_DRAWN;
}

bool owes_redraw(const struct tag *tag)
{
    return tag->revisions.redraw > tag->report.redrawn_revision;
}

bool has_command_in_flight(const struct tag *tag)
{
    return tag->contact.status.handled < tag->contact.last_picture_command;
}

static bool has_other_panel(const struct tag *tag)
{
    return tag->contact.status.panel != tag->panel->code;
}

bool may_have_switched(const struct tag *tag, struct moment now)
{
    return tag->armed_time != 0 && now.wall >= tag->armed_time - SWITCH_EARLY_MS;
}

bool glass_is_as_reported(const struct tag *tag, struct moment now)
{
    return !tag->contact.is_silent && has_drawn(tag) && !has_command_in_flight(tag) &&
           !may_have_switched(tag, now);
}

/* It has made a switch whose time has not come, and that may be the clock's fault or only its own drift. */
static bool has_switched_early(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    return tag->switched_time > now.wall &&
           (rules->clock_is_in_doubt || tag->switched_time - now.wall <= tag->switch_drift_ms);
}

unsigned kept_switches(const struct tag *tag)
{
    struct staged_pictures staged = tag_staged_pictures(tag);
    return staged_pictures_kept(&staged, &tag->plan.coming);
}

static bool counts_to_next_switch(const struct tag *tag)
{
    return kept_switches(tag) > 0 && tag->armed_time == tag->plan.coming.switches[0].time;
}

/* It has a staged picture that is not planned, or counts down to the wrong time. */
static bool holds_wrong_switch(const struct tag *tag)
{
    const struct air_status *status = &tag->contact.status;
    return status->staged_generation != 0 && (air_staged_generation(status, kept_switches(tag)) != 0 ||
                                              (tag->armed_time != 0 && !counts_to_next_switch(tag)));
}

/* The tag should be switching to the right picture about now, and no status has yet said otherwise. */
static bool is_switching_as_planned(const struct tag *tag, struct moment now)
{
    if (!may_have_switched(tag, now) ||
        tag->contact.heard_at >= on_steady_clock(tag->armed_time, now) + SWITCH_LATE_MS)
        return false;
    for (unsigned place = 0; place < AIR_MAX_STAGED; place++)
        if (picture_is(tag_staged_picture(tag, place), &tag->plan.hash))
            return true;
    return counts_to_next_switch(tag);
}

bool is_reconciled(const struct tag *tag, struct moment now)
{
    return tag->contact.has_session && !tag->contact.is_cut_off && !tag->contact.is_silent &&
           !has_other_panel(tag) && plan_is_latest(tag, now) && holds_wanted_picture(tag) && has_drawn(tag) &&
           !owes_redraw(tag) && !has_command_in_flight(tag) && !may_have_switched(tag, now) &&
           !holds_wrong_switch(tag);
}

static struct step plan_step(enum urgency urgency)
{
    return (struct step){.kind = STEP_PLAN, .urgency = urgency};
}

static struct step operation_step(enum operation_kind operation, enum urgency urgency)
{
    return (struct step){.kind = STEP_OPERATION, .operation = operation, .urgency = urgency};
}

static struct step wait_step(int64_t until_at)
{
    return (struct step){.kind = STEP_WAIT, .until_at = until_at};
}

static struct step poll_from(int64_t at, enum urgency urgency, struct moment now)
{
    return now.steady >= at ? operation_step(OPERATION_POLL, urgency) : wait_step(at);
}

static bool has_outgoing_for(const struct tag *tag, const struct picture_hash *hash, bool staged)
{
    const struct encoded_picture *outgoing = tag->outgoing;
    return outgoing && outgoing->is_staged == staged && hashes_equal(&outgoing->picture.hash, hash) &&
           (outgoing->is_whole || (outgoing->base_generation == tag->contact.status.generation &&
                                   outgoing->base_check == tag->contact.status.check));
}

/* In bulk, a large picture waits behind the price changes, which take a few dozen bytes each. */
static struct step send_outgoing(const struct tag *tag, enum operation_kind operation)
{
    bool is_large = tag->outgoing->size > AIR_PART_BYTES / 2;
    return operation_step(operation, is_large && urgency_of(tag) == URGENCY_BULK ? URGENCY_NEW_PICTURE
                                                                                 : urgency_of(tag));
}

/* For a tag that lacks the present label. */
static struct step picture_step(const struct tag *tag, struct moment now)
{
    if (tag->plan.is_unsendable)
        return tag->contact.status.staged_generation ? operation_step(OPERATION_WITHDRAW, urgency_of(tag))
                                                     : wait_step(INT64_MAX);
    if (!has_outgoing_for(tag, &tag->plan.hash, false))
        return plan_step(urgency_of(tag));
    return now.steady < tag->send_from_at ? wait_step(tag->send_from_at)
                                          : send_outgoing(tag, OPERATION_PICTURE);
}

static struct step stage_step(const struct tag *tag, unsigned place)
{
    const struct planned_switch *next = &tag->plan.coming.switches[place];
    bool is_ready = has_outgoing_for(tag, &next->hash, true) && tag->outgoing->staged_place == place &&
                    tag->outgoing->picture.switch_time == next->time;
    return is_ready ? send_outgoing(tag, OPERATION_STAGE) : plan_step(urgency_of(tag));
}

/* For a tag that holds all the planned pictures. */
static struct step arm_step(const struct tag *tag, struct moment now)
{
    const struct switch_plan *coming = &tag->plan.coming;
    if (!counts_to_next_switch(tag) || tag->arm_known_at == 0 ||
        tag->armed_generation != air_staged_generation(&tag->contact.status, coming->count - 1))
        return operation_step(OPERATION_ARM, urgency_of(tag));
    int64_t left = tag->armed_time - now.wall;
    bool is_wired = tag->contact.status.board & BOARD_WIRED;
    if (left < (is_wired ? LAST_WIRED_REARM_BEFORE_MS : LAST_REARM_BEFORE_MS))
        return wait_step(INT64_MAX);
    int64_t rearm_at = tag->arm_known_at + (left > STAGING_HORIZON_MS ? DISTANT_REARM_MS : REARM_MS);
    if (is_wired)
        rearm_at = earlier(rearm_at, (tag->arm_known_at + now.steady + left) / 2);
    return now.steady >= rearm_at ? operation_step(OPERATION_ARM, URGENCY_NEW_PICTURE) : wait_step(rearm_at);
}

/* Stages the coming labels and sets the countdowns to them, or withdraws what is no longer wanted. STEP_WAIT
 * when there is nothing of that to do. */
static struct step switch_step(const struct tag *tag, struct moment now)
{
    const struct switch_plan *coming = &tag->plan.coming;
    if (switch_plan_is_outdated(coming, &tag->contact.status, now.wall))
        return plan_step(urgency_of(tag));
    unsigned kept = kept_switches(tag);
    bool holds_others = air_staged_generation(&tag->contact.status, kept) != 0;
    if (holds_others && coming->count == 0)
        return operation_step(OPERATION_WITHDRAW, urgency_of(tag));
    if (holds_others && kept > 0)
        return operation_step(OPERATION_ARM, urgency_of(tag));
    if (kept < coming->count)
        return stage_step(tag, kept);
    struct step step = kept > 0 ? arm_step(tag, now) : wait_step(INT64_MAX);
    if (step.kind == STEP_WAIT && coming->review_time != 0)
        step.until_at = earlier(step.until_at, on_steady_clock(coming->review_time, now));
    return step;
}

static bool wants_maintenance(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    int64_t last = later(tag->report.shown_at, tag->maintained_time);
    return maintenance_is_due(&rules->maintenance, last, now.wall) && !tag->plan.is_blank &&
           !tag->report.battery_spent && tag->contact.status.celsius >= tag->panel->min_celsius &&
           tag->contact.status.celsius <= tag->panel->max_celsius;
}

static struct step spare_time_step(const struct tag *tag, const struct delivery_rules *rules,
                                   struct moment now)
{
    if (wants_maintenance(tag, rules, now))
        return operation_step(OPERATION_REFRESH, URGENCY_SPARE);
    return tag->firmware.image ? operation_step(OPERATION_FIRMWARE, URGENCY_SPARE) : wait_step(INT64_MAX);
}

/* The first rule that applies wins. docs/delivery.md gives the reason for each. */
static struct step delivery_step(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    if (tag->contact.awaits_first_status)
        return operation_step(OPERATION_POLL, urgency_of(tag));
    if (has_other_panel(tag))
        return wait_step(INT64_MAX);
    if (now.steady < tag->retry_at)
        return wait_step(tag->retry_at);
    if (!plan_is_latest(tag, now) || !tag_current_picture(tag))
        return plan_step(urgency_of(tag));
    if (tag->plan.is_ahead)
        return wait_step(INT64_MAX);
    if (is_switching_as_planned(tag, now))
        return poll_from(on_steady_clock(tag->armed_time, now) + SWITCH_EARLY_MS, urgency_of(tag), now);
    if (!holds_wanted_picture(tag))
        return has_switched_early(tag, rules, now) ? wait_step(on_steady_clock(tag->switched_time, now))
                                                   : picture_step(tag, now);
    if (owes_redraw(tag))
        return operation_step(OPERATION_REFRESH, urgency_of(tag));
    /* If a price went from A to B and back, the tag holds A, but B may still arrive. A ping rules that out.
     */
    if (has_command_in_flight(tag))
        return operation_step(OPERATION_PING, urgency_of(tag));

    /* A countdown from before the gateway's start is better than one that is set by a clock in doubt. */
    struct step step = rules->clock_is_in_doubt ? wait_step(INT64_MAX) : switch_step(tag, now);
    if (step.kind != STEP_WAIT || tag->contact.status.refresh_error != AIR_NO_REFRESH_ERROR)
        return step;
    /* It is redrawing by itself, as after a power cut. The short wait keeps the polls from running back to
     * back. */
    if (!has_drawn(tag))
        return poll_from(tag->contact.heard_at + rules->cycle_ms / 4, urgency_of(tag), now);
    struct step spare = spare_time_step(tag, rules, now);
    return spare.kind != STEP_WAIT ? spare : wait_step(earlier(step.until_at, spare.until_at));
}

static int64_t routine_poll_at(const struct tag *tag, const struct delivery_rules *rules)
{
    /* Each tag's period is a little shorter, never longer, so that tags that joined together drift apart. */
    int64_t period = rules->status_period_ms;
    period -= period * tag->contact.poll_spread / POLL_SPREAD_DIVISOR;
    if (tag->error_since_at != 0)
        period = earlier(period, ERROR_POLL_CYCLES * rules->cycle_ms +
                                     (tag->contact.heard_at - tag->error_since_at) / ERROR_POLL_DIVISOR);
    return tag->contact.heard_at + period;
}

int64_t poll_deadline(const struct tag *tag, const struct delivery_rules *rules)
{
    return tag->contact.heard_at + (AIR_STATUS_PERIODS_UNPOLLED - 1) * rules->status_period_ms;
}

bool operation_should_yield(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    const struct operation *operation = &tag->operation;
    const struct operation_progress *progress = &operation->progress;
    /* One that has failed is finding out whether the tag is there, which any other would have to do too. One
     * that has reached the tag is nearly done, unless it is firmware, which can go on later. */
    if (operation->kind == OPERATION_NONE || operation->kind == OPERATION_LOCATE || progress->has_failed ||
        (progress->has_reached && operation->kind != OPERATION_FIRMWARE))
        return false;
    bool is_outdated = !operation->began_outdated && plan_is_outdated(tag, now);
    bool delays_poll =
        !progress->has_sent && operation->kind != OPERATION_POLL && now.steady >= poll_deadline(tag, rules);
    return is_outdated || delays_poll || now.steady < tag->locate_until_at;
}

/* That can last for months, as in a freezer, so firmware does not wait for it. */
static bool cannot_show_label(const struct tag *tag, struct moment now)
{
    return has_other_panel(tag) || now.steady < tag->retry_at || tag->plan.is_unsendable ||
           tag->contact.status.refresh_error != AIR_NO_REFRESH_ERROR;
}

struct step next_step(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    if (now.steady < tag->locate_until_at)
        return operation_step(OPERATION_LOCATE, URGENCY_AT_ONCE);
    if (now.steady >= poll_deadline(tag, rules))
        return operation_step(OPERATION_POLL, URGENCY_BULK);
    struct step step = delivery_step(tag, rules, now);
    if (step.kind != STEP_WAIT)
        return step;
    if (tag->firmware.image && cannot_show_label(tag, now))
        return operation_step(OPERATION_FIRMWARE, URGENCY_SPARE);
    struct step poll = poll_from(routine_poll_at(tag, rules), URGENCY_BULK, now);
    return poll.kind != STEP_WAIT ? poll : wait_step(earlier(step.until_at, poll.until_at));
}

static enum tag_reason contact_reason(const struct tag *tag, const struct delivery_rules *rules,
                                      struct moment now)
{
    if (tag->contact.is_cut_off)
        return REASON_NO_ACCESS_POINT;
    if (tag->contact.is_silent)
        return REASON_SILENT;
    if (tag->contact.has_session)
        return tag->contact.awaits_first_status ? REASON_JOINING : REASON_NONE;
    if (now.steady < tag->contact.expected_at + rules->status_period_ms)
        return REASON_JOINING;
    return tag->report.last_seen ? REASON_SILENT : REASON_NEVER_SEEN;
}

static enum tag_reason hardware_reason(const struct tag *tag)
{
    static const enum tag_reason reasons[] = {
        [AIR_TOO_COLD] = REASON_TOO_COLD,       [AIR_TOO_HOT] = REASON_TOO_HOT,
        [AIR_LOW_VOLTAGE] = REASON_LOW_VOLTAGE, [AIR_GLASS_BROKEN] = REASON_GLASS_BROKEN,
        [AIR_STUCK_BUSY] = REASON_STUCK_BUSY,
    };
    if (has_other_panel(tag))
        return REASON_WRONG_PANEL;
    if (!has_drawn(tag) && tag->contact.status.refresh_error < COUNT_OF(reasons) &&
        reasons[tag->contact.status.refresh_error])
        return reasons[tag->contact.status.refresh_error];
    if (tag->report.battery_spent)
        return REASON_BATTERY_SPENT;
    return tag->refusals >= MAX_REFUSALS ? REASON_PICTURE_REFUSED : REASON_NONE;
}

static enum tag_reason picture_reason(const struct tag *tag, struct moment now)
{
    if (tag->plan.is_ahead)
        return REASON_AHEAD;
    if (may_have_switched(tag, now))
        return REASON_SWITCHING;
    if (plan_is_outdated(tag, now))
        return tag->could_not_store ? REASON_NOT_STORED : REASON_RENDERING;
    if (tag->plan.fault != REASON_NONE)
        return tag->plan.fault;
    if (!holds_wanted_picture(tag) || tag->contact.status.handled < tag->contact.last_glass_command ||
        owes_redraw(tag)) {
        if (tag->could_not_store)
            return REASON_NOT_STORED;
        return tag->operation.progress.has_arrived ? REASON_REFRESHING : REASON_SENDING;
    }
    if (!has_drawn(tag))
        return REASON_REFRESHING;
    /* The confirmation must be on the disk first, or a tag could be shown while its update still waits for
     * it. */
    if (tag->saved_revision < later(tag->revisions.content, tag->revisions.redraw))
        return REASON_CONFIRMING;
    return tag->plan.is_blank ? REASON_STORAGE : REASON_NONE;
}

struct tag_state tag_state_of(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    enum tag_reason reason = contact_reason(tag, rules, now);
    if (reason == REASON_NONE)
        reason = hardware_reason(tag);
    if (reason == REASON_NONE)
        reason = picture_reason(tag, now);
    if (tag->subject == SUBJECT_MISSING_PRODUCT && reason == REASON_NONE)
        reason = REASON_PRODUCT_MISSING;
    bool is_linked = tag->subject == SUBJECT_PRODUCT || tag->subject == SUBJECT_PICTURE;
    return (struct tag_state){is_linked ? reason_state(reason) : STATE_UNLINKED, reason};
}

int64_t tag_state_lasts_until(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    const int64_t changes[] = {
        tag->contact.has_session ? 0 : tag->contact.expected_at + rules->status_period_ms,
        tag->plan.end_time ? on_steady_clock(tag->plan.end_time, now) : 0,
        tag->armed_time ? on_steady_clock(tag->armed_time - SWITCH_EARLY_MS, now) : 0,
    };
    int64_t until = INT64_MAX;
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        if (changes[i] > now.steady)
            until = earlier(until, changes[i]);
    return until;
}
