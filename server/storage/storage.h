/* The gateway's SQLite database. Callers queue jobs, which get a connection on a storage thread, and are
 * called back on the loop. The other headers of this folder hold the queries that jobs make.
 *
 * Call these from the loop's thread, unless one says otherwise. A job's `context` is the caller's, and must
 * last until `done`, which is always called, exactly once, and never from inside the call that queued the
 * job. */
#pragma once

#include "server/base/error.h"
#include "server/base/events.h"

#include <stdint.h>
#include <uv.h>

struct storage;
struct db; /* A connection, lent to a job. Only files in server/storage/ run SQL on it: see db.h. */

/* Runs on another thread, so it must leave the loop's state alone. It has failed when it returns false
 * or when any of its SQL failed; all its changes are then undone. */
typedef bool (*storage_job)(struct db *db, void *context, struct error *error);

/* `error` is NULL on success. */
typedef void (*storage_done)(void *context, const struct error *error);

/* Jobs run one at a time, in the order queued; those that wait together share a commit. `done` may be
 * NULL. It is called in that same order, once the commit is on the disk. A job that succeeded still gets
 * an error if its commit fails, so change memory in `done`, never in the job. */
void storage_write(struct storage *storage, storage_job job, storage_done done, void *context);

/* Who asks for a change. `extra_job`, when set, runs just after the change, and the two succeed or
 * fail together. The chain saves its position that way. */
struct author {
    const char *name; /* For the history: a user's name, "token:NAME", "import folder"... */
    storage_job extra_job;
    void *extra_context;
    int64_t stated_at;            /* When it asked, if that was earlier than now; else 0. */
    const char *client;           /* The address that it asked from, or NULL. */
    const json_t **import_answer; /* If set, an import lends its answer here, for `extra_job`. */
};

/* For every change that a request asks for: pass api_author(request) down to here. */
void storage_write_as(struct storage *storage, const struct author *author, storage_job job,
                      storage_done done, void *context);

/* Runs on one of a few threads kept for reading, in a read transaction that sees every finished write. */
void storage_read(struct storage *storage, storage_job job, storage_done done, void *context);

/* Reads on the calling thread, which may be any; on the loop, look up only a few rows. Writes never
 * block it. */
bool storage_read_now(struct storage *storage, storage_job job, void *context, struct error *error);

/* Blocks until the commit, so it is only for start-up and for commands. */
bool storage_write_now(struct storage *storage, storage_job job, void *context, struct error *error);
bool storage_write_now_as(struct storage *storage, const struct author *author, storage_job job,
                          void *context, struct error *error);

/* For a write job: runs `job` within it, and undoes only that if it fails. An error of ERROR_INTERNAL or
 * above is the database's, and the write job must then fail too. */
bool storage_attempt(struct db *db, storage_job job, void *context, struct error *error);

/* For a write job: puts the event in the outbox of each webhook that wants it, in this commit, and
 * publishes it on the bus right after the job's `done`. Takes the reference to `data`. */
void storage_emit(struct db *db, const char *type, json_t *data);

/* Has `committed` called on the loop after each commit, before that commit's `done` callbacks, until
 * storage_close(). */
void storage_observe(struct storage *storage, void (*committed)(void *context), void *context);

struct storage_counts {
    uint64_t writes, commits;
    uint64_t failures; /* Of the disk or the database, not of a request's input. */
};

struct storage_counts storage_counts(const struct storage *storage);

/* For any thread. False, with the cause, from when a write has failed and a small test write has too, until a
 * test write succeeds. Those are tried each second. */
bool storage_can_write(struct storage *storage, struct error *error);

/* The database's file. It lasts until storage_close(). */
const char *storage_path(const struct storage *storage);

/* Creates or migrates the file; refuses one with a newer schema. `events` may be NULL. */
struct storage *storage_open(uv_loop_t *loop, const char *path, struct events *events, struct error *error);

/* Queued jobs keep the loop alive. Call this once the loop has nothing left to do, then run the loop again to
 * free the memory. */
void storage_close(struct storage *storage);
