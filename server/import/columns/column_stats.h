/* A first pass over a sheet, which counts for each column what its cells look like. columns.c uses the counts
 * where a header alone does not settle what a column holds. Safe on any thread. */
#pragma once

#include "server/import/columns/spreadsheet.h"
#include "server/import/vocabulary/header.h"

struct column_stats {
    struct header header;
    size_t filled;
    size_t numeric;       /* Nothing but a number. */
    size_t above_zero;    /* Numeric, and not 0. */
    size_t with_digits;   /* Digits and something else, as in "500 g". */
    size_t with_fraction; /* A point or comma before a digit, as prices have. */
    size_t small_units;   /* "g" and "ml", in which no stock is counted. */
    size_t floats;        /* "12.0", as scripts write a column of whole numbers that has gaps. */
    size_t codes;         /* Digits, perhaps with letters, and no space. */
    bool has_gaps;        /* Is empty in some row that has the header's width. */
    uint64_t checksum;    /* Equal for columns with the same contents. */
};

/* An array with an entry for each of the sheet's columns. The caller frees it. */
struct column_stats *column_stats_collect(const struct spreadsheet *sheet);

/* True for a copy of the header row, as between the pages of a report. */
bool repeats_header(const struct spreadsheet *sheet, const char *const *cells);
