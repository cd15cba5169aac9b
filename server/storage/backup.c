#include "server/storage/backup.h"

#include "server/base/device_id.h"
#include "server/base/file.h"
#include "server/storage/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool copy_pages(struct db *source, const char *path, struct error *error)
{
    /* The copy needs no journal, since it gets its name only once it is complete. */
    sqlite3 *copy;
    sqlite3_backup *backup = NULL;
    if (sqlite3_open(path, &copy) == SQLITE_OK &&
        sqlite3_exec(copy, "PRAGMA journal_mode = OFF", NULL, NULL, NULL) == SQLITE_OK)
        backup = sqlite3_backup_init(copy, "main", source->sqlite, "main");
    bool ok = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    ok = sqlite3_backup_finish(backup) == SQLITE_OK && ok;

    /* What tags had counted is dated by a clock that may since have been corrected, so a restored copy must
     * not take the time from it. This fails, harmlessly, on a schema from before there was any. */
    if (ok)
        sqlite3_exec(copy,
                     "DELETE FROM clock_proof; UPDATE sends SET switch_at = NULL WHERE switch_at IS NOT NULL;"
                     " UPDATE tag_reports SET boot_id = 0, uptime_s = 0, uptime_at = 0",
                     NULL, NULL, NULL);

    /* The copied header says that the file has a write-ahead log. Undo that, so the backup is one file. */
    ok = ok && sqlite3_exec(copy, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL) == SQLITE_OK;
    if (!ok)
        connection_explain(copy, error);
    sqlite3_close(copy);
    return ok;
}

static bool copy_whole(struct db *source, const char *file, struct error *error)
{
    char *partial = xasprintf("%s.partial-XXXXXX", file);
    int descriptor = mkostemp(partial, O_CLOEXEC);
    bool ok = descriptor >= 0 || FAIL_ERRNO(error, "cannot write %s", file);
    if (ok) {
        close(descriptor);
        ok = copy_pages(source, partial, error) && file_move_durably(partial, file, error);
        if (!ok)
            unlink(partial);
    }
    free(partial);
    return ok;
}

static struct db *open_existing(const char *path, struct error *error)
{
    if (access(path, R_OK) != 0) {
        error_set_errno(error, "cannot read %s", path);
        return NULL;
    }
    struct db *db = connection_open(path, false, error);
    if (!db)
        error_prefix(error, "%s: ", path);
    return db;
}

static bool check_distinct(const char *database, const char *file, struct error *error)
{
    struct stat a, b;
    bool same =
        stat(database, &a) == 0 && stat(file, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
    return !same || FAIL(error, ERROR_INVALID, "%s is the database itself", file);
}

bool storage_backup(const char *database, const char *file, struct error *error)
{
    struct db *source = check_distinct(database, file, error) ? open_existing(database, error) : NULL;
    if (!source)
        return false;
    bool ok = copy_whole(source, file, error);
    connection_close(source);
    return ok;
}

static bool check_integrity(struct db *db, void *unused, struct error *error)
{
    (void)unused;
    if (db_number(db, "PRAGMA user_version") == 0)
        return FAIL(error, ERROR_INVALID, "this is not an Inkrail database");
    struct row *row = db_one(db, "PRAGMA integrity_check(1)");
    return !row || strcmp(row_text(row, 0), "ok") == 0 ||
           FAIL(error, ERROR_INVALID, "the backup is damaged: %s", row_text(row, 0));
}

/* Renames the database with its write-ahead log. Left behind, the log would be applied to the restored
 * file. */
static bool set_aside(const char *database, struct error *error)
{
    static const char *const suffixes[] = {"-shm", "-wal", ""};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(suffixes); i++) {
        char *from = xasprintf("%s%s", database, suffixes[i]);
        char *to = xasprintf("%s.before-restore%s", database, suffixes[i]);
        unlink(to);
        ok = rename(from, to) == 0 || errno == ENOENT || FAIL_ERRNO(error, "cannot move %s", from);
        free(from);
        free(to);
    }
    return ok;
}

bool storage_restore(const char *database, const char *file, struct error *error)
{
    struct db *backup = check_distinct(database, file, error) ? open_existing(file, error) : NULL;
    if (!backup)
        return false;
    char *restored = xasprintf("%s.restored", database);
    bool ok =
        (connection_check_schema(backup, error) && connection_run(backup, check_integrity, NULL, error)) ||
        FAIL_WITHIN(error, "%s: ", file);
    ok = ok && copy_whole(backup, restored, error);
    connection_close(backup);
    ok = ok && set_aside(database, error) && file_move_durably(restored, database, error);
    free(restored);
    return ok;
}

struct comparison {
    struct db *backup;
    struct db *current;
    json_t *missing;
};

/* Either file may be of any release, so this reads only columns that all have. */
static bool find_missing_tags(struct db *current, void *context, struct error *error)
{
    const struct comparison *comparison = context;
    (void)error;
    for (struct row *row = db_query(current, "SELECT id, sku FROM tags ORDER BY id"); db_next(row);)
        if (!db_one(comparison->backup, "SELECT 1 FROM tags WHERE id = ?", db_int(row_int(row, 0))))
            json_array_append_new(comparison->missing,
                                  json_pack("{so ss?}", "id", device_id_json((uint64_t)row_int(row, 0)),
                                            "sku", row_text(row, 1)));
    return true;
}

static bool compare_with_backup(struct db *backup, void *context, struct error *error)
{
    const struct comparison *comparison = context;
    (void)backup;
    return connection_run(comparison->current, find_missing_tags, context, error);
}

json_t *storage_tags_not_in_backup(const char *database, const char *file)
{
    struct error error;
    struct comparison comparison = {open_existing(file, &error), open_existing(database, &error),
                                    json_array()};
    bool ok = comparison.backup && comparison.current &&
              connection_run(comparison.backup, compare_with_backup, &comparison, &error);
    if (comparison.backup)
        connection_close(comparison.backup);
    if (comparison.current)
        connection_close(comparison.current);
    if (ok)
        return comparison.missing;
    json_decref(comparison.missing);
    return NULL;
}
