/* Reads a zone file of the tz database, in the TZif format of RFC 8536. Times and offsets are in seconds, and
 * an offset is positive east of Greenwich. Several threads may use one struct tzif. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "server/base/error.h"

enum {
    TZIF_MAX_OFFSET = 26 * 3600 /* Either way. */
};

struct tzif;

/* The caller releases the result with free(); it does not point into `data`. A file that counts leap seconds
 * is refused, since our instants do not. */
struct tzif *tzif_parse(const void *data, size_t size, struct error *error);

/* `time` counts from 1970 in UTC, and lies in the years 1 to 10,000. */
int32_t tzif_offset(const struct tzif *zone, int64_t time);
