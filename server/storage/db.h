/* How the files of server/storage/ run SQL, inside a job. The SQL must be a string literal: statements are
 * prepared once for each connection, and found by its address, since hashing the text slowed bulk writes.
 *
 *     db_run(db, "UPDATE tags SET sku = ? WHERE id = ?", db_text(sku), db_int(id));
 *
 *     struct row *row = db_query(db, "SELECT id, sku FROM tags WHERE id > ?", db_int(after));
 *     while (db_next(row))
 *         visit(row_int(row, 0), row_text(row, 1));
 *
 * After one statement fails, the job's later ones do nothing and find no rows, and the job fails with that
 * first cause whatever it returns. So queries need no error checks of their own.
 *
 * For the same reason a statement that runs for each row of a bulk write says OR FAIL. SQLite then keeps no
 * journal to undo it alone.
 *
 * A row, with its texts and blobs, is valid until it is stepped, the same SQL runs again or the job ends. A
 * query need not be read to its end. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

enum {
    PRUNE_BATCH = 2000 /* Rows that one pruning job deletes. It must be short, since other writes wait. */
};

struct row;

struct db_value {
    enum {
        DB_END,
        DB_NULL,
        DB_INT,
        DB_TEXT,
        DB_BLOB
    } type;
    int64_t number; /* Or the size in bytes. */
    const void *data;
};

struct db_value db_null(void);
struct db_value db_int(int64_t number);
struct db_value db_int_if(bool present, int64_t number); /* SQL NULL unless `present`. */
struct db_value db_text(const char *text);               /* NULL gives NULL. */
struct db_value db_text_sized(const char *text, size_t size);
struct db_value db_blob(const void *data, size_t size); /* NULL gives NULL. */

/* (db, sql, values...) -> how many rows it changed. */
#define db_run(db, ...) DB_CALL(db_run_values, db, __VA_ARGS__, {0})

/* (db, sql, values...) -> rows for db_next(). */
#define db_query(db, ...) DB_CALL(db_query_values, db, __VA_ARGS__, {0})

/* (db, sql, values...) -> the first row, or NULL. */
#define db_one(db, ...) DB_CALL(db_one_values, db, __VA_ARGS__, {0})

/* (db, sql, values...) -> the first row's first column; 0 when there is none. */
#define db_number(db, ...) DB_CALL(db_number_values, db, __VA_ARGS__, {0})

bool db_next(struct row *row);

bool row_is_null(struct row *row, int column);
int64_t row_int(struct row *row, int column);
const char *row_text(struct row *row, int column); /* NULL for NULL. */
const void *row_blob(struct row *row, int column, size_t *size);

/* Copies a blob of exactly `size` bytes; false when it has another size. */
bool row_copy(struct row *row, int column, void *data, size_t size);

/* A new object with a field for each column, under the column's name. A name may end in a type, as in
 * `created_at AS "created_at:instant"`; the types are instant, bool, json and hex. */
json_t *row_json(struct row *row);

/* A new array with the row_json() of each row of a query. */
json_t *rows_json(struct row *rows);

/* A new array with the text in the first column of each row. */
json_t *rows_texts(struct row *rows);

int64_t db_last_id(struct db *db);

/* Whether a statement of this job has failed, so that a long job can stop early. */
bool db_failed(const struct db *db);

#define DB_CALL(function, db, sql, ...) function(db, sql, (const struct db_value[]){__VA_ARGS__})
int64_t db_run_values(struct db *db, const char *sql, const struct db_value values[]);
struct row *db_query_values(struct db *db, const char *sql, const struct db_value values[]);
struct row *db_one_values(struct db *db, const char *sql, const struct db_value values[]);
int64_t db_number_values(struct db *db, const char *sql, const struct db_value values[]);
