/* Finds a time zone among the system's zone files, in $TZDIR or else /usr/share/zoneinfo. Safe on any thread.
 * A name may be any text from a user. */
#pragma once

#include <unicode/ucal.h>

#include "server/zones/tzif.h"

/* Reads the file of that name, or else the file of another name that ICU has for the same zone. NULL if there
 * is neither. The caller releases the result with free(). */
struct tzif *zone_file_read(const char *name);

/* A calendar with ICU's own rules for the zone, which are as old as the library. NULL if ICU does not know
 * the name. The caller releases it with ucal_close(). */
UCalendar *zone_calendar_open(const char *name);
