/* When the glass is due for the refresh that keeps it from ageing. Pure functions. */
#pragma once

#include "server/base/instant.h"

struct maintenance_settings {
    int days; /* Between refreshes; 0 for none. */
    int hour; /* On the store's clock. */
    int minute;
    char time_zone[64];
};

/* All zero when there is no maintenance. */
struct maintenance_window {
    int64_t opens;
    int64_t closes;
    int64_t cutoff; /* A tag that has refreshed since then is left alone. */
};

/* False unless the text is "HH:MM". */
bool maintenance_parse_time(const char *text, int *hour, int *minute);

/* The window that is open at `now`, or else the next. */
struct maintenance_window maintenance_window_at(const struct maintenance_settings *settings, int64_t now);

bool maintenance_is_due(const struct maintenance_window *window, int64_t last_refresh, int64_t now);
