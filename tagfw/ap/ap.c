#include "tagfw/ap/ap.h"

#include <string.h>

/* Reading the link stops this long before the next beacon, which leaves time to plan the slot. */
#define PLANNING_US 1500u

static uint64_t now(const struct ap *ap)
{
    return ap->board->now(ap->board->context);
}

static uint64_t tick_time(const struct ap *ap, unsigned tick)
{
    return ap->slot_at + tick * AIR_TICK_US;
}

static const struct action *send(struct ap *ap, enum ap_phase phase, uint64_t at, size_t length)
{
    ap->phase = phase;
    ap->action = (struct action){
        .kind = ACTION_SEND, .at = at, .channel = ap->channel, .frame = ap->frame, .length = (uint8_t)length};
    return &ap->action;
}

static const struct action *listen(struct ap *ap, enum ap_phase phase, uint64_t from, uint64_t to)
{
    ap->phase = phase;
    ap->action = (struct action){
        .kind = ACTION_LISTEN, .at = from - AIR_GUARD_US, .until = to + AIR_GUARD_US, .channel = ap->channel};
    return &ap->action;
}

static void handle_link_message(struct ap *ap, const struct link_message *message)
{
    switch (message->kind) {
    case LINK_CONFIGURE:
        ap->on_air = true;
        ap->cell = (uint16_t)message->configure.cell;
        ap->epoch = (uint16_t)message->configure.epoch;
        ap->channel = (uint8_t)message->configure.channel;
        ap->cycle_log2 = (uint8_t)message->configure.cycle_log2;
        ap->backoff = (struct join_backoff){0};
        jobs_clear(&ap->jobs);
        break;
    case LINK_HELLO:
        jobs_clear(&ap->jobs);
        break;
    case LINK_HEARTBEAT:
        join_backoff_expect(&ap->backoff, message->heartbeat.expected_joins);
        break;
    case LINK_SEND:
    case LINK_POLL:
        if (!peer_job_is_valid(message) || !jobs_add(&ap->jobs, message, ap->slot))
            peer_send_done(&ap->peer, message->job.job, LINK_REFUSED);
        break;
    case LINK_CANCEL:
        jobs_cancel(&ap->jobs, message->cancel.address);
        break;
    default:
        break;
    }
}

static void close_slot(struct ap *ap)
{
    unsigned joins = 0;
    for (const struct ap_heard *heard = ap->heard; heard < ap->heard + ap->heard_count; heard++) {
        joins += air_frame_type(heard->frame, heard->length) == AIR_JOIN;
        if (ap->peer.configured)
            peer_send_heard(&ap->peer, (uint16_t)ap->slot, heard->rssi, heard->frame, heard->length);
    }
    ap->heard_count = 0;
    join_backoff_count_slot(&ap->backoff, joins);
    timetable_finish_slot(&ap->timetable, &ap->jobs);
}

static const struct action *send_beacon(struct ap *ap)
{
    const struct air_beacon beacon = {
        .moment = {ap->cell, ap->epoch, (uint16_t)ap->slot},
        .cycle_log2 = ap->cycle_log2,
        .open = ap->peer.configured,
        .backoff_log2 = ap->backoff.log2,
        .contention_tick = ap->timetable.contention_tick,
        .data_grants = ap->timetable.data_count,
        .grant_count = ap->timetable.count,
    };
    return send(ap, AP_BEACON, ap->slot_at, air_write_beacon(ap->frame, &beacon, ap->timetable.grants));
}

/* The link is served between slots, when nothing on the air depends on how long it takes. */
static const struct action *next_slot(struct ap *ap)
{
    close_slot(ap);
    ap->slot++;
    ap->slot_at += AIR_SLOT_US;

    struct link_message message;
    for (uint64_t time = now(ap); peer_receive(&ap->peer, time, &message);) {
        handle_link_message(ap, &message);
        time = now(ap);
        if (time + PLANNING_US >= ap->slot_at)
            break;
    }
    if (ap->on_air)
        timetable_plan(&ap->timetable, &ap->jobs, &ap->peer, ap->slot, ap->cycle_log2,
                       join_backoff_reserved_ticks(&ap->backoff));
    peer_flush(&ap->peer, now(ap), (uint16_t)ap->slot);
    if (ap->on_air)
        return send_beacon(ap);
    ap->phase = AP_IDLE;
    ap->action = (struct action){.kind = ACTION_SLEEP, .until = tick_time(ap, AIR_LAST_TICK)};
    return &ap->action;
}

