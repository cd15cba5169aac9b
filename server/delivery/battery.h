/* What a tag's voltage says of its lithium coin cells. Pure functions. */
#pragma once

#include "proto/panel.h"
#include "server/storage/deliveries.h"

/* The battery should be changed soon. */
bool battery_is_low(const struct panel *panel, uint16_t millivolts);

/* It is good for a few more refreshes at most, so the price should be taken off. */
bool battery_is_flat(const struct panel *panel, uint16_t millivolts);

/* A modelled estimate from the voltage, the idle current and the tag's own rate of refreshes. Negative for
 * a tag that has not been heard, or is on a wire. */
int battery_days_left(const struct panel *panel, const struct tag_report *report, unsigned capacity_mah,
                      int64_t cycle_ms, int64_t now);
