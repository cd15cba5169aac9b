/* Prints tables on standard output. Arguments are only borrowed. */
#pragma once

#include <jansson.h>

/* Prints a row for each object of the array, under a heading. `fields` ends with NULL. */
void table_print(const json_t *objects, const char *const fields[]);
