/* Reads a price file into changes to products. Needs no database, and is safe on any thread.
 *
 * A file passes through these folders in order:
 *   formats/  bytes -> a table of UTF-8 cells
 *   columns/  table -> the header row, and which column holds which field
 *   rows/     each row -> a record, with values/ reading its amounts, dates and barcodes
 * This file then merges the records of each SKU, and apply/ writes them to the catalog. past/ keeps
 * the record of each import.
 *
 * Includes run one way: apply, past, this file, rows, columns, options.h, values, formats, vocabulary.
 *
 *     struct import_options options = {0};
 *     catalog_settings_from_json(NULL, &options.settings);
 *     import_options_read(NULL, &options, &error);
 *     price_list_read(&file, &options, &list, &error);
 *
 * The caller owns each JSON value returned. */
#pragma once

#include "server/import/rows/records.h"

/* Frees `file`. Fails when the file as a whole cannot be understood; a bad row is only skipped and listed in
 * `problems`. Call price_list_free() either way. */
bool price_list_read(struct buffer *file, const struct import_options *options, struct price_list *list,
                     struct error *error);
void price_list_free(struct price_list *list);

/* A new object with what is known of the file: format, encoding, headers, columns, sample and problems. */
json_t *price_list_describe(const struct price_list *list);

/* The record as a JSON product. An array of these imports with the same result as the original file. */
json_t *price_record_json(const struct price_record *record, const struct catalog_settings *settings);
