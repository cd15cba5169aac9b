/* The backups that the gateway keeps in DATA/backups. These block. JSON given back is new. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>

#define BACKUPS_FOLDER "backups"

/* Makes one named KIND-TIME.db, and returns {"name", "size", "created_at"}. It is refused when it would
 * leave the database itself short of room. */
json_t *backups_make(const char *data_dir, const char *database_path, const char *kind, struct error *error);

/* The same objects for all of them, newest first. */
json_t *backups_list(const char *data_dir);

/* A new path; NULL and ERROR_NOT_FOUND unless there is a backup of that name. */
char *backups_path(const char *data_dir, const char *name, struct error *error);

/* Whether `name` has the form KIND-TIME.db. There need be no such backup. */
bool backups_is_name(const char *name);

/* Compares two such names like strcmp(), in the order of backups_list(). */
int backups_compare_names(const char *a, const char *b);
