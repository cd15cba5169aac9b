/* Offsets from UTC, by the system's time zone data (see zone_files.h). Safe on any thread. A zone is given by
 * its name, which may be any text and is not kept.
 *
 * A zone's file is read at its first use and then at most once a minute, so new data counts without a
 * restart. A zone without a file follows ICU's rules, and one that ICU does not know either counts as UTC.
 *
 * A "wall time" is what the zone's clocks show, in milliseconds since they showed 1970-01-01 00:00. It can be
 * taken apart or printed as if it were an instant in UTC. Both lie in the years 1 to 10,000. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

bool time_zone_is_known(const char *zone);

int64_t time_zone_wall_time(const char *zone, int64_t instant);

/* A wall time that the clocks skip becomes the moment of the change. One that they repeat is taken the first
 * time. */
int64_t time_zone_instant(const char *zone, int64_t wall_time);
