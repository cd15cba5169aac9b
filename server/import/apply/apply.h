/* Applies a price list to the catalog. An import has three steps, so that reading a large file holds up no
 * database job:
 *   1. import_prepare(), in a read job
 *   2. price_list_read() with `options` and `list`, outside any job
 *   3. import_apply(), in a write job */
#pragma once

#include "server/catalog/write.h"
#include "server/import/price_list.h"

/* The state of one import. Start from {0}, and release with import_free(). */
struct import {
    struct import_options options;
    json_t *query;      /* The options as given, or NULL. Borrowed. */
    json_t *remembered; /* Owned here; `options` borrows it. */
    struct price_list list;
    /* If set, import_apply() shows it what became of each record. `outcome` is NULL for one that was skipped.
     */
    void (*observe)(void *observer, const struct price_record *record, const struct write_outcome *outcome);
    void *observer;
};

/* Reads `query`, and loads the store's settings and the options remembered from earlier imports. */
bool import_prepare(struct import *import, struct db *db, struct error *error);

/* Returns the answer of POST /imports as new JSON. Call catalog_write_begin() first. For a dry run a read job
 * will do. */
json_t *import_apply(struct import *import, struct catalog_write *write, struct error *error);

void import_free(struct import *import);
