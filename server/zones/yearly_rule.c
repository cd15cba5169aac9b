#include "server/zones/yearly_rule.h"

#include <assert.h>
#include <string.h>

enum {
    HOUR = 3600,
    DAY = 24 * HOUR,
    AVERAGE_YEAR = 31556952,
    MAX_OFFSET_HOURS = 24,
    MAX_TIME_HOURS = 167,
};

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

/* This and the parsers below move *text past what they have read. */
static bool skip(const char **text, char character)
{
    if (**text != character)
        return false;
    ++*text;
    return true;
}

static bool skip_abbreviation(const char **text)
{
    bool is_quoted = skip(text, '<');
    size_t length = strspn(*text, is_quoted ? LETTERS "0123456789+-" : LETTERS);
    *text += length;
    return length > 0 && (!is_quoted || skip(text, '>'));
}

static bool parse_number(const char **text, int min, int max, int *value)
{
    const char *start = *text;
    for (*value = 0; **text >= '0' && **text <= '9' && *value <= max; ++*text)
        *value = *value * 10 + (**text - '0');
    return *text > start && *value >= min && *value <= max;
}

static bool parse_duration(const char **text, int max_hours, int32_t *duration)
{
    int hours, minutes = 0, seconds = 0;
    bool is_negative = !skip(text, '+') && skip(text, '-');
    if (!parse_number(text, 0, max_hours, &hours) ||
        (skip(text, ':') && !parse_number(text, 0, 59, &minutes)) ||
        (skip(text, ':') && !parse_number(text, 0, 59, &seconds)))
        return false;
    *duration = (hours * HOUR + minutes * 60 + seconds) * (is_negative ? -1 : 1);
    return true;
}

static bool parse_offset(const char **text, int32_t *offset)
{
    if (!parse_duration(text, MAX_OFFSET_HOURS, offset))
        return false;
    *offset = -*offset; /* POSIX counts westwards. */
    return true;
}

static bool parse_day(const char **text, struct yearly_change *change)
{
    if (skip(text, 'M')) {
        change->form = CHANGE_ON_WEEKDAY;
        return parse_number(text, 1, 12, &change->month) && skip(text, '.') &&
               parse_number(text, 1, 5, &change->week) && skip(text, '.') &&
               parse_number(text, 0, 6, &change->day);
    }
    change->form = skip(text, 'J') ? CHANGE_ON_COMMON_DAY : CHANGE_ON_DAY;
    return parse_number(text, change->form == CHANGE_ON_DAY ? 0 : 1, 365, &change->day);
}

static bool parse_change(const char **text, struct yearly_change *change)
{
    change->time = 2 * HOUR;
    return skip(text, ',') && parse_day(text, change) &&
           (!skip(text, '/') || parse_duration(text, MAX_TIME_HOURS, &change->time));
}

bool yearly_rule_parse(const char *text, struct yearly_rule *rule)
{
    *rule = (struct yearly_rule){0};
    if (!skip_abbreviation(&text) || !parse_offset(&text, &rule->standard_offset))
        return false;
    rule->daylight_offset = rule->standard_offset;
    if (!*text)
        return true;
    rule->daylight_offset += HOUR;
    return skip_abbreviation(&text) && (*text == ',' || parse_offset(&text, &rule->daylight_offset)) &&
           parse_change(&text, &rule->start) && parse_change(&text, &rule->end) && !*text;
}

static int64_t leap_days_before(int64_t year)
{
    return (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
}

/* In days since 1970. Month 13 is the next January. */
static int64_t first_of_month(int64_t year, int month)
{
    static const int days_before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    assert(month >= 1 && month <= 13);
    return (year - 1970) * 365 + leap_days_before(year + (month > 2)) - leap_days_before(1970) +
           days_before[month - 1];
}

static int64_t day_of_change(const struct yearly_change *change, int64_t year)
{
    if (change->form == CHANGE_ON_DAY)
        return first_of_month(year, 1) + change->day;
    if (change->form == CHANGE_ON_COMMON_DAY)
        return change->day < 60 ? first_of_month(year, 1) + change->day - 1
                                : first_of_month(year, 3) + change->day - 60;
    int64_t first = first_of_month(year, change->month);
    int64_t weekday = (first + 4) % 7; /* 1970 began on a Thursday. */
    int64_t day = first + (change->day - weekday + 7) % 7 + (int64_t)(change->week - 1) * 7;
    return day < first_of_month(year, change->month + 1) ? day : day - 7;
}

/* The last time that the change was made, up to `time`. `offset` is the one that it ends. */
static int64_t last_change(const struct yearly_change *change, int32_t offset, int64_t time)
{
    /* The year is an estimate, and a change can fall a week outside its own year. */
    for (int64_t year = 1970 + time / AVERAGE_YEAR + 1;; year--) {
        int64_t at = day_of_change(change, year) * DAY + change->time - offset;
        if (at <= time)
            return at;
    }
}

int32_t yearly_rule_offset(const struct yearly_rule *rule, int64_t time)
{
    if (rule->daylight_offset == rule->standard_offset)
        return rule->standard_offset;
    /* Daylight saving all year is written as an end that coincides with the next start. */
    bool is_daylight = last_change(&rule->start, rule->standard_offset, time) >=
                       last_change(&rule->end, rule->daylight_offset, time);
    return is_daylight ? rule->daylight_offset : rule->standard_offset;
}
