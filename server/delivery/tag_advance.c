#include "server/delivery/tag_advance.h"

#include "server/delivery/internal.h"
#include "server/delivery/radio/exchange.h"

static bool holds_outgoing(const struct tag *tag)
{
    const struct known_picture *picture = &tag->outgoing->picture;
    return tag->status.staged_generation == picture->generation ||
           (tag->status.generation == picture->generation && tag->status.check == picture->check);
}

static void record_glass(struct delivery *delivery, struct tag *tag)
{
    const struct known_picture *current = tag_current_picture(tag);
    if (!current || !(tag->status.flags & AIR_DRAWN))
        return;
    uint32_t generation = current->is_unknown ? 0 : current->generation;
    if (generation == tag->report.shown_generation)
        return;
    tag->report.shown_generation = generation;
    tag->report.shown_at = generation ? delivery->now.wall : 0;
    tag->report.refreshes++;
    report_writer_save(&delivery->report_writer, tag);
    notifier_mark_tag(&delivery->notifier, tag);
}

/* A price that reached the glass counts for its updates, even though a later one is wanted by now. */
static void record_outgoing(struct delivery *delivery, struct tag *tag)
{
    const struct encoded_picture *outgoing = tag->outgoing;
    if (!outgoing || !holds_outgoing(tag))
        return;
    if (!outgoing->is_staged && (tag->status.flags & (AIR_DRAWN | AIR_REFRESH_DUE)) == AIR_DRAWN &&
        tag->status.handled >= tag->fence && tag->report.redrawn_revision >= outgoing->plan.revisions.redraw)
        report_writer_settle(&delivery->report_writer, tag, &outgoing->plan);
    tag->refusals = 0;
    render_queue_drop_outgoing(delivery, tag);
}

static void record_firmware(struct tag *tag)
{
    const struct firmware_image *pending = tag->firmware;
    if (!pending)
        return;
    bool is_receiving =
        tag->status.firmware_state == AIR_FIRMWARE_RECEIVING && tag->status.image == pending->crc;
    if (tag->refused_firmware || (tag->has_last_firmware_part && !is_receiving)) {
        tag->firmware = NULL;
        pending->ended(pending->context, tag->id, &tag->status);
    }
}

/* With no exchange under way, the status tells how every command so far has ended. */
static void record_results(struct delivery *delivery, struct tag *tag)
{
    record_glass(delivery, tag);
    record_outgoing(delivery, tag);
    record_firmware(tag);
    if (is_reconciled(tag, delivery->now))
        report_writer_settle(&delivery->report_writer, tag, &tag->plan);
}

/* Gives the time at which to look again. */
static int64_t start_next_step(struct delivery *delivery, struct tag *tag)
{
    struct step step = next_step(tag, &delivery->rules, delivery->now);
    switch (step.kind) {
    case STEP_PLAN:
        render_queue_request(delivery, tag, step.urgency);
        return INT64_MAX;
    case STEP_OPERATION:
        if (tag->is_planning && step.operation != OPERATION_LOCATE)
            return INT64_MAX;
        render_queue_withdraw(delivery, tag);
        exchange_begin(delivery, tag, step.operation, step.urgency);
        return INT64_MAX;
    case STEP_WAIT:
        break;
    }
    if (is_reconciled(tag, delivery->now))
        tag->urgency = URGENCY_COUNT;
    return step.until_at;
}

static int64_t work(struct delivery *delivery, struct tag *tag)
{
    int64_t expires_at = sessions_expire(delivery, tag);
    if (!tag->access_point || tag->is_cut_off)
        return expires_at;

    int64_t until = INT64_MAX;
    exchange_give_way(delivery, tag);
    if (tag->exchange.operation == OPERATION_NONE) {
        record_results(delivery, tag);
        until = start_next_step(delivery, tag);
    }
    if (tag->exchange.operation != OPERATION_NONE)
        until = exchange_go_on(delivery, tag);
    int64_t poll_by = poll_deadline(tag, &delivery->rules);
    return earlier(until, poll_by > delivery->now.steady ? poll_by : expires_at);
}

void tag_advance(struct delivery *delivery, struct tag *tag)
{
    if (delivery->is_stopping)
        return;
    alarms_set(&delivery->alarms, tag, INT64_MAX);
    int64_t until = work(delivery, tag);

    struct tag_state state = tag_state_of(tag, &delivery->rules, delivery->now);
    if (state.kind != tag->state.kind || state.reason != tag->state.reason) {
        if (reason_state(state.reason) == STATE_FAULT)
            report_writer_report_fault(&delivery->report_writer, tag->id, state.reason);
        notifier_set_state(&delivery->notifier, tag, state);
    }
    /* A firmware callback may have asked for a look at once. */
    if (tag->alarm == 0)
        alarms_set(&delivery->alarms, tag,
                   earlier(until, tag_state_lasts_until(tag, &delivery->rules, delivery->now)));
}

void tag_advance_soon(struct delivery *delivery, struct tag *tag)
{
    alarms_set(&delivery->alarms, tag, delivery->now.steady);
}
