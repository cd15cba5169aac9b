#include "server/catalog/local_time.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <unicode/ucal.h>
#include <unicode/ustring.h>

#include "server/base/instant.h"

enum {
    ZONE_SIZE = 64 /* As long as the setting time_zone may be. */
};

static int32_t widen(const char *zone, UChar wide[ZONE_SIZE], UErrorCode *status)
{
    int32_t length = 0;
    u_strFromUTF8(wide, ZONE_SIZE, &length, zone, -1, status);
    return length;
}

bool time_zone_is_known(const char *zone)
{
    UChar wide[ZONE_SIZE];
    UChar canonical[ZONE_SIZE];
    UBool is_named = false;
    UErrorCode status = U_ZERO_ERROR;
    int32_t length = widen(zone, wide, &status);
    ucal_getCanonicalTimeZoneID(wide, length, canonical, ZONE_SIZE, &is_named, &status);
    return U_SUCCESS(status) && is_named;
}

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
    UChar wide[ZONE_SIZE];
    UErrorCode status = U_ZERO_ERROR;
    int32_t length = widen(zone, wide, &status);
    UCalendar *calendar = ucal_open(wide, length, "en_US", UCAL_GREGORIAN, &status);
    if (U_FAILURE(status))
        return false;

    ucal_setAttribute(calendar, UCAL_SKIPPED_WALL_TIME, UCAL_WALLTIME_NEXT_VALID);
    ucal_setAttribute(calendar, UCAL_REPEATED_WALL_TIME, UCAL_WALLTIME_FIRST);
    ucal_clear(calendar);
    if (edge == PERIOD_END && (!time->has_time || (time->hour == 23 && time->minute == 59)))
        ucal_setDate(calendar, time->year, time->month - 1, time->day + 1, &status);
    else
        ucal_setDateTime(calendar, time->year, time->month - 1, time->day, time->hour, time->minute,
                         time->second, &status);
    *instant = (int64_t)ucal_getMillis(calendar, &status);
    ucal_close(calendar);
    return U_SUCCESS(status);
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
