/* Makes one backup each UTC day, deletes the oldest daily ones, and publishes "backups.changed". Call these
 * from the loop's thread; the copying runs in the worker pool. */
#pragma once

#include "server/base/alloc.h"
#include "server/base/events.h"

#include <stdbool.h>
#include <uv.h>

struct daily_backup;

/* The arguments are borrowed until daily_backup_destroy(). */
NEVER_NULL struct daily_backup *daily_backup_start(uv_loop_t *loop, struct events *events,
                                                   const char *data_dir, const char *database_path);

/* How many daily backups to keep. With 0, as at the start, none is made and none is deleted. */
void daily_backup_set_kept(struct daily_backup *daily, int64_t count);

/* Deletes the daily backups that are too many, given the trusted time (server/storage/trusted_time.h). One
 * that is dated after that time never takes the place of one from before it, and one that is dated after the
 * wall clock is neither counted nor deleted. */
void daily_backup_prune(struct daily_backup *daily, int64_t trusted_time);

/* Why the last attempt failed, or NULL. It lasts until the loop's next callback. */
const char *daily_backup_failure(const struct daily_backup *daily);

/* Whether the newest was over two days old at the last look, or one has been under way for an hour. */
bool daily_backup_is_overdue(const struct daily_backup *daily);

/* Stop it, run the loop until it has nothing left to do, and then destroy it. */
void daily_backup_stop(struct daily_backup *daily);
void daily_backup_destroy(struct daily_backup *daily);
