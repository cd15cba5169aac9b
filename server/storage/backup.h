/* Backing up and restoring the database file. These block and open connections of their own, so call them
 * outside any job and off the loop. */
#pragma once

#include "server/base/error.h"

#include <jansson.h>

/* Writes the database as of one moment, also while a gateway is changing it, to one self-contained file.
 * The file appears whole or not at all. */
bool storage_backup(const char *database, const char *file, struct error *error);

/* Checks the backup and puts it in the database's place, which no gateway may be using. The database that
 * was there is kept beside it, as NAME.before-restore. */
bool storage_restore(const char *database, const char *file, struct error *error);

/* A new array of {"id", "sku"} for the tags that the database has and the backup lacks. NULL if either
 * cannot be read, as when the database is damaged. */
json_t *storage_tags_not_in_backup(const char *database, const char *file);
