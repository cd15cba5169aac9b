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

enum {
    LOCAL_TIME_TEXT_SIZE = 24
};

/* False for a date that does not exist or lies outside the years 1971 to 9998. A time that daylight saving
 * skips becomes the moment of the change; one that it repeats is taken the first time. */
bool local_time_to_instant(const struct local_time *time, enum period_edge edge, const char *zone,
                           int64_t *instant);

/* Writes "2026-03-01 18:05", and returns `text`. */
char *local_time_format(char text[LOCAL_TIME_TEXT_SIZE], int64_t instant, const char *zone);

/* RFC 3339; or the same without an offset, seconds or time of day, which is read in `zone`. */
bool local_time_parse(const char *text, enum period_edge edge, const char *zone, int64_t *instant);
