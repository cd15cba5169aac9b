/* The file operations of the watched folder, into which a till drops price files. A file is ready once it has
 * stopped changing. Later files wait for it, but not for long: it is then passed over, and taken whenever it
 * is ready. After its import it is moved to done/ or failed/, with a report beside it. These calls block, so
 * make them off the loop, one at a time. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/base/map.h"
#include "server/storage/passed_files.h"

#include <jansson.h>
#include <stdint.h>

/* Start from {.path}, which is borrowed. Release with folder_close(). */
struct folder {
    const char *path;
    struct map seen_files; /* Each file as last seen, by name. */
    int64_t last_turn;
    bool is_waiting; /* The last scan found a file that is neither ready nor passed over. */
    int failure;     /* The errno of the last scan, or 0. */
    bool has_news;   /* Set when folder_passed_files() changes. The owner clears it. */
};

bool folder_open(struct folder *folder, struct error *error);
void folder_close(struct folder *folder);

/* Before the first scan: takes back a file that folder_passed_files() gave before a restart. */
void folder_recall(struct folder *folder, const struct passed_file *passed);

/* Scans the folder. Returns the name of the file to import now, which the caller frees, or NULL. `now` is on
 * a steady clock. */
char *folder_next(struct folder *folder, int64_t now);

/* Of the file that folder_next() gave: its turn among the passed files, or 0 if it is not one. */
int64_t folder_turn(const struct folder *folder, const char *name);

/* A new array, which the caller frees. Its names last until the next scan. */
struct passed_file *folder_passed_files(const struct folder *folder, size_t *count);

bool folder_read(const struct folder *folder, const char *name, struct buffer *file, struct error *error);

/* Writes the report, and moves the file to done/ or failed/. A file that has changed since folder_next()
 * stays, to be imported again. */
bool folder_put_aside(struct folder *folder, const char *name, bool failed, const json_t *report,
                      int64_t wall_clock, struct error *error);

/* Deletes the files and reports that were put aside before this instant. Anything else there is left. */
void folder_prune(const struct folder *folder, int64_t before);
