/* Checks on UTF-8 from outside. Overlong forms, surrogates and code points past U+10FFFF are invalid. Safe
 * on any thread; nothing is allocated. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

bool utf8_is_valid(const char *text, size_t size);

/* Replaces each invalid byte of a NUL-terminated text with '?'. */
void utf8_repair(char *text);
