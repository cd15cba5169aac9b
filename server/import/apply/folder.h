/* The file operations of the watched folder, into which a till drops price files. A file is ready once it has
 * stopped changing. After its import it is moved to done/ or failed/, with a report beside it. These calls
 * block, so make them in the worker pool, one at a time. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/base/map.h"

#include <jansson.h>
#include <stdint.h>

/* Start from {.path}, which is borrowed. Release with folder_close(). */
struct folder {
    const char *path;
    struct map seen_files; /* Each file as last seen, by name. */
};

bool folder_open(struct folder *folder, struct error *error);
void folder_close(struct folder *folder);

/* Scans the folder. Returns the name of the oldest file if that is ready, or else NULL. The caller frees it.
 * `now` is on a steady clock. */
char *folder_next(struct folder *folder, int64_t now);

bool folder_read(const struct folder *folder, const char *name, struct buffer *file, struct error *error);

/* Writes the report, and moves the file to done/ or failed/. A file that has changed since folder_next()
 * stays, to be imported again. */
bool folder_put_aside(struct folder *folder, const char *name, bool failed, const json_t *report,
                      int64_t wall_clock, struct error *error);
