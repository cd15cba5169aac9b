#include "server/delivery/battery.h"

#include "proto/board.h"
#include "server/base/instant.h"

/* Above the lowest voltage at which the panel refreshes. "Flat" leaves enough for the refresh that takes the
 * price off, and "low" comes early enough to change the cells before that. */
enum {
    FLAT_ABOVE_MINIMUM_MV = 100,
    LOW_ABOVE_MINIMUM_MV = 250,
};

/* Microamperes, as the simulator models them. Listening is for a cycle of this length. */
#define LISTENING_CYCLE_MS 2000.0
static const struct idle_current {
    double asleep;
    double listening;
} with_crystal = {1.0, 1.4}, with_rc_clock = {1.5, 3.3};

#define REFRESH_OVERHEAD 1.15        /* Radio, flash and decoding. */
#define USABLE_SHARE 0.75            /* Of a coin cell's rating, under a refresh's load. */
#define SELF_DISCHARGE_PER_YEAR 0.01 /* Of the rating; usual for lithium coin cells. */

bool battery_is_low(const struct panel *panel, uint16_t millivolts)
{
    return millivolts < panel->min_millivolts + LOW_ABOVE_MINIMUM_MV;
}

bool battery_is_flat(const struct panel *panel, uint16_t millivolts)
{
    return millivolts < panel->min_millivolts + FLAT_ABOVE_MINIMUM_MV;
}

/* A typical discharge curve at room temperature and a light load. */
static double charge_left(unsigned millivolts)
{
    static const struct {
        unsigned millivolts;
        double share;
    } curve[] = {{2000, 0}, {2500, 0.03}, {2700, 0.10}, {2800, 0.20}, {2900, 0.50}, {3000, 1}};
    if (millivolts <= curve[0].millivolts)
        return 0;
    for (size_t i = 1; i < COUNT_OF(curve); i++) {
        if (millivolts < curve[i].millivolts)
            return curve[i - 1].share + (curve[i].share - curve[i - 1].share) *
                                            (millivolts - curve[i - 1].millivolts) /
                                            (curve[i].millivolts - curve[i - 1].millivolts);
    }
    return 1;
}

/* Counts an imagined week of two refreshes a day as well, so that a busy first day does not weigh too much.
 */
static double refreshes_per_day(const struct tag_report *report, int64_t now)
{
    double days = now > report->counted_since ? (double)(now - report->counted_since) / DAY_MS : 0;
    return (report->refreshes + 14.0) / (days + 7.0);
}

int battery_days_left(const struct panel *panel, const struct tag_report *report, unsigned capacity_mah,
                      int64_t cycle_ms, int64_t now)
{
    if (report->last_seen == 0 || report->board & BOARD_WIRED)
        return -1;
    double share =
        charge_left(report->battery_mv) - charge_left(panel->min_millivolts + FLAT_ABOVE_MINIMUM_MV);
    const struct idle_current *idle = report->has_rc_clock ? &with_rc_clock : &with_crystal;
    /* These three are in mAh a day. */
    double idle_mah = (idle->asleep + idle->listening * LISTENING_CYCLE_MS / (double)cycle_ms) * 24 / 1000;
    double refresh_mah = refreshes_per_day(report, now) * panel->refresh_mas * REFRESH_OVERHEAD / 3600;
    double leak_mah = capacity_mah * SELF_DISCHARGE_PER_YEAR / 365;
    return share > 0 ? (int)(capacity_mah * USABLE_SHARE * share / (idle_mah + refresh_mah + leak_mah)) : 0;
}
