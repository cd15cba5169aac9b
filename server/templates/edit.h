/* Saves and deletes templates and assets, in write jobs. The functions that return a number give the id of
 * the update that waits for the redrawn labels, or 0 and an error. All arguments are borrowed. */
#pragma once

#include "server/render/picture/image.h"
#include "server/storage/storage.h"

/* Limits that docs/templates.md states. */
enum {
    MAX_TEMPLATES = 200,
    MAX_ASSETS = 200,
    KEPT_VERSIONS = 50,
};

struct edit {
    struct db *db;
    const char *author;
    int64_t now;
};

/* Names of templates and assets are 1 to 64 letters, digits, dots, hyphens and underscores. */
bool design_name_check(const char *name, struct error *error);

/* Saving the same document again adds no version. */
int64_t template_save(const struct edit *edit, const char *name, const json_t *document, struct error *error);

/* Under a built-in template's name, this brings the built-in one back. */
int64_t template_delete(const struct edit *edit, const char *name, struct error *error);

/* An uploaded picture, checked and converted to the PNG that is stored. The caller frees `png`. */
struct prepared_asset {
    int width, height;
    struct buffer png;
};

/* Slow, and needs no database: call it before the job. */
bool asset_prepare(const void *file, size_t size, struct prepared_asset *asset, struct error *error);

int64_t asset_save(const struct edit *edit, const char *name, const struct prepared_asset *asset,
                   struct error *error);

/* Fails while a template uses the asset. So no label changes, and there is no update. */
bool asset_delete(struct db *db, const char *name, struct error *error);
