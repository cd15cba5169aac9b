/* Parses whole numbers in text from outside. Safe on any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* True when `text` is nothing but decimal digits, after an optional minus, and lies in the range.
 * Otherwise *value is left alone. */
bool number_parse(const char *text, int64_t min, int64_t max, int64_t *value);
