/* Imports each price file that is dropped into a folder (see folder.h), one at a time. Call these from the
 * loop's thread; files are read and moved in the worker pool. */
#pragma once

#include "server/catalog/price_timer.h"

struct folder_watcher;

/* Blocks while it prepares the folder. The arguments are borrowed until folder_watcher_destroy(). */
struct folder_watcher *folder_watcher_start(uv_loop_t *loop, struct storage *storage,
                                            struct price_timer *price_timer, const char *path,
                                            struct error *error);

/* Whether the folder may hold a file that is about to be imported. */
bool folder_watcher_is_busy(const struct folder_watcher *watcher);

/* Why the folder could not be opened at the last look, as an errno; 0 if it could. */
int folder_watcher_failure(const struct folder_watcher *watcher);

/* Has the old files in done/ and failed/ deleted, at the next look into the folder. */
void folder_watcher_prune(struct folder_watcher *watcher, int64_t trusted_time);

/* Stop it, run the loop until it has nothing left to do, and then destroy it. A file that was being read
 * stays in the folder for the next start. */
void folder_watcher_stop(struct folder_watcher *watcher);
void folder_watcher_destroy(struct folder_watcher *watcher);
