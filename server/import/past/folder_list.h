/* Follows each list that comes through the watched folder: whether its last file was good, and when the next
 * is expected. The work list reads that. For write jobs. */
#pragma once

#include "server/storage/imports.h"

/* Takes note of an import that has just been recorded, from any source: a file that was sent by hand can make
 * up for a bad one of the same name. `origin` has a UTF-8 name or none. */
void folder_list_follow(struct db *db, const struct import_origin *origin, const json_t *answer);
