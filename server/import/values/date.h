/* Dates as people type them: "29.3.2026", "03/29/26 8:00 pm", "29 März 2026", "2026年3月29日". Whether
 * "03/04/2026" is in March or April is for its whole column to say, so reading takes two passes. */
#pragma once

#include "server/catalog/local_time.h"

enum date_order {
    ORDER_UNKNOWN,
    ORDER_DAY_FIRST,
    ORDER_MONTH_FIRST,
};

struct written_date {
    struct local_time time; /* Read with the day first, if that is in doubt. */
    bool has_offset;
    int offset_minutes;
    enum date_order proven; /* The order that the spelling proves, if any. */
    bool is_doubtful;
    bool is_dotted;
    bool is_never; /* 0000-00-00 and 31.12.9999 are how tills write "no date". */
};

/* `cell` is a table's. False when it is not a date. */
bool written_date_read(const char *cell, struct written_date *date);

enum date_result {
    DATE_OK,
    DATE_AMBIGUOUS,
    DATE_IMPOSSIBLE,
};

/* "No date" gives the instant 0. */
enum date_result written_date_instant(const struct written_date *date, enum date_order order,
                                      enum period_edge edge, const char *zone, int64_t *instant);