static const struct action *serve_grant(struct ap *ap, unsigned index)
{
    const struct timetable *timetable = &ap->timetable;
    ap->grant = index;
    if (index == timetable->count)
        return listen(ap, AP_CONTENTION, tick_time(ap, timetable->contention_tick),
                      tick_time(ap, AIR_LAST_TICK - AIR_CONTENTION_TICKS));
    uint64_t at = tick_time(ap, timetable->grants[index].tick);
    if (index >= timetable->data_count)
        return listen(ap, AP_ANSWER, at, at);
    return send(ap, AP_DATA, at,
                jobs_write_data(&ap->jobs, timetable->jobs[index], timetable->fragments[index], ap->frame));
}

static void keep_uplink(struct ap *ap, const struct outcome *outcome)
{
    enum air_frame_type type = air_frame_type(outcome->frame, outcome->length);
    if ((type != AIR_JOIN && type != AIR_STATUS) || outcome->length > AIR_MAX_UPLINK_BYTES ||
        ap->heard_count == AP_MAX_HEARD)
        return;
    struct ap_heard *heard = &ap->heard[ap->heard_count++];
    memcpy(heard->frame, outcome->frame, outcome->length);
    heard->length = outcome->length;
    heard->rssi = outcome->rssi;
}

/* Handles the outcome of a listen. True if the awaited answer has not come and there is still time for it. */
static bool keeps_listening(struct ap *ap, const struct outcome *outcome)
{
    if (outcome->kind != OUTCOME_FRAME)
        return outcome->kind == OUTCOME_BUTTON;
    keep_uplink(ap, outcome);
    if (ap->phase == AP_ANSWER &&
        timetable_record_answer(&ap->timetable, &ap->jobs, ap->grant, outcome->frame, outcome->length))
        return false;
    ap->action.at = ACTION_AT_ONCE;
    return now(ap) < ap->action.until;
}

const struct action *ap_start(struct ap *ap, const struct ap_board *board)
{
    memset(ap, 0, sizeof *ap);
    ap->board = board;
    jobs_clear(&ap->jobs);
    const struct peer_profile profile = {LINK_ACCESS_POINT, board->device_id, board->firmware_version,
                                         AP_JOBS, AP_BLOCKS};
    peer_start(&ap->peer, &board->link, &profile, ap->outbox, sizeof ap->outbox);
    ap->slot_at = now(ap);
    return next_slot(ap);
}

const struct action *ap_step(struct ap *ap, const struct outcome *outcome)
{
    switch (ap->phase) {
    case AP_BEACON:
        if (outcome->kind == OUTCOME_SENT)
            return serve_grant(ap, 0);
        /* The beacon was not sent, so its grants must not count as tries. */
        ap->timetable.count = ap->timetable.data_count = 0;
        return next_slot(ap);
    case AP_DATA:
        if (outcome->kind == OUTCOME_SENT) {
            uint64_t ack_at = ap->action.at + air_time_us(ap->action.length) + AIR_TURNAROUND_US;
            return listen(ap, AP_ANSWER, ack_at, ack_at);
        }
        return serve_grant(ap, ap->grant + 1);
    case AP_ANSWER:
        return keeps_listening(ap, outcome) ? &ap->action : serve_grant(ap, ap->grant + 1);
    case AP_CONTENTION:
        return keeps_listening(ap, outcome) ? &ap->action : next_slot(ap);
    case AP_IDLE:
        break;
    }
    return outcome->kind == OUTCOME_BUTTON ? &ap->action : next_slot(ap);
}
