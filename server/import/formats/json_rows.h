/* Reads JSON and JSON Lines into the caller's table. Records are parsed one at a time, so the whole file is
 * never in memory as a tree. Safe on any thread. */
#pragma once

#include "server/import/formats/table.h"

/* Whether the text, which is UTF-8 with a NUL at its end, starts like JSON. */
bool json_rows_recognise(const char *text);

/* Takes an array of objects, an object that holds one, or an object a line. The table's first row names the
 * columns; a nested object's keys are joined with dots. */
bool json_rows_read(const char *text, struct table *table, bool *is_lines, struct error *error);
