#include "server/delivery/maintenance.h"

#include "server/catalog/local_time.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

/* A tag that misses the window waits for the next night rather than flash in front of shoppers. */
#define WINDOW_MS (2 * HOUR_MS)

bool maintenance_parse_time(const char *text, int *hour, int *minute)
{
    if (strlen(text) != 5 || text[2] != ':')
        return false;
    for (int i = 0; i < 5; i++)
        if (i != 2 && !isdigit((unsigned char)text[i]))
            return false;
    *hour = (text[0] - '0') * 10 + text[1] - '0';
    *minute = (text[3] - '0') * 10 + text[4] - '0';
    return *hour < 24 && *minute < 60;
}

struct maintenance_window maintenance_window_at(const struct maintenance_settings *settings, int64_t now)
{
    /* Tries the dates around UTC's in turn: the store's differs by up to a day, and a window may cross
     * midnight. */
    for (int day = -2; settings->days > 0 && day <= 2; day++) {
        struct tm date;
        time_t seconds = (time_t)((now + day * DAY_MS) / SECOND_MS);
        gmtime_r(&seconds, &date);
        struct local_time start = {.year = date.tm_year + 1900,
                                   .month = date.tm_mon + 1,
                                   .day = date.tm_mday,
                                   .hour = settings->hour,
                                   .minute = settings->minute,
                                   .has_time = true};
        /* The cutoff is half a day late, or the last window's own refresh would excuse the tag from this one.
         */
        int64_t opens;
        if (local_time_to_instant(&start, PERIOD_START, settings->time_zone, &opens) &&
            now < opens + WINDOW_MS)
            return (struct maintenance_window){opens, opens + WINDOW_MS,
                                               opens - settings->days * DAY_MS + DAY_MS / 2};
    }
    return (struct maintenance_window){0};
}

bool maintenance_is_due(const struct maintenance_window *window, int64_t last_refresh, int64_t now)
{
    return now >= window->opens && now < window->closes && last_refresh < window->cutoff;
}
