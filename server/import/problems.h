/* The errors and warnings found in a file, each with its row and column. Start from {0}, and release with
 * problems_free(). For one thread at a time. */
#pragma once

#include "server/base/alloc.h"

#include <jansson.h>
#include <stdint.h>

enum severity {
    SEVERITY_ERROR,   /* A row was skipped or a value lost. A strict import refuses the file. */
    SEVERITY_WARNING, /* The row was imported, but someone should check it. */
};

struct problems {
    struct problem *items;
    size_t count;
    size_t capacity;
    size_t total; /* Counts those past IMPORT_MAX_PROBLEMS too. */
    size_t errors;
    size_t groups[64]; /* The first item of each problems_add_grouped() group. Few kinds occur. */
    size_t group_count;
};

/* `row` is 0 and `column` NULL where they do not apply. `column` must last as long as the problems. */
void problems_add(struct problems *problems, enum severity severity, uint32_t row, const char *column,
                  const char *format, ...) PRINTF_LIKE(5);

/* Adds a warning that may apply to thousands of rows. Warnings with the same `format` and `column` pointers
 * are listed once, with a count. */
void problems_add_grouped(struct problems *problems, uint32_t row, const char *column, const char *format,
                          ...) PRINTF_LIKE(4);

/* A new array, in the order of rows. */
json_t *problems_json(const struct problems *problems);

/* The first error as one line, in new memory; NULL when there is none. */
char *problems_first_error(const struct problems *problems);

void problems_free(struct problems *problems);
