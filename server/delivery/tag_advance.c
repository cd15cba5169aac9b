#include "server/delivery/tag_advance.h"

#include "server/delivery/confirmation.h"
#include "server/delivery/internal.h"
#include "server/delivery/operation.h"

#include <assert.h>

/* Gives the time at which to look at the tag again, unless something happens to it first. */
static int64_t start_next_step(struct delivery *delivery, struct tag *tag)
{
    struct step step = next_step(tag, &delivery->rules, delivery->now);
    switch (step.kind) {
    case STEP_PLAN:
        render_queue_request(&delivery->render_queue, tag, step.urgency);
        return INT64_MAX;
    case STEP_OPERATION:
        /* The plan that is being made builds on what the tag holds now, and only a locate leaves that be. */
        if (tag->is_planning && step.operation != OPERATION_LOCATE)
            return INT64_MAX;
        render_queue_withdraw(&delivery->render_queue, tag);
        operation_start(tag, step.operation, step.urgency, delivery->now);
        return INT64_MAX;
    case STEP_WAIT:
        break;
    }
    if (is_reconciled(tag, delivery->now))
        tag->urgency = URGENCY_COUNT;
    return step.until_at;
}

/* For a tag that can be reached. Gives the time at which to advance it again. */
static int64_t advance_reachable_tag(struct delivery *delivery, struct tag *tag)
{
    int64_t until = INT64_MAX;
    if (operation_should_yield(tag, &delivery->rules, delivery->now))
        operation_cancel(tag);
    if (tag->operation.kind == OPERATION_NONE) {
        confirmation_record_results(delivery, tag);
        until = start_next_step(delivery, tag);
    }
    if (tag->operation.kind != OPERATION_NONE)
        until = operation_continue(tag, delivery->now);
    int64_t poll_by = poll_deadline(tag, &delivery->rules);
    return poll_by > delivery->now.steady ? earlier(until, poll_by) : until;
}

static void set_state(struct delivery *delivery, struct tag *tag)
{
    struct tag_state state = tag_state_of(tag, &delivery->rules, delivery->now);
    if (state.kind == tag->state.kind && state.reason == tag->state.reason)
        return;
    if (reason_state(state.reason) == STATE_FAULT)
        report_writer_add_fault(&delivery->report_writer, tag->id, state.reason);
    if (!reason_is_doubt(tag->state.reason))
        tag->doubt_since = delivery->now;
    notifier_set_state(&delivery->notifier, tag, state);
}

void tag_advance(struct delivery *delivery, struct tag *tag)
{
    assert(!tag->is_removed);
    confirmation_record_status(delivery, tag);
    int64_t until = tag->transport->expire_session(tag->transport, tag, delivery->now);
    if (tag->operation.progress.has_ended)
        operation_finish(delivery, tag);

    if (!tag->contact.has_session)
        render_queue_drop_outgoing(&delivery->render_queue, tag);
    else if (!tag->contact.is_cut_off)
        until = earlier(until, advance_reachable_tag(delivery, tag));
    set_state(delivery, tag);

    until = earlier(until, tag_state_lasts_until(tag, &delivery->rules, delivery->now));
    assert(until > delivery->now.steady); /* Or delivery_catch_up() would never return. */
    due_tags_set_deadline(&delivery->due_tags, tag, until);
}
