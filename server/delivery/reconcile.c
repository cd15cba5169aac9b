#include "server/delivery/reconcile.h"

/* How early and how late a tag's countdown may end. */
#define SWITCH_EARLY_MS INT64_C(500)
#define SWITCH_LATE_MS (3 * SECOND_MS)

/* Setting the countdown anew keeps the access point's drift within SWITCH_EARLY_MS. */
#define REARM_MS HOUR_MS

/* A tag that needs watching is polled after so many cycles, and then ever less often. */
#define WATCH_CYCLES 8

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

static bool plan_is_latest(const struct tag *tag, struct moment now)
{
    return !plan_is_outdated(tag, now) && tag->plan.revisions.any >= tag->revisions.any;
}

static bool holds_wanted_picture(const struct tag *tag)
{
    return picture_is(tag_current_picture(tag), &tag->plan.hash) &&
           tag->status.trouble != AIR_PICTURE_DAMAGED;
}

static bool has_drawn(const struct tag *tag)
{
    return (tag->status.flags & (AIR_DRAWN | AIR_REFRESH_DUE)) == AIR_DRAWN;
}

static bool owes_redraw(const struct tag *tag)
{
    return tag->revisions.redraw > tag->report.redrawn_revision;
}

static bool has_other_panel(const struct tag *tag)
{
    return tag->status.panel != tag->panel->code;
}

static bool may_have_switched(const struct tag *tag, struct moment now)
{
    return tag->armed_time != 0 && now.wall >= tag->armed_time - SWITCH_EARLY_MS;
}

static bool holds_next_picture(const struct tag *tag)
{
    return tag->plan.staging == STAGING_WANTED && picture_is(tag_staged_picture(tag), &tag->plan.next_hash);
}

static bool holds_stray_picture(const struct tag *tag)
{
    return tag->status.staged_generation != 0 &&
           !(holds_next_picture(tag) && (tag->armed_time == 0 || tag->armed_time == tag->plan.end_time));
}

/* The tag is switching to the right picture about now, and has not been heard since it must have. */
static bool is_switching_rightly(const struct tag *tag, struct moment now)
{
    if (!may_have_switched(tag, now) ||
        tag->heard_at >= on_steady_clock(tag->armed_time, now) + SWITCH_LATE_MS)
        return false;
    return picture_is(tag_staged_picture(tag), &tag->plan.hash) ||
           (holds_next_picture(tag) && tag->armed_time == tag->plan.end_time);
}

bool is_reconciled(const struct tag *tag, struct moment now)
{
    return tag->access_point && !tag->is_cut_off && !tag->is_silent && !has_other_panel(tag) &&
           plan_is_latest(tag, now) && holds_wanted_picture(tag) && has_drawn(tag) && !owes_redraw(tag) &&
           tag->status.handled >= tag->fence && !may_have_switched(tag, now) && !holds_stray_picture(tag);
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
           (outgoing->is_whole || (outgoing->base_generation == tag->status.generation &&
                                   outgoing->base_check == tag->status.check));
}

static struct step send_outgoing(const struct tag *tag, enum operation_kind operation)
{
    bool is_large = tag->outgoing->size > AIR_PART_BYTES / 2;
    return operation_step(operation,
                          is_large && urgency_of(tag) == URGENCY_BULK ? URGENCY_FIRST : urgency_of(tag));
}

static struct step bring_picture(const struct tag *tag, struct moment now)
{
    if (tag->plan.is_unsendable)
        return tag->status.staged_generation ? operation_step(OPERATION_WITHDRAW, urgency_of(tag))
                                             : wait_step(INT64_MAX);
    if (!has_outgoing_for(tag, &tag->plan.hash, false))
        return plan_step(urgency_of(tag));
    return now.steady < tag->gathered_at ? wait_step(tag->gathered_at)
                                         : send_outgoing(tag, OPERATION_PICTURE);
}

