/* Changes to templates and assets, for write jobs. Each returns the id of the update that follows the change
 * to the glass, or 0 and an error. */
#pragma once

#include "server/render/picture/image.h"
#include "server/storage/storage.h"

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

/* The same document again adds no version. */
int64_t template_save(const struct edit *edit, const char *name, const json_t *document, struct error *error);

/* Under a built-in template's name, this brings the built-in one back. */
int64_t template_delete(const struct edit *edit, const char *name, struct error *error);

/* An upload, checked and brought into the form that is stored. The holder frees `png`. */
struct prepared_asset {
    int width, height;
    struct buffer png;
};

/* Slow, and needs no database: call it before the job. */
bool asset_prepare(const void *file, size_t size, struct prepared_asset *asset, struct error *error);

int64_t asset_save(const struct edit *edit, const char *name, const struct prepared_asset *asset,
                   struct error *error);

/* Refused while a template uses it, so no label changes. */
bool asset_delete(struct db *db, const char *name, struct error *error);
