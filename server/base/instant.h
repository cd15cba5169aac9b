/* Instants are int64_t milliseconds since 1970-01-01T00:00:00Z, in memory and in the database. These
 * functions are safe on any thread. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#define SECOND_MS INT64_C(1000)
#define MINUTE_MS (60 * SECOND_MS)
#define HOUR_MS (60 * MINUTE_MS)
#define DAY_MS (24 * HOUR_MS)

enum {
    INSTANT_TEXT_SIZE = 32 /* Room for 2026-03-01T08:00:00.000Z and a NUL. */
};

/* RFC 3339 with any offset, in the years 1970 to 9999. Digits past the millisecond are dropped. */
bool instant_parse(const char *text, int64_t *instant);

/* RFC 3339 in UTC; milliseconds appear only when there are any. Returns `text`. */
char *instant_format(char text[INSTANT_TEXT_SIZE], int64_t instant);

/* A new JSON string, or null for 0, which stands for "never". */
json_t *instant_json(int64_t instant);
