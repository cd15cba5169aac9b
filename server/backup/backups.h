/* The backups in the data folder's backups/. These block, so they belong in commands and worker threads.
 * Returned JSON and text are new, and the caller's. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>

#define BACKUPS_FOLDER "backups"

/* Makes one named KIND-TIME.db, and returns {"name", "size", "created_at"}. `kind` is a word in lower
 * case. It is refused with ERROR_DISK_FULL when it would leave the database itself short of room. */
json_t *backups_make(const char *data_dir, const char *database_path, const char *kind, struct error *error);

/* The same objects for all of them, newest first. */
json_t *backups_list(const char *data_dir);

/* A new path; NULL and ERROR_NOT_FOUND unless there is a backup of that name. */
char *backups_path(const char *data_dir, const char *name, struct error *error);

/* Whether `name` has the form KIND-TIME.db. There need be no such backup. */
bool backups_is_name(const char *name);

/* The instant in such a name. */
int64_t backups_instant(const char *name);

/* Compares two such names like strcmp(), in the order of backups_list(). */
int backups_compare_names(const char *a, const char *b);
