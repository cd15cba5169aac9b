#include "tagfw/tag/tag_core.h"

#include "tagfw/hal/flash_map.h"
#include "tagfw/tag/commands.h"

#include <string.h>

#define BLINK_TIME (250 * MILLISECOND)

bool tag_core_start(struct tag_core *core, const struct tag_board *board)
{
    memset(core, 0, sizeof *core);
    core->board = board;
    if (!identity_read(&core->identity, flash_at(&board->flash, FLASH_IDENTITY)))
        return false;
    const struct panel *panel = panel_by_code(core->identity.panel);
    if (!panel)
        return false;

    core->aes = (struct aes_block){board->context, board->encrypt};
    core->join.tag_id = core->identity.tag_id;
    tag_core_reset_session(core);
    core->boot_id = core->join.nonce[AIR_NONCE_BYTES - 1] % UINT8_MAX + 1;
    upgrade_start(&core->upgrade, board);

    uint32_t pages = (board->flash.size - FLASH_PICTURES) / FLASH_PAGE_BYTES;
    picture_flash_mount(&core->pictures, &board->flash, FLASH_PICTURES,
                        pages < FLASH_MAX_PICTURE_PAGES ? pages : FLASH_MAX_PICTURE_PAGES, panel);
    core->refresher = (struct refresher){board, panel, &core->pictures, .wiring = core->identity.wiring};
    countdown_start(&core->countdown, &core->pictures, board->now(board->context));
    struct picture_state state = picture_flash_state(&core->pictures);
    /* The power was lost before the refresh had finished. */
    if (state.current.generation != 0 && state.refresh != PICTURE_REFRESH_FINISHED)
        refresher_request(&core->refresher, 0);
    return true;
}

void tag_core_reset_session(struct tag_core *core)
{
    core->has_session = false;
    core->result = AIR_OK;
    core->diff.next_offset = 0;
    core->board->random(core->board->context, core->join.nonce, sizeof core->join.nonce);
}

uint32_t tag_core_address(const struct tag_core *core)
{
    return air_join_address(&core->join);
}

size_t tag_core_write_join(const struct tag_core *core, uint8_t frame[AIR_JOIN_BYTES],
                           const struct air_moment *moment)
{
    air_write_join(frame, &core->join, &core->aes, core->identity.key, moment);
    return AIR_JOIN_BYTES;
}

static uint8_t status_flags(const struct tag_core *core, const struct picture_state *state)
{
    bool drawn = state->current.generation != 0 && state->refresh == PICTURE_REFRESH_FINISHED;
    return (uint8_t)((drawn ? AIR_DRAWN : 0) | (core->refresher.due ? AIR_REFRESH_DUE : 0) |
                     countdown_status_flags(&core->countdown) | (core->button_pressed ? AIR_BUTTON : 0) |
                     (core->board->clock == BOARD_CLOCK_RC ? AIR_RC_CLOCK : 0));
}

size_t tag_core_write_status(struct tag_core *core, uint8_t frame[AIR_MAX_UPLINK_BYTES], int8_t rssi)
{
    const struct tag_board *board = core->board;
    struct picture_state state = picture_flash_state(&core->pictures);
    struct air_status status = {
        .handled = core->session.received,
        .result = core->result,
        .flags = status_flags(core, &state),
        .refresh_error = core->refresher.error,
        .generation = state.current.generation,
        .check = state.current.check,
        .staged_generation = state.staged[0].generation,
        .battery_mv = board->battery_millivolts(board->context),
        .celsius = board->chip_celsius(board->context),
        .rssi = rssi,
        .panel = core->identity.panel,
        .capacity_pages = (uint8_t)(state.capacity / AIR_CAPACITY_PAGE_BYTES),
        .boot_id = core->boot_id,
        .uptime_s = uptime_seconds(&core->uptime, board->now(board->context)),
    };
    for (unsigned i = 1; i < state.staged_count; i++)
        status.later_staged[i - 1] = (uint16_t)(state.staged[i].generation - state.staged[0].generation);
    upgrade_report(&core->upgrade, &status);
    core->button_pressed = false;
    return air_seal_status(frame, &core->session, &core->aes, &status);
}

bool tag_core_handle_message(struct tag_core *core, uint8_t *message, size_t length,
                             const struct slot_time *time)
{
    if (!core->has_session) {
        core->has_session = air_open_welcome(&core->session, &core->status_period_s, &core->join, &core->aes,
                                             core->identity.key, message, length);
        if (core->has_session) {
            upgrade_confirm(&core->upgrade);
            uptime_trust_drift(&core->uptime, time->drift);
        }
        return core->has_session;
    }
    const uint8_t *plain;
    size_t plain_length;
    struct air_command command;
    if (!air_open_command(&core->session, &core->aes, message, length, &plain, &plain_length))
        return false;
    uptime_trust_drift(&core->uptime, time->drift);
    bool known = air_read_command(&command, plain, plain_length);
    core->result = (uint8_t)(known ? commands_execute(core, &command, time) : AIR_UNKNOWN_COMMAND);
    return true;
}

void tag_core_set_drift(struct tag_core *core, uint64_t now, int32_t drift)
{
    countdown_set_drift(&core->countdown, now, drift);
    uptime_set_drift(&core->uptime, now, drift);
}

void tag_core_press_button(struct tag_core *core)
{
    core->button_pressed = core->status_changed = true;
}

bool tag_core_do_pending_work(struct tag_core *core, uint64_t now, struct action *action)
{
    if (now >= core->upgrade.restart_at) {
        *action = (struct action){.kind = ACTION_RESET};
        return true;
    }
    if (core->blinks_left > 0 && now >= core->blink_at) {
        core->board->set_led(core->board->context, --core->blinks_left % 2);
        core->blink_at = now + BLINK_TIME;
    }
    if (countdown_run(&core->countdown, now))
        refresher_request(&core->refresher, 0);
    return refresher_begin(&core->refresher, now, action);
}

void tag_core_end_refresh(struct tag_core *core)
{
    bool had_error = core->refresher.error != AIR_NO_REFRESH_ERROR;
    refresher_finish(&core->refresher);
    if (had_error && !core->refresher.due)
        core->status_changed = true;
}

uint64_t tag_core_next_work_at(const struct tag_core *core)
{
    uint64_t at = min_u64(core->upgrade.restart_at, countdown_next_at(&core->countdown));
    return core->blinks_left > 0 ? min_u64(at, core->blink_at) : at;
}
