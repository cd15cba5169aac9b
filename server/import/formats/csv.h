/* Reads separated values: RFC 4180, and the ways in which real files depart from it. Safe on any thread; the
 * cells are copied into the caller's table. */
#pragma once

#include "server/import/formats/table.h"

/* Adds up to `max_rows` rows of `text`, which is UTF-8 with a NUL at its end and nowhere else. */
bool csv_read(const char *text, char separator, size_t max_rows, struct table *table, struct error *error);

/* The separator that a first line such as "sep=;" names, or 0. */
char csv_declared_separator(const char *text);
