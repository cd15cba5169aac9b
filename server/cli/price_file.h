/* What `inkrail import` and `inkrail chain publish` share: the flags for reading a price file, and the
 * printing of its problems. Returned JSON is a new reference; arguments are only borrowed. */
#pragma once

#include "server/base/flags.h"

#include <jansson.h>

/* clang-format off */
#define PRICE_FILE_FLAGS \
    {"dry-run", .help = "Show what would change, and change nothing"}, \
    {"strict", .help = "Refuse the whole file if any row has an error"}, \
    {"column", "FIELD=HEADER", "The column that holds a field", .repeats = true}, \
    {"keep-fields", .help = "Keep the other columns as the products' free fields"}, \
    {"encoding", "NAME", .help = "The file's encoding, such as windows-1250"}, \
    {"sheet", "NAME", .help = "The sheet of a workbook"}, \
    {"header-row", "NUMBER", .help = "The row with the headers; 0 if there is none"}, \
    {"decimal", "point|comma", .help = "The decimal mark, where 1,234 is ambiguous"}, \
    {"date-order", "dmy|mdy", .help = "The order of day and month, where 03/04/2026 is ambiguous"}
/* clang-format on */

/* A new object of strings: those flags as the query of POST /imports. */
json_t *price_file_query(const struct flags *flags, struct error *error);

/* Prints the "problems" of an import's answer or of a list's description. */
void price_file_print_problems(const json_t *answer);
