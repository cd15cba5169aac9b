/* Uploaded pictures, for jobs: templates' assets, and the pictures of unlinked tags. All are PNG files. The
 * JSON returned is the caller's. */
#pragma once

#include "server/base/buffer.h"
#include "server/storage/storage.h"

/* Appends the file; false when there is none. */
bool storage_asset_file(struct db *db, const char *name, struct buffer *png);

/* {"name", "width", "height", "size", "updated_at"}, or NULL. */
json_t *storage_asset(struct db *db, const char *name);

/* An array of the same, by name. */
json_t *storage_assets(struct db *db);

int64_t storage_asset_count(struct db *db);

/* An array of the names of the templates that use it. */
json_t *storage_asset_users(struct db *db, const char *name);

/* Also gives each template that uses it a new edition, so that cached copies are not used again. */
void storage_asset_save(struct db *db, const char *name, int width, int height, const struct buffer *png,
                        int64_t now);

/* False when there is none. No template may be using it. */
bool storage_asset_delete(struct db *db, const char *name);

/* Appends the file; false when there is none. */
bool storage_tag_picture(struct db *db, uint64_t tag_id, struct buffer *png);

void storage_tag_picture_save(struct db *db, uint64_t tag_id, const void *png, size_t size);
bool storage_tag_picture_delete(struct db *db, uint64_t tag_id);
