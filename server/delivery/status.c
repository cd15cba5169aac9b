#include "server/delivery/status.h"

#include "server/delivery/battery.h"
#include "server/delivery/internal.h"
#include "server/delivery/radio/exchange.h"

enum {
    /* A cell sags in the cold and after a refresh, so one reading does not take a price off the shelf. */
    FLAT_READINGS_TO_SPENT = 2,
};

/* Mere readings are not worth a write each. */
#define REPORT_SAVE_MS (15 * MINUTE_MS)

static void record_battery(struct tag *tag)
{
    uint16_t millivolts = tag->status.battery_mv;
    if (!battery_is_flat(tag->panel, millivolts))
        tag->flat_readings = 0;
    else if (tag->flat_readings < FLAT_READINGS_TO_SPENT)
        tag->flat_readings++;
    if (tag->flat_readings == FLAT_READINGS_TO_SPENT)
        tag->report.battery_spent = true;
    else if (!battery_is_low(tag->panel, millivolts))
        tag->report.battery_spent = false;
}

static void record_report(struct delivery *delivery, struct tag *tag)
{
    const struct air_status *status = &tag->status;
    struct tag_report *report = &tag->report;
    struct tag_report before = *report;
    report->last_seen = delivery->now.wall;
    report->access_point = tag->access_point->id;
    report->firmware = status->firmware_version;
    report->capacity = status->capacity_pages * AIR_CAPACITY_PAGE_BYTES;
    report->battery_mv = status->battery_mv;
    report->temperature_c = status->celsius;
    report->rssi = status->rssi;
    report->board = status->board;
    report->has_rc_clock = status->flags & AIR_RC_CLOCK;
    if (report->counted_since == 0)
        report->counted_since = delivery->now.wall;
    record_battery(tag);

    bool was_low = before.last_seen != 0 && battery_is_low(tag->panel, before.battery_mv);
    if (was_low != battery_is_low(tag->panel, report->battery_mv))
        notifier_mark_tag(&delivery->notifier, tag);
    if (before.battery_spent != report->battery_spent ||
        delivery->now.steady - tag->report_saved_at > REPORT_SAVE_MS)
        report_writer_save(&delivery->report_writer, tag);
}

/* While an arm may still be on its way, a status without one proves nothing. */
static void record_countdown(struct tag *tag)
{
    if (tag->status.flags & AIR_ARMED) {
        if (tag->armed_time == 0)
            tag->armed_time = ARMED_FOR_UNKNOWN_TIME;
    } else if (tag->status.handled >= tag->fence) {
        tag->armed_time = 0;
        tag->arm_known_at = 0;
    }
}

void status_record(struct delivery *delivery, struct tag *tag, const struct air_status *status)
{
    tag->status = *status;
    tag->heard_at = delivery->now.steady;
    tag->is_silent = false;
    tag->awaits_first_status = false;
    tag->deaf_until_at = 0;
    record_report(delivery, tag);
    record_countdown(tag);

    bool needs_watching =
        status->trouble != AIR_NO_TROUBLE || tag->flat_readings > 0 || tag->report.battery_spent;
    if (!needs_watching)
        tag->troubled_at = 0;
    else if (tag->troubled_at == 0)
        tag->troubled_at = delivery->now.steady;
    exchange_handle_status(delivery, tag);
}
