/* Reads dates as people write them: "29.3.2026", "03/29/26 8:00 pm", "29 März 2026", "2026年3月29日". Safe on
 * any thread; the struct holds no other memory.
 *
 * "03/04/2026" may be in March or April, and only the file's other dates can tell. So first read every cell
 * and see which order is `proven`, then turn each date into an instant with that order. */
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
    bool is_doubtful;       /* The day and the month could be swapped. */
    bool is_dotted;
    bool is_never; /* 0000-00-00 and 31.12.9999 are how tills write "no date". */
};

/* Reads a cell of a struct table. False when it is not a date. */
bool written_date_read(const char *cell, struct written_date *date);

enum date_result {
    DATE_OK,
    DATE_AMBIGUOUS,
    DATE_IMPOSSIBLE,
};

/* "No date" gives the instant 0. */
enum date_result written_date_instant(const struct written_date *date, enum date_order order,
                                      enum period_edge edge, const char *zone, int64_t *instant);
