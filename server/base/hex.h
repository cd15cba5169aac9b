/* Bytes as hexadecimal text. Safe on any thread; all memory is the caller's. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Writes 2 * size lower-case digits and a NUL. Returns `text`. */
char *hex_encode(char *text, const void *data, size_t size);

/* Fills `size` bytes. False, with `data` perhaps partly written, unless `text` is exactly 2 * size digits
 * of either case. */
bool hex_decode(void *data, size_t size, const char *text);

/* 0 to 15, or -1 when `character` is no hex digit. */
int hex_digit(char character);
