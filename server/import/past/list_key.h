/* Tells by their names which files belong to one list. Safe on any thread. Results are new texts, which the
 * caller frees. */
#pragma once

#include "server/base/alloc.h"

/* The words of a UTF-8 name without its extension, dates, times and long numbers, so that
 * "Prices_2026-03-01 (2).csv" gives "prices". Other short numbers stay, since they may name a department. */
NEVER_NULL char *list_key(const char *file_name);

/* The key with its last number one lower, or NULL if it has none above 0. */
char *list_key_before(const char *key);
