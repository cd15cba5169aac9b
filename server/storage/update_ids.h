/* Numbers updates so that no id is used twice, even by a database that has gone back to an earlier copy. A
 * till that still waits for an old id must not be told `done` for another write.
 *
 * The gateway cannot tell such a copy from a restart, so every run leaves a gap. A small file beside the
 * database records how far ids have been reserved. Where that is lost or old too, the gap covers ten updates
 * a second since the copy's last one.
 *
 * For write jobs. */
#pragma once

#include "server/storage/storage.h"

int64_t storage_next_update_id(struct db *db, int64_t now);
