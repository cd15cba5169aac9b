#include "server/base/instant.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* The first instant that RFC 3339's four-digit year cannot express. */
#define YEAR_10000 INT64_C(253402300800000)

/* This and the parsers below move *text past what they have read. */
static bool parse_number(const char **text, int digits, int max, int *value)
{
    *value = 0;
    for (; digits > 0; digits--, ++*text) {
        if (!isdigit((unsigned char)**text))
            return false;
        *value = *value * 10 + (**text - '0');
    }
    return *value <= max;
}

static bool skip_one_of(const char **text, const char *characters)
{
    if (!**text || !strchr(characters, **text))
        return false;
    ++*text;
    return true;
}

static bool parse_date(const char **text, int64_t *instant)
{
    int year, month, day;
    if (!(parse_number(text, 4, 9999, &year) && skip_one_of(text, "-") && parse_number(text, 2, 12, &month) &&
          skip_one_of(text, "-") && parse_number(text, 2, 31, &day)))
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *instant = timegm(&date) * SECOND_MS;
    return date.tm_mon == month - 1; /* timegm() carries a day that does not exist into another month. */
}

static bool parse_hours_and_minutes(const char **text, int64_t *duration)
{
    int hours, minutes;
    if (!(parse_number(text, 2, 23, &hours) && skip_one_of(text, ":") && parse_number(text, 2, 59, &minutes)))
        return false;
    *duration = hours * HOUR_MS + minutes * MINUTE_MS;
    return true;
}

static bool parse_seconds(const char **text, int64_t *duration)
{
    int seconds;
    if (!parse_number(text, 2, 60, &seconds)) /* 60 is a leap second. */
        return false;
    *duration = seconds * SECOND_MS;
    if (!skip_one_of(text, "."))
        return true;
    const char *start = *text;
    for (int64_t weight = 100; isdigit((unsigned char)**text); weight /= 10, ++*text)
        *duration += (**text - '0') * weight;
    return *text > start;
}

static bool parse_offset(const char **text, int64_t *offset)
{
    *offset = 0;
    if (skip_one_of(text, "Zz"))
        return true;
    bool west = **text == '-';
    if (!skip_one_of(text, "+-") || !parse_hours_and_minutes(text, offset))
        return false;
    if (west)
        *offset = -*offset;
    return true;
}

bool instant_parse(const char *text, int64_t *instant)
{
    int64_t date, time, seconds, offset;
    if (!(parse_date(&text, &date) && skip_one_of(&text, "Tt ") && parse_hours_and_minutes(&text, &time) &&
          skip_one_of(&text, ":") && parse_seconds(&text, &seconds) && parse_offset(&text, &offset) &&
          !*text))
        return false;
    int64_t sum = date + time + seconds - offset;
    if (sum < 0 || sum >= YEAR_10000)
        return false;
    *instant = sum;
    return true;
}

char *instant_format(char text[INSTANT_TEXT_SIZE], int64_t instant)
{
    instant = instant < 0 ? 0 : instant < YEAR_10000 ? instant : YEAR_10000 - 1;
    time_t seconds = (time_t)(instant / SECOND_MS);
    int milliseconds = (int)(instant % SECOND_MS);
    struct tm parts;
    size_t length = strftime(text, INSTANT_TEXT_SIZE, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&seconds, &parts));
    if (milliseconds)
        snprintf(text + length - 1, INSTANT_TEXT_SIZE - length, ".%03dZ", milliseconds);
    return text;
}

json_t *instant_json(int64_t instant)
{
    char text[INSTANT_TEXT_SIZE];
    return instant ? json_string(instant_format(text, instant)) : json_null();
}
