/* Past imports, for jobs. Texts are only borrowed. The JSON returned is the caller's, in the API's form. */
#pragma once

#include "server/storage/storage.h"

enum import_source {
    IMPORT_FROM_FOLDER,
    IMPORT_FROM_API,
    IMPORT_FROM_CHAIN,
};

/* By enum import_source; ends with NULL. */
extern const char *const import_source_names[];

/* Where a file came from. The texts are UTF-8, or NULL where there is none. */
struct import_origin {
    enum import_source source;
    const char *author;
    const char *name;
    int64_t at;
    int64_t turn; /* Of a file that the watched folder had passed over (see passed_files.h); else 0. */
};

/* Returns its id, and deletes the oldest of the same source if there are too many. `answer` is that of
 * POST /imports, or for a refusal has "error" in place of the counts. */
int64_t storage_add_import(struct db *db, const struct import_origin *origin, const json_t *answer);

/* Newest first, without their answers. A NULL `source` stands for all but the chain. */
json_t *storage_imports(struct db *db, const char *source, int64_t before, const char *q, int limit,
                        int64_t *total);

/* With the members of its answer. NULL when there is none. */
json_t *storage_import(struct db *db, int64_t id);
