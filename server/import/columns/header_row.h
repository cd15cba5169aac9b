/* Finds the header row among the titles, notes and data at the top of a table. Safe on any thread; nothing is
 * allocated for the caller. */
#pragma once

#include "server/import/formats/table.h"
#include "server/import/options.h"

enum {
    HEADER_DIGEST_SIZE = 33 /* Half of a SHA-256 in hex, and a NUL. */
};

/* Whether a cell is a known header. */
typedef bool (*header_test)(const char *cell);

struct header_row {
    size_t index;
    int score; /* How many of its cells were recognised; under 2 it is a guess from the table's shape. */
};

struct header_row header_row_find(const struct table *table, const struct import_options *options,
                                  header_test is_header);

/* A digest that identifies a header row, under which an import's options are remembered. It ignores case,
 * spacing and empty cells at the end. */
void header_row_digest(const struct table *table, size_t row, char digest[HEADER_DIGEST_SIZE]);
