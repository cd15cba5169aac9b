#include "server/catalog/local_time.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/base/instant.h"
#include "server/zones/time_zone.h"

static bool exists(const struct local_time *time)
{
    static const int month_days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    /* These years stay above instant 0, which means "none", and within four digits in every time zone. */
    if (time->year < 1971 || time->year > 9998 || time->month < 1 || time->month > 12)
        return false;
    bool is_leap = time->year % 4 == 0 && (time->year % 100 != 0 || time->year % 400 == 0);
    bool is_midnight = time->hour == 24 && time->minute == 0 && time->second == 0;
    return time->day >= 1 && time->day <= month_days[time->month - 1] + (time->month == 2 && is_leap) &&
           (time->hour < 24 || is_midnight) && time->minute < 60 && time->second < 60;
}

bool local_time_to_instant(const struct local_time *time, enum period_edge edge, const char *zone,
                           int64_t *instant)
{
    if (!exists(time))
        return false;
    struct tm parts = {.tm_year = time->year - 1900, .tm_mon = time->month - 1, .tm_mday = time->day};
    int64_t wall_time = timegm(&parts) * SECOND_MS;
    if (edge == PERIOD_END && (!time->has_time || (time->hour == 23 && time->minute == 59)))
        wall_time += DAY_MS;
    else
        wall_time += time->hour * HOUR_MS + time->minute * MINUTE_MS + time->second * SECOND_MS;
    *instant = time_zone_instant(zone, wall_time);
    return true;
}

char *local_time_format(char text[LOCAL_TIME_TEXT_SIZE], int64_t instant, const char *zone)
{
    time_t seconds = (time_t)(time_zone_wall_time(zone, instant) / SECOND_MS);
    struct tm parts;
    strftime(text, LOCAL_TIME_TEXT_SIZE, "%Y-%m-%d %H:%M", gmtime_r(&seconds, &parts));
    return text;
}

/* In `pattern`, 0 stands for any digit and T for a T or a space. */
static bool fits(const char *text, const char *pattern)
{
    for (; *text && *pattern; text++, pattern++)
        if (*pattern == '0' ? !isdigit((unsigned char)*text)
                            : *text != *pattern && (*pattern != 'T' || *text != ' '))
            return false;
    return *text == '\0';
}

static int number_at(const char *text, size_t length, size_t position)
{
    return position < length ? (int)strtol(text + position, NULL, 10) : 0;
}

bool local_time_parse(const char *text, enum period_edge edge, const char *zone, int64_t *instant)
{
    size_t length = strlen(text);
    /* The lengths of a date alone, with minutes, and with seconds. */
    if ((length != 10 && length != 16 && length != 19) || !fits(text, "0000-00-00T00:00:00"))
        return instant_parse(text, instant) && *instant > 0;
    struct local_time time = {
        .year = number_at(text, length, 0),
        .month = number_at(text, length, 5),
        .day = number_at(text, length, 8),
        .hour = number_at(text, length, 11),
        .minute = number_at(text, length, 14),
        .second = number_at(text, length, 17),
        .has_time = length > 10,
    };
    return local_time_to_instant(&time, edge, zone, instant);
}
