/* Applies a price list to the catalog. */
#pragma once

#include "server/catalog/write.h"
#include "server/import/price_list.h"

/* One file on its way in. Start from {0}, and release with import_free(). */
struct import {
    struct import_options options;
    json_t *query; /* The options as given, or NULL. Borrowed. */
    json_t *remembered;
    struct price_list list;
};

/* A read job's part: fetches the settings and remembered mappings that reading the file needs. */
bool import_prepare(struct import *import, struct db *db, struct error *error);

/* Between the two, call price_list_read() with `options` and `list`, outside any job. */

/* Returns the answer of POST /imports as new JSON. `write` has been begun; in a dry run any job will do. */
json_t *import_apply(struct import *import, struct catalog_write *write, struct error *error);

void import_free(struct import *import);
