#include "tagfw/tag/glass.h"

#include "tagfw/tag/span.h"

/* Waking the panel costs as much as minutes of sleep, so tries grow rarer. */
#define FIRST_PAUSE_S 2u
#define LONGEST_HELD_PAUSE_S 256u
#define LONGEST_FAULT_PAUSE_S 4096u
/* While the trouble is one that the chip's own sensors can see pass, they are asked first. */
#define LOOK_INTERVAL (3 * SECOND)
#define RETRY_REGARDLESS (30 * MINUTE)
#define TELLING_MILLIVOLTS 50

static bool current_row(void *pictures, uint16_t y, const uint8_t *planes[2])
{
    return picture_flash_row(pictures, PICTURE_CURRENT, y, planes);
}

static bool previous_row(void *pictures, uint16_t y, const uint8_t *planes[2])
{
    return picture_flash_row(pictures, PICTURE_PREVIOUS, y, planes);
}

static enum air_trouble trouble_of(enum epd_result result)
{
    static const uint8_t troubles[] = {
        [EPD_OK] = AIR_NO_TROUBLE,
        [EPD_STUCK_BUSY] = AIR_STUCK_BUSY,
        [EPD_LOW_VOLTAGE] = AIR_LOW_VOLTAGE,
        [EPD_GLASS_BROKEN] = AIR_GLASS_BROKEN,
        [EPD_SOURCE_FAILED] = AIR_PICTURE_DAMAGED,
    };
    return (enum air_trouble)troubles[result];
}

static bool is_sensed_by_chip(uint8_t trouble)
{
    return trouble == AIR_TOO_COLD || trouble == AIR_TOO_HOT || trouble == AIR_LOW_VOLTAGE;
}

static bool is_worth_trying(struct glass *glass, uint64_t now)
{
    const struct tag_board *board = glass->board;
    if (!glass->due || now < glass->look_at)
        return false;
    if (glass->pause_s == 0 || !is_sensed_by_chip(glass->trouble) || now - glass->tried_at > RETRY_REGARDLESS)
        return true;
    glass->look_at = now + LOOK_INTERVAL;
    if (glass->trouble == AIR_LOW_VOLTAGE)
        return board->battery_millivolts(board->context) >= glass->millivolts_then + TELLING_MILLIVOLTS;
    int8_t celsius = board->chip_celsius(board->context);
    return glass->trouble == AIR_TOO_COLD ? celsius > glass->celsius_then : celsius < glass->celsius_then;
}

static void put_off(struct glass *glass, enum air_trouble trouble)
{
    uint32_t longest = is_sensed_by_chip(trouble) ? LONGEST_HELD_PAUSE_S : LONGEST_FAULT_PAUSE_S;
    glass->trouble = trouble;
    glass->pause_s = (uint32_t)time_min(glass->pause_s ? 2 * glass->pause_s : FIRST_PAUSE_S, longest);
    glass->look_at = glass->board->now(glass->board->context) + glass->pause_s * SECOND;
}

static enum air_trouble wake_and_load(struct glass *glass)
{
    const struct panel *panel = glass->panel;
    enum epd_result result = epd_wake(&glass->epd, &glass->board->panel, panel);
    if (result != EPD_OK && !(result == EPD_GLASS_BROKEN && glass->wiring & PANEL_NO_BREAK_LOOP))
        return trouble_of(result);
    glass->epd.wiring = glass->wiring;

    const int8_t *celsius = glass->epd.has_celsius ? &glass->epd.celsius : &glass->celsius_then;
    if (!(glass->flags & AIR_FORCE) && (*celsius < panel->min_celsius || *celsius > panel->max_celsius))
        return *celsius < panel->min_celsius ? AIR_TOO_COLD : AIR_TOO_HOT;

    const struct epd_source current = {glass->pictures, current_row};
    const struct epd_source previous = {glass->pictures, previous_row};
    bool partial = glass->flags & AIR_PARTIAL && picture_flash_state(glass->pictures).has_previous;
    return trouble_of(epd_load(&glass->epd, &current, partial ? &previous : NULL));
}

void glass_request(struct glass *glass, uint8_t flags)
{
    glass->due = true;
    glass->flags = flags;
    glass->pause_s = 0;
    glass->look_at = 0;
}

bool glass_begin(struct glass *glass, uint64_t now, struct action *wait)
{
    const struct tag_board *board = glass->board;
    if (!is_worth_trying(glass, now))
        return false;
    glass->tried_at = now;
    glass->celsius_then = board->chip_celsius(board->context);
    glass->millivolts_then = board->battery_millivolts(board->context);
    if (glass->millivolts_then < glass->panel->min_millivolts) {
        put_off(glass, AIR_LOW_VOLTAGE);
        return false;
    }
    enum air_trouble trouble = wake_and_load(glass);
    if (trouble != AIR_NO_TROUBLE) {
        epd_finish(&glass->epd);
        put_off(glass, trouble);
        return false;
    }

    picture_flash_refresh_started(glass->pictures);
    glass->flags &= (uint8_t)~AIR_PARTIAL; /* Should this refresh fail, the glass is anyone's guess. */
    struct epd_wait busy = epd_refresh(&glass->epd);
    *wait = (struct action){
        .kind = ACTION_AWAIT_PANEL,
        .until = board->now(board->context) + busy.timeout_ms * MILLISECOND,
        .busy_level = busy.idle_level,
    };
    return true;
}

void glass_finish(struct glass *glass)
{
    enum epd_result result = epd_finish(&glass->epd);
    if (result != EPD_OK) {
        put_off(glass, trouble_of(result));
        return;
    }
    picture_flash_refresh_finished(glass->pictures);
    glass->due = false;
    glass->trouble = AIR_NO_TROUBLE;
}
