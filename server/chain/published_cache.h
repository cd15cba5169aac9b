/* The file that holds head office's copy of the catalog (published.h). For one thread; every call blocks. */
#pragma once

#include "server/storage/storage.h"

/* The caller owns it. Start from {0}, and end with published_cache_close(). */
struct published_cache {
    struct storage *storage; /* NULL unless the database is open. */
    struct error trouble;    /* Why it is in a temporary folder; ERROR_NONE if it is not. */

    char *path;
    char *temporary_folder;
    int lock;
    uv_loop_t loop;
};

/* Opens the database `name`, and first waits until no other process has it open. `folder` may be NULL, for
 * the user's cache folder. If it cannot be used, the database goes into a temporary one until it is closed.
 * One that cannot be opened is discarded. */
bool published_cache_open(struct published_cache *cache, const char *folder, const char *name,
                          struct error *error);

/* Replaces the database with an empty one. */
bool published_cache_discard(struct published_cache *cache, struct error *error);

bool published_cache_write(struct published_cache *cache, storage_job job, void *context,
                           struct error *error);

void published_cache_close(struct published_cache *cache);
