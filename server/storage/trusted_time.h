/* The trusted time: an instant that has surely passed, even if the wall clock has just jumped, or was wrong
 * when the gateway started. Whatever is deleted for its age must go by it, and never by clock_now():
 *
 *     delete_rows_before(db, storage_trusted_time(db) - 7 * DAY_MS);
 *
 * It advances by the time for which the gateway has run. A jump forward, and so also the time for which the
 * gateway was off, counts only once the gateway has run for one to two weeks with that clock. So things are
 * sometimes deleted late, and the trusted time is no use for anything else.
 *
 * These are for jobs. A service gets it through `prune` and `prune_files` (server/gateway/gateway.h). */
#pragma once

#include "server/storage/storage.h"

/* Never after the wall clock. 0 until a gateway has started on this database. */
int64_t storage_trusted_time(struct db *db);

/* The instant from which to count the age of a row that is written at `now`. It differs only while the wall
 * clock is behind, when the row would otherwise look old as soon as the clock is corrected. */
int64_t storage_age_start(struct db *db, int64_t now);

/* Gives a database that has no trusted time yet that of its last price, or else `wall`. */
void storage_begin_trusted_time(struct db *db, int64_t wall);

/* Call about once an hour, with the running time (see clock_running()) since the start or the last call. */
void storage_advance_trusted_time(struct db *db, int64_t wall, int64_t ran_ms);