/* STEP_WAIT when the tag holds just what it should for the label that follows. */
static struct step prepare_switch(const struct tag *tag, struct moment now)
{
    const struct plan *plan = &tag->plan;
    bool is_near = plan->end_time != 0 && plan->end_time - now.wall <= STAGING_HORIZON_MS;
    if (plan->staging == STAGING_UNKNOWN && is_near)
        return plan_step(urgency_of(tag));
    if (plan->staging != STAGING_WANTED) {
        if (tag->status.staged_generation != 0)
            return operation_step(OPERATION_WITHDRAW, urgency_of(tag));
        return wait_step(plan->end_time == 0 || is_near
                             ? INT64_MAX
                             : on_steady_clock(plan->end_time - STAGING_HORIZON_MS, now));
    }
    if (!holds_next_picture(tag))
        return has_outgoing_for(tag, &plan->next_hash, true) ? send_outgoing(tag, OPERATION_STAGE)
                                                             : plan_step(urgency_of(tag));
    if (tag->armed_time != plan->end_time || tag->arm_known_at == 0)
        return operation_step(OPERATION_ARM, urgency_of(tag));
    int64_t rearm_at = tag->arm_known_at + REARM_MS;
    if (plan->end_time - now.wall < MINUTE_MS)
        return wait_step(INT64_MAX);
    return now.steady >= rearm_at ? operation_step(OPERATION_ARM, URGENCY_FIRST) : wait_step(rearm_at);
}

static bool wants_maintenance(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    int64_t last = later(tag->report.shown_at, tag->maintained_time);
    return maintenance_is_due(&rules->maintenance, last, now.wall) && !tag->plan.is_blank &&
           !tag->report.battery_spent && tag->status.celsius >= tag->panel->min_celsius &&
           tag->status.celsius <= tag->panel->max_celsius;
}

static struct step spare_time_step(const struct tag *tag, const struct delivery_rules *rules,
                                   struct moment now)
{
    if (wants_maintenance(tag, rules, now))
        return operation_step(OPERATION_REFRESH, URGENCY_SPARE);
    return tag->firmware ? operation_step(OPERATION_FIRMWARE, URGENCY_SPARE) : wait_step(INT64_MAX);
}

static struct step delivery_step(const struct tag *tag, const struct delivery_rules *rules, struct moment now)
{
    if (tag->awaits_first_status)
        return operation_step(OPERATION_POLL, urgency_of(tag));
    if (has_other_panel(tag))
        return wait_step(INT64_MAX);
    if (now.steady < tag->retry_at)
        return wait_step(tag->retry_at);
    if (!plan_is_latest(tag, now) || !tag_current_picture(tag))
        return plan_step(urgency_of(tag));
    if (is_switching_rightly(tag, now))
        return poll_from(on_steady_clock(tag->armed_time, now) + SWITCH_EARLY_MS, urgency_of(tag), now);
    if (!holds_wanted_picture(tag))
        return bring_picture(tag, now);
    if (owes_redraw(tag))
        return operation_step(OPERATION_REFRESH, urgency_of(tag));
    /* A price that went A, B, A: B may still be on its way, until the tag has handled something later. */
    if (tag->status.handled < tag->fence)
        return operation_step(OPERATION_PING, urgency_of(tag));

    struct step step = prepare_switch(tag, now);
    if (step.kind != STEP_WAIT || tag->status.trouble != AIR_NO_TROUBLE)
        return step;
    if (!has_drawn(tag))
        return poll_from(tag->heard_at + rules->cycle_ms / 4, urgency_of(tag), now);
    struct step spare = spare_time_step(tag, rules, now);
    return spare.kind != STEP_WAIT ? spare : wait_step(earlier(step.until_at, spare.until_at));
}

