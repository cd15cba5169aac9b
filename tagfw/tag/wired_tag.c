#include "tagfw/tag/wired_tag.h"

#include <string.h>

#define JOBS 2u                          /* The credit: a Send, and the Poll that follows it. */
#define POLL_INTERVAL (20 * MILLISECOND) /* How often the serial port is read. */
#define JOIN_INTERVAL (2 * SECOND)       /* Between unanswered joins. */

static uint64_t now(const struct wired_tag *tag)
{
    return tag->core.board->now(tag->core.board->context);
}

/* There are no beacons, so the tag counts slots on its own clock. */
static struct slot_time time_at(uint64_t time)
{
    return (struct slot_time){(uint16_t)(time / AIR_SLOT_US), time - time % AIR_SLOT_US, 0};
}

static void send_status(struct wired_tag *tag)
{
    uint8_t frame[AIR_MAX_UPLINK_BYTES];
    peer_send_heard(&tag->peer, time_at(now(tag)).slot, 0, frame,
                    tag_core_write_status(&tag->core, frame, 0));
    tag->core.status_changed = false;
}

static void join(struct wired_tag *tag)
{
    uint8_t frame[AIR_JOIN_BYTES];
    if (tag->core.has_session || tag->joins_sent++ % JOINS_PER_NONCE == 0)
        tag_core_reset_session(&tag->core);
    tag->moment.slot = time_at(now(tag)).slot;
    peer_send_heard(&tag->peer, tag->moment.slot, 0, frame,
                    tag_core_write_join(&tag->core, frame, &tag->moment));
    tag->join_at = now(tag) + JOIN_INTERVAL;
}

static enum link_result do_job(struct wired_tag *tag, const struct link_message *message)
{
    struct tag_core *core = &tag->core;
    if (!peer_job_is_valid(message))
        return LINK_REFUSED;
    if (message->job.address != tag_core_address(core) || (message->kind == LINK_POLL && !core->has_session))
        return LINK_UNANSWERED;
    if (message->kind == LINK_SEND) {
        /* The message lies in the deframer's buffer, where it may be opened in place. */
        uint8_t *payload = tag->peer.deframer.payload;
        const struct slot_time time = time_at(now(tag));
        tag_core_handle_message(core, payload + (message->bytes - payload), message->length, &time);
    } else {
        send_status(tag);
        tag->join_at = now(tag) + AIR_STATUS_PERIODS_UNPOLLED * SECOND * core->status_period_s;
    }
    return LINK_DELIVERED;
}

/* Handles at most one message, so that a refresh that it requests starts before the next poll is answered. It
 * first needs room in the outbox for a status, a Done and a heartbeat. */
static bool serve_link(struct wired_tag *tag)
{
    struct link_message message;
    if (peer_room(&tag->peer) < 3 * PEER_MESSAGE_BYTES || !peer_receive(&tag->peer, now(tag), &message))
        return false;
    if (message.kind == LINK_CONFIGURE) {
        tag->moment.cell = (uint16_t)message.configure.cell;
        tag->moment.epoch = (uint16_t)message.configure.epoch;
        tag->join_at = 0;
    } else if (message.kind == LINK_SEND || message.kind == LINK_POLL) {
        peer_send_done(&tag->peer, message.job.job, do_job(tag, &message));
    }
    return true;
}

/* The refresh is awaited in pieces, with heartbeats between them. */
static const struct action *await_refresh(struct wired_tag *tag)
{
    tag->action = tag->pending;
    tag->action.until = min_u64(tag->pending.until, now(tag) + POLL_INTERVAL);
    return &tag->action;
}

const struct action *wired_tag_start(struct wired_tag *tag, const struct tag_board *board,
                                     const struct serial_port *port)
{
    memset(tag, 0, offsetof(struct wired_tag, core));
    tag->provisioned = tag_core_start(&tag->core, board);
    const struct peer_profile profile = {LINK_WIRED_TAG, tag->core.identity.tag_id, board->firmware_version,
                                         JOBS, (uint16_t)link_blocks(AIR_MAX_MESSAGE_BYTES)};
    peer_start(&tag->peer, port, &profile, tag->outbox, sizeof tag->outbox);
    return wired_tag_step(tag, &(struct outcome){0});
}

const struct action *wired_tag_step(struct wired_tag *tag, const struct outcome *outcome)
{
    if (outcome->kind == OUTCOME_BUTTON)
        tag_core_press_button(&tag->core);
    if (tag->refreshing && (outcome->kind == OUTCOME_PANEL_IDLE || now(tag) >= tag->pending.until)) {
        tag_core_end_refresh(&tag->core);
        tag->refreshing = false;
    }
    while (tag->provisioned) {
        peer_flush(&tag->peer, now(tag), time_at(now(tag)).slot);
        if (!tag->refreshing && tag_core_do_pending_work(&tag->core, now(tag), &tag->pending)) {
            if (tag->pending.kind == ACTION_RESET)
                return &tag->pending;
            tag->refreshing = true;
        }
        if (tag->refreshing)
            return await_refresh(tag);
        if (serve_link(tag))
            continue;
        if (tag->peer.configured && now(tag) >= tag->join_at)
            join(tag);
        else if (tag->peer.configured && tag->core.has_session && tag->core.status_changed)
            send_status(tag);
        else
            break;
    }
    tag->action = (struct action){.kind = ACTION_SLEEP, .until = now(tag) + POLL_INTERVAL};
    return &tag->action;
}
