/* All of a tag but its way to the gateway: the session, the commands and what they set going.
 * The radio tag and the wired tag each wrap one. The caller owns the struct and the board. */
#pragma once

#include "proto/air/session.h"
#include "proto/identity.h"
#include "tagfw/tag/board_time.h"
#include "tagfw/tag/refresher.h"
#include "tagfw/tag/upgrade.h"

/* A tag draws a new nonce after this many unanswered joins. */
#define JOINS_PER_NONCE 4u

/* The access point's time as the tag knows it. */
struct slot_time {
    uint16_t slot;
    uint64_t slot_at; /* When that slot began, on the board's clock. */
    int32_t drift;
};

struct tag_core {
    const struct tag_board *board;
    struct identity identity;
    bool has_session;
    uint16_t status_period_s;
    bool status_changed; /* Something has changed that the gateway has no reason to ask about. */
    /* Private. */
    struct aes_block aes;
    struct air_join join;
    struct air_session session;
    uint8_t result;
    bool button_pressed;
    struct {
        uint32_t generation;
        uint32_t next_offset; /* 0 when no update is being taken. */
        uint8_t result;
    } diff;
    struct {
        uint64_t at; /* NEVER when not armed. */
        uint32_t generation;
        int32_t armed_drift;
        int32_t drift;
    } countdown;
    uint64_t blink_at;
    uint32_t blinks_left; /* Odd while the LED is lit. */
    struct refresher refresher;
    struct upgrade upgrade;
    struct picture_flash pictures;
};

/* False for a tag that has not been provisioned; it can then do nothing. */
bool tag_core_start(struct tag_core *core, const struct tag_board *board);

/* Ends the session, if any, and draws the nonce and so the address for the next. */
void tag_core_reset_session(struct tag_core *core);
uint32_t tag_core_address(const struct tag_core *core);

size_t tag_core_write_join(const struct tag_core *core, uint8_t frame[AIR_JOIN_BYTES],
                           const struct air_moment *moment);
size_t tag_core_write_status(struct tag_core *core, uint8_t frame[AIR_MAX_UPLINK_BYTES], int8_t rssi);

/* Opens a sealed message in place and obeys it. False if it is not the gateway's. */
bool tag_core_handle_message(struct tag_core *core, uint8_t *message, size_t length,
                             const struct slot_time *time);

/* Keeps an armed switch true to the access point's time as the clock's drift is learned anew. */
void tag_core_set_drift(struct tag_core *core, uint64_t now, int32_t drift);
void tag_core_press_button(struct tag_core *core);

/* Does what is due. True if `action` is then to be carried out: an ACTION_RESET, or an ACTION_AWAIT_PANEL
 * with label_end_refresh after it. */
bool tag_core_do_pending_work(struct tag_core *core, uint64_t now, struct action *action);
void tag_core_end_refresh(struct tag_core *core);
/* When label_do_chores must next be called. */
uint64_t tag_core_next_work_at(const struct tag_core *core);
