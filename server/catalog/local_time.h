/* Dates and times in the store's time zone, as instants. Safe on any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct local_time {
    int year, month, day;
    int hour, minute, second;
    bool has_time; /* Else it stands for the whole day. */
};

/* Whether a time starts or ends a period. An end is the first instant after the period, so a date, 23:59 and
 * 23:59:59 all end it at the following midnight. */
enum period_edge {
    PERIOD_START,
    PERIOD_END,
};

bool time_zone_is_known(const char *zone);

/* False for a date that does not exist or lies outside the years 1971 to 9998. A time that daylight saving
 * skips becomes the moment of the change; one that it repeats is taken the first time. */
bool local_time_to_instant(const struct local_time *time, enum period_edge edge, const char *zone,
                           int64_t *instant);

/* RFC 3339; or the same without an offset, seconds or time of day, which is read in `zone`. */
bool local_time_parse(const char *text, enum period_edge edge, const char *zone, int64_t *instant);
