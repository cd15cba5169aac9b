#include "server/delivery/steer.h"

#include "server/delivery/exchange.h"
#include "server/delivery/internal.h"

static bool holds_parcel(const struct tag *tag)
{
    const struct known_picture *picture = &tag->parcel->picture;
    return tag->status.staged_generation == picture->generation ||
           (tag->status.generation == picture->generation && tag->status.check == picture->check);
}

static void note_glass(struct delivery *delivery, struct tag *tag)
{
    const struct known_picture *current = tag_current_picture(tag);
    if (!current || !(tag->status.flags & AIR_DRAWN))
        return;
    uint32_t generation = current->is_foreign ? 0 : current->generation;
    if (generation == tag->report.shown_generation)
        return;
    tag->report.shown_generation = generation;
    tag->report.shown_at = generation ? delivery->now.wall : 0;
    tag->report.refreshes++;
    ledger_save(&delivery->ledger, tag);
    bulletin_touch_tag(&delivery->bulletin, tag);
}

/* A price that reached the glass counts for its updates, even though a later one is wanted by now. */
static void note_parcel(struct delivery *delivery, struct tag *tag)
{
    const struct parcel *parcel = tag->parcel;
    if (!parcel || !holds_parcel(tag))
        return;
    if (!parcel->is_staged && (tag->status.flags & (AIR_DRAWN | AIR_REFRESH_DUE)) == AIR_DRAWN &&
        tag->status.handled >= tag->fence && tag->report.redrawn_revision >= parcel->plan.revisions.redraw)
        ledger_settle(&delivery->ledger, tag, &parcel->plan);
    tag->refusals = 0;
    studio_drop_parcel(delivery, tag);
}

static void note_firmware(struct tag *tag)
{
    const struct firmware_offer *offer = tag->firmware;
    if (!offer)
        return;
    bool is_receiving =
        tag->status.firmware_state == AIR_FIRMWARE_RECEIVING && tag->status.image == offer->crc;
    if (tag->refused_firmware || (tag->has_last_firmware_part && !is_receiving)) {
        tag->firmware = NULL;
        offer->ended(offer->context, tag->id, &tag->status);
    }
}

/* With no exchange under way, the status tells how every command so far has ended. */
static void take_stock(struct delivery *delivery, struct tag *tag)
{
    note_glass(delivery, tag);
    note_parcel(delivery, tag);
    note_firmware(tag);
    if (is_reconciled(tag, delivery->now))
        ledger_settle(&delivery->ledger, tag, &tag->plan);
}

/* Gives the time at which to look again. */
static int64_t take_step(struct delivery *delivery, struct tag *tag)
{
    struct step step = next_step(tag, &delivery->rules, delivery->now);
    switch (step.kind) {
    case STEP_PLAN:
        studio_request(delivery, tag, step.urgency);
        return INT64_MAX;
    case STEP_ERRAND:
        if (tag->is_planning && step.errand != ERRAND_LOCATE)
            return INT64_MAX;
        studio_withdraw(delivery, tag);
        exchange_begin(delivery, tag, step.errand, step.urgency);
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
    if (tag->exchange.errand == ERRAND_NONE) {
        take_stock(delivery, tag);
        until = take_step(delivery, tag);
    }
    if (tag->exchange.errand != ERRAND_NONE)
        until = exchange_go_on(delivery, tag);
    int64_t poll_by = poll_deadline(tag, &delivery->rules);
    return earlier(until, poll_by > delivery->now.steady ? poll_by : expires_at);
}

void steer(struct delivery *delivery, struct tag *tag)
{
    if (delivery->is_stopping)
        return;
    alarms_set(&delivery->alarms, tag, INT64_MAX);
    int64_t until = work(delivery, tag);

    struct tag_state state = tag_state_of(tag, &delivery->rules, delivery->now);
    if (state.kind != tag->state.kind || state.reason != tag->state.reason) {
        if (reason_state(state.reason) == STATE_FAULT)
            ledger_report_fault(&delivery->ledger, tag->id, state.reason);
        bulletin_set_state(&delivery->bulletin, tag, state);
    }
    /* A firmware callback may have asked for a look at once. */
    if (tag->alarm == 0)
        alarms_set(&delivery->alarms, tag,
                   earlier(until, tag_state_lasts_until(tag, &delivery->rules, delivery->now)));
}

void steer_soon(struct delivery *delivery, struct tag *tag)
{
    alarms_set(&delivery->alarms, tag, delivery->now.steady);
}
