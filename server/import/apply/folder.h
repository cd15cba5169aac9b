/* A folder into which a till drops price files. A file is taken once it has stopped changing, and is then
 * moved to done/ or failed/ with a report beside it. These calls block, so they belong in the worker pool. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/base/map.h"

#include <jansson.h>
#include <stdint.h>

/* Start from {.path}, which is borrowed. Release with folder_close(). */
struct folder {
    const char *path;
    struct map seen_files; /* By file name. */
};

bool folder_open(struct folder *folder, struct error *error);
void folder_close(struct folder *folder);

/* Looks at the folder. Returns the name of the oldest file, in new memory, if that is complete; else NULL.
 * `now` is on a steady clock. */
char *folder_next(struct folder *folder, int64_t now);

bool folder_read(const struct folder *folder, const char *name, struct buffer *file, struct error *error);

/* Moves the file aside, unless it has been written again since folder_next(), and writes the report. */
bool folder_put_aside(struct folder *folder, const char *name, bool failed, const json_t *report,
                      int64_t wall_clock, struct error *error);
