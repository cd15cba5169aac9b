#include "server/storage/update_ids.h"

#include "server/base/file.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/base/number.h"
#include "server/storage/connection.h"

#include <inttypes.h>
#include <libgen.h>
#include <string.h>

enum {
    RESERVED_IDS = 10000, /* At a time, since that costs a disk flush. */
    MS_PER_SKIPPED_ID = 100,
    MAX_FILE_BYTES = 32,
};

/* Keeps ids within 32 bits for years, even if the clock is sometimes far off. */
#define MAX_SKIPPED_MS (7 * DAY_MS)

static char *path_of_file(struct db *db)
{
    return xasprintf("%s-update-ids", sqlite3_db_filename(db->sqlite, "main"));
}

/* 0 if there is no such file. */
static int64_t read_reserved(struct db *db)
{
    char *path = path_of_file(db);
    struct buffer text = {0};
    int64_t reserved = 0;
    if (file_read(path, MAX_FILE_BYTES, &text, NULL) && text.size > 0)
        number_parse(text.data, 0, INT64_MAX / 2, &reserved);
    buffer_free(&text);
    free(path);
    return reserved;
}

/* A failure must not stop prices, and costs only a guard against restoring the same backup twice. */
static void write_reserved(struct db *db, int64_t reserved)
{
    char *path = path_of_file(db);
    char *text = xasprintf("%" PRId64, reserved);
    char *folder = xstrdup(path);
    struct error error;
    if (file_write(path, text, strlen(text), 0600, &error))
        file_give_to_folder_owner(dirname(folder), path);
    else
        log_warn("cannot reserve update ids", "cause=%s", error.message);
    free(folder);
    free(text);
    free(path);
}

static int64_t first_id_of_run(struct db *db, int64_t last, int64_t now)
{
    int64_t elapsed = now - db_number(db, "SELECT created_at FROM updates ORDER BY id DESC LIMIT 1");
    if (elapsed < 0 || elapsed > MAX_SKIPPED_MS)
        elapsed = elapsed < 0 ? 0 : MAX_SKIPPED_MS;
    int64_t after_gap = last == 0 ? 0 : last + RESERVED_IDS + elapsed / MS_PER_SKIPPED_ID;
    int64_t reserved = read_reserved(db);
    return (after_gap > reserved ? after_gap : reserved) + 1;
}

int64_t storage_next_update_id(struct db *db, int64_t now)
{
    int64_t last = db_number(db, "SELECT seq FROM sqlite_sequence WHERE name = 'updates'");
    if (db->first_update_id == 0) {
        int64_t first = first_id_of_run(db, last, now);
        if (db_failed(db))
            return 0;
        db->first_update_id = first;
    }
    int64_t id = last < db->first_update_id ? db->first_update_id : last + 1;
    if (id > db->reserved_update_id) {
        db->reserved_update_id = id + RESERVED_IDS - 1;
        write_reserved(db, db->reserved_update_id);
    }
    return id;
}
