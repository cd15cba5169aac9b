/* Reads a price file into changes to products. Needs no database, and is safe on any thread.
 *
 *     struct import_options options = {0};
 *     catalog_settings_from_json(NULL, &options.settings);
 *     import_options_read(NULL, &options, &error);
 *     price_list_read(&file, &options, &list, &error);
 */
#pragma once

#include "server/import/rows/records.h"

/* Takes the memory of `file`. Fails when the file as a whole cannot be understood; bad rows are only
 * problems. Call price_list_free() either way. */
bool price_list_read(struct buffer *file, const struct import_options *options, struct price_list *list,
                     struct error *error);
void price_list_free(struct price_list *list);

/* A new object with what is known of the file: format, encoding, headers, columns, sample and problems. */
json_t *price_list_describe(const struct price_list *list);

/* A new object with the members that the record gives. An array of these is a file that imports the same. */
json_t *price_record_json(const struct price_record *record, const struct catalog_settings *settings);
