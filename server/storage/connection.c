#include "server/storage/connection.h"

#include "server/base/hex.h"
#include "server/base/instant.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

struct row {
    struct db *db;
    sqlite3_stmt *statement;
    bool has_more; /* Stepping a finished statement would run it again. */
    bool is_open;
    struct row *next_open;
};

/* The empty result that every query gives once the job has failed. */
static struct row no_rows;

bool connection_explain(sqlite3 *sqlite, struct error *error)
{
    int code = sqlite3_errcode(sqlite) & 0xFF;
    int cause = code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(sqlite) : 0;
    if (code == SQLITE_IOERR && !cause)
        cause = errno; /* SQLite does not record it for a failed COMMIT. */
    if (code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
        return FAIL(error, ERROR_DISK_FULL, "the disk is full, so nothing was changed");
    if (code == SQLITE_BUSY)
        return FAIL(error, ERROR_UNAVAILABLE, "the database is locked by another program");
    return FAIL(error, ERROR_INTERNAL, "database: %s%s%s", sqlite3_errmsg(sqlite), cause ? ": " : "",
                cause ? strerror(cause) : "");
}

static void configure_sqlite(void)
{
    /* Counting memory takes a global lock, which would make readers wait for the writer. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    /* Keep a savepoint's journal in memory as long as possible, since once it moves to a file it stays there
     * for the whole transaction. The move is one write, and SQLite reports a write of 128 KiB or more as a
     * full disk, so stay just under that. */
    sqlite3_config(SQLITE_CONFIG_STMTJRNL_SPILL, 124 << 10);
}

/* Takes the place of SQLite's own hook, which would copy the log back before the commit returns. */
static int on_commit(void *context, sqlite3 *sqlite, const char *name, int log_pages)
{
    (void)sqlite;
    (void)name;
    ((struct db *)context)->log_pages = log_pages;
    return SQLITE_OK;
}

void connection_copy_log_back(struct db *db)
{
    enum {
        LOG_PAGES = 4000
    }; /* 16 MB, four times SQLite's default, so that fewer pages are copied twice. */
    if (db->log_pages >= LOG_PAGES)
        sqlite3_wal_checkpoint(db->sqlite, NULL); /* If it fails, the next commit leads here again. */
    db->log_pages = 0;
}

struct db *connection_open(const char *path, bool writes, struct error *error)
{
    static uv_once_t once = UV_ONCE_INIT;
    uv_once(&once, configure_sqlite);

    /* Cache sizes are in KiB. The writer cuts the log back to 32 MiB after a large import. The busy timeout
     * below is for another process, such as a command, that holds the write lock. */
    const char *pragmas = writes ? "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                                   "PRAGMA cache_size = -24000; PRAGMA journal_size_limit = 33554432"
                                 : "PRAGMA query_only = ON; PRAGMA cache_size = -4000";
    struct db *db = xcalloc(1, sizeof *db);
    if (sqlite3_open_v2(path, &db->sqlite, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL) == SQLITE_OK &&
        sqlite3_busy_timeout(db->sqlite, 30000) == SQLITE_OK &&
        sqlite3_exec(db->sqlite, pragmas, NULL, NULL, NULL) == SQLITE_OK) {
        sqlite3_wal_hook(db->sqlite, on_commit, db);
        return db;
    }
    connection_explain(db->sqlite, error);
    connection_close(db);
    return NULL;
}

static void free_row(void *pointer)
{
    struct row *row = pointer;
    sqlite3_finalize(row->statement);
    free(row);
}

void connection_close(struct db *db)
{
    map_free(&db->statements, free_row);
    sqlite3_close(db->sqlite);
    free(db);
}

static bool finish(struct db *db, bool ok, struct error *error)
{
    for (struct row *row = db->open_rows; row; row = row->next_open) {
        if (sqlite3_reset(row->statement) != SQLITE_OK && !db_failed(db))
            connection_explain(db->sqlite, &db->failure);
        sqlite3_clear_bindings(row->statement);
        row->is_open = false;
    }
    db->open_rows = NULL;
    if (!db_failed(db))
        return ok;
    error_set(error, db->failure.kind, "%s", db->failure.message);
    db->failure.kind = ERROR_NONE;
    return false;
}

bool connection_run(struct db *db, storage_job job, void *context, struct error *error)
{
    return finish(db, job(db, context, error), error);
}

bool connection_step(struct db *db, const char *sql, struct error *error)
{
    db_run(db, sql);
    return finish(db, true, error);
}

bool db_failed(const struct db *db)
{
    return db->failure.kind != ERROR_NONE;
}

struct db_value db_null(void)
{
    return (struct db_value){.type = DB_NULL};
}

struct db_value db_int(int64_t number)
{
    return (struct db_value){.type = DB_INT, .number = number};
}

struct db_value db_int_if(bool present, int64_t number)
{
    return present ? db_int(number) : db_null();
}

struct db_value db_text(const char *text)
{
    return text ? db_text_sized(text, strlen(text)) : db_null();
}

struct db_value db_text_sized(const char *text, size_t size)
{
    return (struct db_value){DB_TEXT, (int64_t)size, text};
}

struct db_value db_blob(const void *data, size_t size)
{
    return (struct db_value){DB_BLOB, (int64_t)size, data};
}

static struct row *prepare(struct db *db, const char *sql)
{
    struct row *row = map_get(&db->statements, &sql, sizeof sql);
    if (row)
        return row;
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v3(db->sqlite, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, NULL) != SQLITE_OK) {
        connection_explain(db->sqlite, &db->failure);
        return NULL;
    }
    row = xcalloc(1, sizeof *row);
    *row = (struct row){.db = db, .statement = statement};
    map_put(&db->statements, &sql, sizeof sql, row);
    return row;
}

