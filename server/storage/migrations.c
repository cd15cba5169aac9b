/* Migration N is the .sql files of the folder db/N_name/, in the order of their names. */
#include "server/storage/connection.h"

#include "server/base/embedded.h"
#include "server/base/log.h"

#include <inttypes.h>

#define APPLICATION_ID 0x496E6B72 /* "Inkr" */

extern const struct embedded_file migration_files[];

static int64_t version_of(const struct embedded_file *file)
{
    return strtol(file->name, NULL, 10);
}

static int64_t latest_version(void)
{
    int64_t version = 0;
    for (const struct embedded_file *file = migration_files; file->name; file++)
        version = version_of(file);
    return version;
}

static bool read_version(struct db *db, void *context, struct error *error)
{
    int64_t *version = context;
    *version = db_number(db, "PRAGMA user_version");
    bool is_empty = *version == 0 && db_number(db, "SELECT count(*) FROM sqlite_schema") == 0;
    if (!is_empty && db_number(db, "PRAGMA application_id") != APPLICATION_ID)
        return FAIL(error, ERROR_INVALID, "this is not an Inkrail database");
    if (*version > latest_version())
        return FAIL(error, ERROR_CONFLICT,
                    "a newer Inkrail wrote this database: its schema is %" PRId64
                    ", and this version knows up to %" PRId64,
                    *version, latest_version());
    return true;
}

bool connection_check_schema(struct db *db, struct error *error)
{
    int64_t version;
    return connection_run(db, read_version, &version, error);
}

static bool run_script(struct db *db, const char *sql, struct error *error)
{
    return sqlite3_exec(db->sqlite, sql, NULL, NULL, NULL) == SQLITE_OK ||
           connection_explain(db->sqlite, error);
}

static bool apply(struct db *db, struct error *error)
{
    /* Read again under the lock: a command may have migrated the file since the first look. */
    int64_t version;
    if (!connection_run(db, read_version, &version, error))
        return false;
    for (const struct embedded_file *file = migration_files; file->name; file++) {
        if (version_of(file) > version && !run_script(db, file->data, error))
            return FAIL_WITHIN(error, "migration %s: ", file->name);
    }
    char *set_version = xasprintf("PRAGMA application_id = %d; PRAGMA user_version = %" PRId64,
                                  APPLICATION_ID, latest_version());
    bool ok = run_script(db, set_version, error);
    free(set_version);
    return ok;
}

bool connection_migrate(struct db *db, struct error *error)
{
    int64_t version;
    if (!connection_run(db, read_version, &version, error) ||
        !run_script(db, "PRAGMA journal_mode = WAL", error))
        return false;
    if (version == latest_version())
        return true;
    if (!run_script(db, "BEGIN IMMEDIATE", error) || !apply(db, error) || !run_script(db, "COMMIT", error))
        return false;
    if (version > 0)
        log_info("database migrated", "from=%" PRId64 " to=%" PRId64, version, latest_version());
    return true;
}
