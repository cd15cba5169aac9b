/* The rule that ends a zone file and holds for all later years, in the syntax of POSIX's TZ variable with the
 * additions of RFC 8536: "CET-1CEST,M3.5.0,M10.5.0/3". Times and offsets are in seconds, and an offset is
 * positive east of Greenwich. Safe on any thread; a rule holds no other memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* When the clocks change in each year. */
struct yearly_change {
    enum {
        CHANGE_ON_WEEKDAY,    /* "M3.5.0": `day` from 0 for Sunday, in `week` 1 to 4 or the last, 5. */
        CHANGE_ON_DAY,        /* "59": `day` of the year, from 0. */
        CHANGE_ON_COMMON_DAY, /* "J60": `day` of the year from 1, never counting 29 February. */
    } form;
    int month, week, day;
    int32_t time; /* After that day's midnight, on the clock before the change. May be negative. */
};

struct yearly_rule {
    int32_t standard_offset;
    int32_t daylight_offset; /* May be below the standard one, as in Ireland. Equal if clocks never change. */
    struct yearly_change start, end;
};

bool yearly_rule_parse(const char *text, struct yearly_rule *rule);

/* `time` counts from 1970 in UTC, and lies in the years 1 to 10,000. */
int32_t yearly_rule_offset(const struct yearly_rule *rule, int64_t time);