static int bind_value(sqlite3_stmt *statement, int position, const struct db_value *value,
                      sqlite3_destructor_type lifetime)
{
    switch (value->type) {
    case DB_INT:
        return sqlite3_bind_int64(statement, position, value->number);
    case DB_TEXT:
        return sqlite3_bind_text64(statement, position, value->data, value->number, lifetime, SQLITE_UTF8);
    case DB_BLOB:
        return sqlite3_bind_blob64(statement, position, value->data, value->number, lifetime);
    default:
        return sqlite3_bind_null(statement, position);
    }
}

static struct row *start(struct db *db, const char *sql, const struct db_value values[],
                         sqlite3_destructor_type lifetime)
{
    struct row *row = db_failed(db) ? NULL : prepare(db, sql);
    if (!row)
        return &no_rows;
    if (row->is_open) {
        sqlite3_reset(row->statement);
    } else {
        assert(strcmp(sqlite3_sql(row->statement), sql) == 0); /* Or it was no literal. */
        row->is_open = true;
        row->next_open = db->open_rows;
        db->open_rows = row;
    }
    int count = 0;
    while (values[count].type != DB_END &&
           bind_value(row->statement, count + 1, &values[count], lifetime) == SQLITE_OK)
        count++;
    row->has_more = values[count].type == DB_END && count == sqlite3_bind_parameter_count(row->statement);
    if (!row->has_more)
        error_set(&db->failure, ERROR_INTERNAL, "database: the values do not fit the statement %s", sql);
    return row;
}

bool db_next(struct row *row)
{
    if (!row->has_more || db_failed(row->db))
        return false;
    int status = sqlite3_step(row->statement);
    row->has_more = status == SQLITE_ROW;
    if (status != SQLITE_ROW && status != SQLITE_DONE)
        connection_explain(row->db->sqlite, &row->db->failure);
    return row->has_more;
}

int64_t db_run_values(struct db *db, const char *sql, const struct db_value values[])
{
    struct row *row = start(db, sql, values, SQLITE_STATIC);
    while (db_next(row))
        continue;
    return db_failed(db) ? 0 : sqlite3_changes64(db->sqlite);
}

struct row *db_query_values(struct db *db, const char *sql, const struct db_value values[])
{
    return start(db, sql, values, SQLITE_TRANSIENT);
}

struct row *db_one_values(struct db *db, const char *sql, const struct db_value values[])
{
    struct row *row = db_query_values(db, sql, values);
    return db_next(row) ? row : NULL;
}

int64_t db_number_values(struct db *db, const char *sql, const struct db_value values[])
{
    struct row *row = start(db, sql, values, SQLITE_STATIC);
    if (!db_next(row))
        return 0;
    int64_t number = row_int(row, 0);
    if (sqlite3_reset(row->statement) != SQLITE_OK)
        connection_explain(db->sqlite, &db->failure);
    return number;
}

int64_t db_last_id(struct db *db)
{
    return sqlite3_last_insert_rowid(db->sqlite);
}

bool row_is_null(struct row *row, int column)
{
    return sqlite3_column_type(row->statement, column) == SQLITE_NULL;
}

int64_t row_int(struct row *row, int column)
{
    return sqlite3_column_int64(row->statement, column);
}

const char *row_text(struct row *row, int column)
{
    return (const char *)sqlite3_column_text(row->statement, column);
}

const void *row_blob(struct row *row, int column, size_t *size)
{
    const void *data = sqlite3_column_blob(row->statement, column);
    *size = sqlite3_column_bytes(row->statement, column);
    return data;
}

bool row_copy(struct row *row, int column, void *data, size_t size)
{
    size_t found;
    const void *blob = row_blob(row, column, &found);
    if (!blob || found != size)
        return false;
    memcpy(data, blob, size);
    return true;
}

static json_t *hex_json(struct row *row, int column)
{
    size_t size;
    const void *blob = row_blob(row, column, &size);
    char *text = hex_encode(xmalloc(2 * size + 1), blob, size);
    json_t *json = json_string(text);
    free(text);
    return json;
}

static json_t *column_json(struct row *row, int column, const char *type)
{
    int stored = sqlite3_column_type(row->statement, column);
    if (stored == SQLITE_NULL)
        return json_null();
    if (strcmp(type, ":instant") == 0)
        return instant_json(row_int(row, column));
    if (strcmp(type, ":bool") == 0)
        return json_boolean(row_int(row, column));
    if (strcmp(type, ":json") == 0)
        return json_loads(row_text(row, column), JSON_DECODE_ANY, NULL);
    if (strcmp(type, ":hex") == 0)
        return hex_json(row, column);
    if (stored == SQLITE_INTEGER)
        return json_integer(row_int(row, column));
    if (stored == SQLITE_FLOAT)
        return json_real(sqlite3_column_double(row->statement, column));
    return json_string(row_text(row, column));
}

json_t *row_json(struct row *row)
{
    json_t *object = json_object();
    for (int i = 0; i < sqlite3_column_count(row->statement); i++) {
        const char *name = sqlite3_column_name(row->statement, i);
        size_t length = strcspn(name, ":");
        json_object_setn_new(object, name, length, column_json(row, i, name + length));
    }
    return object;
}

json_t *rows_texts(struct row *rows)
{
    json_t *texts = json_array();
    while (db_next(rows))
        json_array_append_new(texts, json_string(row_text(rows, 0)));
    return texts;
}

json_t *rows_json(struct row *rows)
{
    json_t *array = json_array();
    while (db_next(rows))
        json_array_append_new(array, row_json(rows));
    return array;
}
