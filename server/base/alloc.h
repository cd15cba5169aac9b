/* Allocation that cannot fail, for any thread. Input is checked against a stated limit before memory is
 * asked for, so a caller could do nothing useful about running out: these print a line and abort. The
 * caller owns what they return, and releases it with free(). */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#define NEVER_NULL __attribute__((returns_nonnull))
#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

NEVER_NULL void *xmalloc(size_t size);
NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL void *xrealloc(void *memory, size_t size);
NEVER_NULL void *xmemdup(const void *data, size_t size);
NEVER_NULL char *xstrndup(const char *text, size_t length);
NEVER_NULL char *xasprintf(const char *format, ...) PRINTF_LIKE(1);

/* NULL gives NULL. */
char *xstrdup(const char *text);

/* Returns `items`, perhaps moved, with room for `needed` of them. Start from NULL and a capacity of 0. */
NEVER_NULL void *xgrow(void *items, size_t *capacity, size_t needed, size_t item_size);
