/* Reads a price file into changes to products. Needs no database, and is safe on any thread.
 *
 *     struct import_options options = {0};
 *     catalog_settings_from_json(NULL, &options.settings);
 *     import_options_read(NULL, &options, &error);
 *     price_list_read(&file, &options, &list, &error);
 */
#pragma once

#include "server/catalog/change.h"
#include "server/import/arena.h"
#include "server/import/columns/columns.h"

enum record_state {
    RECORD_GOOD,
    RECORD_UNPRICED, /* Worth nothing alone, but may add barcodes to another row of its product. */
    RECORD_BAD,
};

struct price_record {
    struct product_change change;
    uint32_t row; /* The first of the rows that it stands for. */
    uint32_t row_count;
    enum record_state state; /* RECORD_GOOD in every list that has been read. */
    bool lacks_name;         /* The file has names, but none for this one. */
};

/* Owns all that it and its records point to. */
struct price_list {
    struct price_record *records; /* One for each product, in the order of their SKUs. */
    size_t count;
    size_t skipped; /* Rows. */
    struct problems problems;

    struct spreadsheet sheet; /* Without its table, once read. */
    struct columns columns;
    json_t *sample;
    struct arena texts;
};

/* Takes the memory of `file`. Fails when the file as a whole cannot be understood; bad rows are only
 * problems. Call price_list_free() either way. */
bool price_list_read(struct buffer *file, const struct import_options *options, struct price_list *list,
                     struct error *error);
void price_list_free(struct price_list *list);

/* A new object with what is known of the file: format, encoding, headers, columns, sample and problems. */
json_t *price_list_describe(const struct price_list *list);

/* The header of a field's column, or NULL. */
const char *price_list_header(const struct price_list *list, enum field field);

/* A new object with the members that the record gives. An array of these is a file that imports the same. */
json_t *price_record_json(const struct price_record *record, const struct catalog_settings *settings);
