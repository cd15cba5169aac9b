/* The part of a tag that does not depend on how it reaches the gateway: its session, its pictures, and the
 * commands with the work that they start. The radio tag and the wired tag each contain one. The caller owns
 * the struct and the board, and must not move either once the core has started. */
#pragma once

#include "proto/air/session.h"
#include "proto/identity.h"
#include "tagfw/tag/countdown.h"
#include "tagfw/tag/refresher.h"
#include "tagfw/tag/upgrade.h"
#include "tagfw/tag/uptime.h"

/* A tag draws a new nonce after this many unanswered joins. */
#define JOINS_PER_NONCE 4u

struct tag_core {
    const struct tag_board *board;
    struct identity identity;
    bool has_session;
    uint16_t status_period_s;
    /* The gateway should get a status without asking for one. The caller sends it and clears this. */
    bool status_changed;
    /* Private. */
    struct aes_block aes;
    struct air_join join;
    struct air_session session;
    uint8_t result; /* Of the last command. */
    bool button_pressed;
    struct {
        uint32_t generation;
        uint32_t next_offset; /* 0 when no diff is being received. */
        uint8_t result;
    } diff; /* The diff that is arriving in parts. */
    struct countdown countdown;
    uint8_t boot_id;
    struct uptime uptime;
    uint64_t blink_at;
    uint32_t blinks_left; /* Odd while the LED is lit. */
    struct refresher refresher;
    struct upgrade upgrade;
    struct picture_flash pictures;
};

/* False for a tag that has not been provisioned; it can then do nothing. */
bool tag_core_start(struct tag_core *core, const struct tag_board *board);

/* Ends the session, if any, and draws a new join nonce, which gives the tag a new address. */
void tag_core_reset_session(struct tag_core *core);
uint32_t tag_core_address(const struct tag_core *core);

/* Both return the frame's length. A status needs a session. */
size_t tag_core_write_join(const struct tag_core *core, uint8_t frame[AIR_JOIN_BYTES],
                           const struct air_moment *moment);
size_t tag_core_write_status(struct tag_core *core, uint8_t frame[AIR_MAX_UPLINK_BYTES], int8_t rssi);

/* Decrypts a welcome or a command in place, and acts on it. False if it is not a genuine, new message from
 * the gateway. */
bool tag_core_handle_message(struct tag_core *core, uint8_t *message, size_t length,
                             const struct slot_time *time);

/* Corrects the countdown and the uptime for a new measurement of the clock's drift. */
void tag_core_set_drift(struct tag_core *core, uint64_t now, int32_t drift);
void tag_core_press_button(struct tag_core *core);

/* Does whatever is due: a restart, a blink, a timed switch or a refresh. If it returns true, carry out
 * `action`. That is an ACTION_RESET, or an ACTION_AWAIT_PANEL to be followed by tag_core_end_refresh. */
bool tag_core_do_pending_work(struct tag_core *core, uint64_t now, struct action *action);
void tag_core_end_refresh(struct tag_core *core);
/* The latest time for the next call of tag_core_do_pending_work; NEVER if no timer is set. */
uint64_t tag_core_next_work_at(const struct tag_core *core);
