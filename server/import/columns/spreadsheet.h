/* Reads a file of any format into a header row and the rows below it. This is where the format, the separator
 * and the sheet are chosen. Safe on any thread. The struct owns its table and headers; release it with
 * spreadsheet_free(), even after a failure. */
#pragma once

#include "server/import/columns/header_row.h"
#include "server/import/formats/encoding.h"
#include "server/import/problems.h"

struct spreadsheet {
    const char *format; /* "csv", "tsv", "xlsx", "json" or "jsonl"; NULL until known. */
    struct encoding encoding;
    char separator;        /* 0 unless the file is separated values. */
    bool ends_in_mid_line; /* Its last line has no line end. */
    struct table table;
    size_t first_row; /* The first below the header. */
    size_t header_width;
    uint32_t header_number; /* As a spreadsheet numbers rows; 0 without a header row. */
    char **headers;         /* "#3" stands for a third column without one. */
    size_t column_count;
    char digest[HEADER_DIGEST_SIZE]; /* Of the headers. */
};

/* Frees `file`. */
bool spreadsheet_read(struct buffer *file, const struct import_options *options, header_test is_header,
                      struct spreadsheet *sheet, struct problems *problems, struct error *error);

/* A new array of the first few rows below the header, each an array of texts. */
json_t *spreadsheet_sample(const struct spreadsheet *sheet);

void spreadsheet_free(struct spreadsheet *sheet);
