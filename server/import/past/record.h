/* Keeps the record of an import, for GET /imports. */
#pragma once

#include "server/import/price_list.h"
#include "server/storage/imports.h"

/* A new object that stands in for the answer of a refused file: "error", and how the file was read. For any
 * thread. */
json_t *import_refusal(const struct price_list *list, const struct error *error);

/* For a write job. Stores a copy of `answer`, cut to a bounded size, and gives `answer` the record's "id".
 * It also brings the file's list up to date: see folder_list.h. */
void import_record(struct db *db, const struct import_origin *origin, json_t *answer);
