#include "server/storage/folder_lists.h"

#include "server/base/alloc.h"
#include "server/base/instant.h"
#include "server/storage/db.h"

#include <string.h>

enum {
    MAX_LISTS = 200,     /* Files whose names follow no pattern are a list each. */
    MAX_ARRIVALS = 3000, /* Of one list: over four weeks, at the shortest gap. */
};

#define SHORTEST_GAP (15 * MINUTE_MS)

static const char *const trouble_names[] = {
    [LIST_GOOD] = NULL, [LIST_REFUSED] = "refused", [LIST_SKIPPED] = "skipped"};

#define WHERE_FOUND " FROM folder_lists WHERE (?1 IS NULL OR instr(lower(name), lower(?1)))"

int64_t storage_folder_list_id(struct db *db, const char *key)
{
    return db_number(db, "SELECT id FROM folder_lists WHERE key = ?", db_text(key));
}

int64_t storage_folder_list_used_once(struct db *db, const char *key, int64_t before)
{
    return db_number(db, "SELECT id FROM folder_lists WHERE key = ? AND NOT key_repeats AND last_at < ?",
                     db_text(key), db_int(before));
}

static int64_t add_list(struct db *db, const char *key)
{
    db_run(db,
           "DELETE FROM folder_lists WHERE id IN (SELECT id FROM folder_lists"
           " ORDER BY expected_by IS NULL, trouble IS NULL, last_import DESC LIMIT -1 OFFSET ?)",
           db_int(MAX_LISTS - 1));
    db_run(db,
           "INSERT INTO folder_lists (key, key_repeats, name, last_at, last_import) VALUES (?, 0, '', 0, 0)",
           db_text(key));
    return db_last_id(db);
}

/* Bounded by their number and not by age, so that no clock can delete them. */
static void add_arrival(struct db *db, int64_t list, int64_t at)
{
    int64_t last =
        db_number(db, "SELECT at FROM folder_arrivals WHERE list = ? ORDER BY id DESC", db_int(list));
    if (at >= last && at - last < SHORTEST_GAP)
        return;
    db_run(db, "INSERT INTO folder_arrivals (list, at) VALUES (?, ?)", db_int(list), db_int(at));
    db_run(db,
           "DELETE FROM folder_arrivals WHERE list = ?1"
           " AND id <= (SELECT id FROM folder_arrivals WHERE list = ?1 ORDER BY id DESC LIMIT 1 OFFSET ?2)",
           db_int(list), db_int(MAX_ARRIVALS));
}

int64_t storage_add_list_file(struct db *db, int64_t id, const char *key, const struct list_file *file)
{
    bool is_new = !id;
    if (is_new)
        id = add_list(db, key);
    db_run(db,
           "UPDATE folder_lists SET key_repeats = NOT ?2 AND key = ?3, key = ?3, name = ?4, last_at = ?5,"
           " last_import = ?6, trouble = ?7, cause = ?8, trouble_since = iif(trouble = ?7, trouble_since, ?5)"
           " WHERE id = ?1",
           db_int(id), db_int(is_new), db_text(key), db_text(file->name), db_int(file->at),
           db_int(file->import), db_text(trouble_names[file->trouble]), db_text(file->cause));
    add_arrival(db, id, file->at);
    return id;
}

void storage_clear_list_trouble(struct db *db, const char *key)
{
    db_run(db, "UPDATE folder_lists SET trouble = NULL, cause = NULL WHERE key = ?", db_text(key));
}

int64_t *storage_list_arrivals(struct db *db, int64_t id, int64_t from, int64_t to, size_t *count)
{
    int64_t *arrivals = xcalloc(MAX_ARRIVALS, sizeof *arrivals);
    struct row *row =
        db_query(db, "SELECT at FROM folder_arrivals WHERE list = ? AND at BETWEEN ? AND ? ORDER BY at",
                 db_int(id), db_int(from), db_int(to));
    for (*count = 0; *count < MAX_ARRIVALS && db_next(row);)
        arrivals[(*count)++] = row_int(row, 0);
    return arrivals;
}

void storage_set_list_expected(struct db *db, int64_t id, int64_t expected_by)
{
    db_run(db, "UPDATE folder_lists SET expected_by = nullif(?, 0) WHERE id = ?", db_int(expected_by),
           db_int(id));
}

static enum list_trouble trouble_of(const char *name)
{
    return !name ? LIST_GOOD : strcmp(name, trouble_names[LIST_REFUSED]) == 0 ? LIST_REFUSED : LIST_SKIPPED;
}

void storage_troubled_lists(struct db *db, int64_t expected_before,
                            void (*visit)(void *context, const struct folder_list *list), void *context)
{
    struct row *row =
        db_query(db,
                 "SELECT id, name, last_at, last_import, trouble, cause, trouble_since, expected_by"
                 " FROM folder_lists WHERE trouble IS NOT NULL OR expected_by < ?",
                 db_int(expected_before));
    while (db_next(row)) {
        struct list_file last = {row_text(row, 1), row_int(row, 2), row_int(row, 3),
                                 trouble_of(row_text(row, 4)), row_text(row, 5)};
        visit(context, &(struct folder_list){row_int(row, 0), last, row_int(row, 6), row_int(row, 7)});
    }
}

json_t *storage_folder_lists(struct db *db, int64_t after, const char *q, int limit, int64_t *total)
{
    *total = db_number(db, "SELECT count(*)" WHERE_FOUND, db_text(q));
    return rows_json(db_query(db,
                              "SELECT id, name, last_at AS \"last_at:instant\", last_import, trouble,"
                              " expected_by AS \"expected_by:instant\"" WHERE_FOUND
                              " AND id > ?2 ORDER BY id LIMIT ?3",
                              db_text(q), db_int(after), db_int(limit)));
}

char *storage_delete_folder_list(struct db *db, int64_t id)
{
    struct row *row = db_one(db, "DELETE FROM folder_lists WHERE id = ? RETURNING name", db_int(id));
    return row ? xstrdup(row_text(row, 0)) : NULL;
}
