#include "tagfw/tag/refresher.h"

#include "tagfw/tag/board_time.h"

/* Waking the panel uses as much charge as minutes of sleep, so the pause doubles after each failure. It stays
 * shorter for temperature and voltage, which are likely to recover, than for a hardware fault. */
#define FIRST_PAUSE_S 2u
#define LONGEST_SENSED_PAUSE_S 256u
#define LONGEST_FAULT_PAUSE_S 4096u
/* After a failure from temperature or voltage, the chip's own sensors are read at this interval, and the
 * panel is woken only once they show an improvement, or after RETRY_REGARDLESS. */
#define SENSOR_INTERVAL (3 * SECOND)
#define RETRY_REGARDLESS (30 * MINUTE)
#define RECOVERY_MILLIVOLTS 50 /* A smaller rise may be noise. */

static bool current_row(void *pictures, uint16_t y, const uint8_t *planes[2])
{
    return picture_flash_row(pictures, PICTURE_CURRENT, y, planes);
}

static bool previous_row(void *pictures, uint16_t y, const uint8_t *planes[2])
{
    return picture_flash_row(pictures, PICTURE_PREVIOUS, y, planes);
}

static enum air_refresh_error error_of(enum epd_result result)
{
    static const uint8_t errors[] = {
        [EPD_OK] = AIR_NO_REFRESH_ERROR,           [EPD_STUCK_BUSY] = AIR_STUCK_BUSY,
        [EPD_LOW_VOLTAGE] = AIR_LOW_VOLTAGE,       [EPD_GLASS_BROKEN] = AIR_GLASS_BROKEN,
        [EPD_SOURCE_FAILED] = AIR_PICTURE_DAMAGED,
    };
    return (enum air_refresh_error)errors[result];
}

static bool is_sensed_by_chip(uint8_t error)
{
    return error == AIR_TOO_COLD || error == AIR_TOO_HOT || error == AIR_LOW_VOLTAGE;
}

static bool is_worth_trying(struct refresher *refresher, uint64_t now)
{
    const struct tag_board *board = refresher->board;
    if (!refresher->due || now < refresher->next_check_at)
        return false;
    if (refresher->pause_s == 0 || !is_sensed_by_chip(refresher->error) ||
        now - refresher->tried_at > RETRY_REGARDLESS)
        return true;
    refresher->next_check_at = now + SENSOR_INTERVAL;
    if (refresher->error == AIR_LOW_VOLTAGE)
        return board->battery_millivolts(board->context) >=
               refresher->millivolts_at_try + RECOVERY_MILLIVOLTS;
    int8_t celsius = board->chip_celsius(board->context);
    return refresher->error == AIR_TOO_COLD ? celsius > refresher->celsius_at_try
                                            : celsius < refresher->celsius_at_try;
}

static void postpone(struct refresher *refresher, enum air_refresh_error error)
{
    uint32_t longest = is_sensed_by_chip(error) ? LONGEST_SENSED_PAUSE_S : LONGEST_FAULT_PAUSE_S;
    refresher->error = error;
    refresher->pause_s =
        (uint32_t)min_u64(refresher->pause_s ? 2 * refresher->pause_s : FIRST_PAUSE_S, longest);
    refresher->next_check_at = refresher->board->now(refresher->board->context) + refresher->pause_s * SECOND;
}

static enum air_refresh_error wake_and_load(struct refresher *refresher)
{
    const struct panel *panel = refresher->panel;
    enum epd_result result = epd_wake(&refresher->epd, &refresher->board->panel, panel);
    if (result != EPD_OK && !(result == EPD_GLASS_BROKEN && refresher->wiring & PANEL_NO_BREAK_LOOP))
        return error_of(result);
    refresher->epd.wiring = refresher->wiring;

    const int8_t *celsius = refresher->epd.has_celsius ? &refresher->epd.celsius : &refresher->celsius_at_try;
    if (!(refresher->flags & AIR_FORCE) && (*celsius < panel->min_celsius || *celsius > panel->max_celsius))
        return *celsius < panel->min_celsius ? AIR_TOO_COLD : AIR_TOO_HOT;

    const struct epd_source current = {refresher->pictures, current_row};
    const struct epd_source previous = {refresher->pictures, previous_row};
    bool partial = refresher->flags & AIR_PARTIAL && picture_flash_state(refresher->pictures).has_previous;
    return error_of(epd_load(&refresher->epd, &current, partial ? &previous : NULL));
}

void refresher_request(struct refresher *refresher, uint8_t flags)
{
    refresher->due = true;
    refresher->flags = flags;
    refresher->pause_s = 0;
    refresher->next_check_at = 0;
}

bool refresher_begin(struct refresher *refresher, uint64_t now, struct action *wait)
{
    const struct tag_board *board = refresher->board;
    if (!is_worth_trying(refresher, now))
        return false;
    refresher->tried_at = now;
    refresher->celsius_at_try = board->chip_celsius(board->context);
    refresher->millivolts_at_try = board->battery_millivolts(board->context);
    if (refresher->millivolts_at_try < refresher->panel->min_millivolts) {
        postpone(refresher, AIR_LOW_VOLTAGE);
        return false;
    }
    enum air_refresh_error error = wake_and_load(refresher);
    if (error != AIR_NO_REFRESH_ERROR) {
        epd_finish(&refresher->epd);
        postpone(refresher, error);
        return false;
    }

    picture_flash_refresh_started(refresher->pictures);
    /* If this refresh fails the glass is undefined, so a retry must be a full one. */
    refresher->flags &= (uint8_t)~AIR_PARTIAL;
    struct epd_wait busy = epd_refresh(&refresher->epd);
    *wait = (struct action){
        .kind = ACTION_AWAIT_PANEL,
        .until = board->now(board->context) + busy.timeout_ms * MILLISECOND,
        .busy_level = busy.idle_level,
    };
    return true;
}

void refresher_finish(struct refresher *refresher)
{
    enum epd_result result = epd_finish(&refresher->epd);
    if (result != EPD_OK) {
        postpone(refresher, error_of(result));
        return;
    }
    picture_flash_refresh_finished(refresher->pictures);
    refresher->due = false;
    refresher->error = AIR_NO_REFRESH_ERROR;
}
