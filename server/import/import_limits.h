/* The limits past which a file is refused. They bound the memory and time that one upload can cost.
 * docs/importing.md states the same numbers. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define IMPORT_MAX_FILE ((size_t)512 << 20)
#define IMPORT_MAX_INFLATED ((uint64_t)2048 << 20) /* Of one part of a workbook. */
#define IMPORT_MAX_TEXT ((size_t)768 << 20)        /* Of all cells together. */
#define IMPORT_MAX_CELL ((size_t)1 << 20)
#define IMPORT_MAX_RECORD ((size_t)4 << 20) /* One JSON object. */

enum {
    IMPORT_MAX_ROWS = 5000000,
    IMPORT_MAX_COLUMNS = 2048,
    IMPORT_MAX_CELLS = 200000000, /* The rows times the widest row. */
    IMPORT_MAX_DEPTH = 32,        /* Of nesting in JSON or XML. */
    IMPORT_MAX_INFLATION = 200,   /* Times its packed size, for a workbook part of more than 16 MiB. */
    IMPORT_MAX_PROBLEMS = 100000, /* Errors listed; further ones are only counted. */
    IMPORT_MAX_TITLE_ROWS = 50,   /* Above the header row. */
};
