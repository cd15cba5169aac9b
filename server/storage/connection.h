/* One SQLite connection, for the files of server/storage/ that manage the database; queries need only db.h.
 * For one thread at a time. Release it with connection_close(). */
#pragma once

#include "server/base/map.h"
#include "server/storage/db.h"

#include <sqlite3.h>

struct db {
    sqlite3 *sqlite;
    struct map statements;   /* The address of an SQL literal -> struct row. */
    struct row *open_rows;   /* Those that the current job has run. */
    struct error failure;    /* The current job's first SQL failure. */
    json_t *emitted;         /* The current job's events as [type, data] pairs, or NULL. */
    struct author author;    /* Of the current write job. */
    json_t *audited;         /* The current job's entries in the audit trail, or NULL. */
    int log_pages;           /* The size of the write-ahead log after the last commit. */
    int64_t first_update_id; /* These two are update_ids.c's, and 0 until the first update. */
    int64_t reserved_update_id;
    struct db *next; /* Among the idle readers. */
};

struct db *connection_open(const char *path, bool writes, struct error *error);
void connection_close(struct db *db);

/* Runs a job, and leaves no statement open and no failure behind. */
bool connection_run(struct db *db, storage_job job, void *context, struct error *error);

/* Runs one cached statement outside a job, such as BEGIN. */
bool connection_step(struct db *db, const char *sql, struct error *error);

/* Copies the write-ahead log into the database file, if it has grown large. Commits do not, so a writer calls
 * this after it has passed on their results. */
void connection_copy_log_back(struct db *db);

/* Describes the failure that `sqlite` has just had, and returns false. */
bool connection_explain(sqlite3 *sqlite, struct error *error);

/* Brings the schema up to date. */
bool connection_migrate(struct db *db, struct error *error);

/* Fails unless the file is empty, or Inkrail's with a schema that this version knows. */
bool connection_check_schema(struct db *db, struct error *error);