static int64_t routine_poll_at(const struct tag *tag, const struct delivery_rules *rules)
{
    /* Tags that joined together drift apart by their addresses, and none is late for its period. */
    int64_t period = rules->status_period_ms - rules->status_period_ms * (tag->session.address >> 16) / 2048;
    int64_t watch = WATCH_CYCLES * rules->cycle_ms;
    if (tag->troubled_at != 0)
        period = earlier(period, watch + (tag->heard_at - tag->troubled_at) / 8);
    return tag->heard_at + period;
}

int64_t poll_deadline(const struct tag *tag, const struct delivery_rules *rules)
{
    return tag->heard_at + 2 * rules->status_period_ms;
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
    struct step poll = poll_from(routine_poll_at(tag, rules), URGENCY_BULK, now);
    return poll.kind != STEP_WAIT ? poll : wait_step(earlier(step.until_at, poll.until_at));
}

static enum tag_reason contact_reason(const struct tag *tag, const struct delivery_rules *rules,
                                      struct moment now)
{
    if (tag->is_cut_off)
        return REASON_NO_ACCESS_POINT;
    if (tag->is_silent)
        return REASON_SILENT;
    if (tag->access_point)
        return tag->awaits_first_status ? REASON_JOINING : REASON_NONE;
    if (now.steady < tag->expected_at + rules->status_period_ms)
        return REASON_JOINING;
    return tag->report.last_seen ? REASON_SILENT : REASON_NEVER_SEEN;
}

static enum tag_reason hardware_reason(const struct tag *tag)
{
    static const enum tag_reason troubles[] = {
        [AIR_TOO_COLD] = REASON_TOO_COLD,       [AIR_TOO_HOT] = REASON_TOO_HOT,
        [AIR_LOW_VOLTAGE] = REASON_LOW_VOLTAGE, [AIR_GLASS_BROKEN] = REASON_GLASS_BROKEN,
        [AIR_STUCK_BUSY] = REASON_STUCK_BUSY,
    };
    if (has_other_panel(tag))
        return REASON_WRONG_PANEL;
    if (!has_drawn(tag) && tag->status.trouble < COUNT_OF(troubles) && troubles[tag->status.trouble])
        return troubles[tag->status.trouble];
    if (tag->report.battery_spent)
        return REASON_BATTERY_SPENT;
    return tag->refusals >= MAX_REFUSALS ? REASON_PICTURE_REFUSED : REASON_NONE;
}

static enum tag_reason picture_reason(const struct tag *tag, struct moment now)
{
    if (may_have_switched(tag, now))
        return REASON_SWITCHING;
    if (plan_is_outdated(tag, now))
        return tag->could_not_store ? REASON_NOT_STORED : REASON_RENDERING;
    if (tag->plan.fault != REASON_NONE)
        return tag->plan.fault;
    if (!holds_wanted_picture(tag) || tag->status.handled < tag->glass_fence || owes_redraw(tag)) {
        if (tag->could_not_store)
            return REASON_NOT_STORED;
        bool has_arrived = tag->exchange.has_reached && tag->exchange.sealed == tag->exchange.commands &&
                           tag->exchange.sends_out == 0;
        return has_arrived ? REASON_REFRESHING : REASON_SENDING;
    }
    if (!has_drawn(tag))
        return REASON_REFRESHING;
    /* Updates hear of it first, so that a tag is never shown while its update says that it waits. */
    if (tag->settled_revision < later(tag->revisions.content, tag->revisions.redraw))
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
    const int64_t moments[] = {
        tag->access_point ? 0 : tag->expected_at + rules->status_period_ms,
        tag->plan.end_time ? on_steady_clock(tag->plan.end_time, now) : 0,
        tag->armed_time ? on_steady_clock(tag->armed_time - SWITCH_EARLY_MS, now) : 0,
    };
    int64_t until = INT64_MAX;
    for (size_t i = 0; i < COUNT_OF(moments); i++)
        if (moments[i] > now.steady)
            until = earlier(until, moments[i]);
    return until;
}
