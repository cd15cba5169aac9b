#include "server/base/buffer.h"
#include "server/storage/db.h"
#include "tests/unit/support/test.h"

#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

static char folder[32];
static char *path;
static uv_loop_t loop;
static struct events events;
static struct storage *storage;
static struct buffer callback_log; /* The callbacks and events so far, in order. */
static uv_sem_t gate;
static atomic_bool clock_is_stopped;

/* The linker sends storage's calls of uv_hrtime() here: see CMakeLists.txt. */
uint64_t __real_uv_hrtime(void);
uint64_t __wrap_uv_hrtime(void);
uint64_t __wrap_uv_hrtime(void)
{
    return clock_is_stopped ? 0 : __real_uv_hrtime();
}

static void log_event(void *context, const char *type, const json_t *data)
{
    (void)context, (void)data;
    buffer_printf(&callback_log, "(%s) ", type);
}

static void log_commit(void *context)
{
    (void)context;
    buffer_add_text(&callback_log, "commit ");
}

static void log_outcome(void *name, const struct error *error)
{
    buffer_printf(&callback_log, "%s%s ", (const char *)name, error ? "-failed" : "");
}

static bool run_sql(struct db *db, void *sql, struct error *error)
{
    (void)error;
    db_run(db, sql);
    return true;
}

static int open_storage(void **state)
{
    (void)state;
    static struct event_listener listener = {.notify = log_event};
    snprintf(folder, sizeof folder, "/tmp/inkrail-test-XXXXXX");
    path = xasprintf("%s/test.db", mkdtemp(folder));
    uv_loop_init(&loop);
    uv_sem_init(&gate, 0);
    events = (struct events){0};
    events_subscribe(&events, &listener);
    storage = storage_open(&loop, path, &events, NULL);
    assert_true(storage_write_now(storage, run_sql,
                                  "CREATE TABLE notes (name TEXT PRIMARY KEY,"
                                  " parent TEXT REFERENCES notes DEFERRABLE INITIALLY DEFERRED)",
                                  NULL));
    uv_run(&loop, UV_RUN_DEFAULT);
    return 0;
}

static int close_storage(void **state)
{
    (void)state;
    storage_close(storage);
    uv_run(&loop, UV_RUN_DEFAULT);
    unlink(path);
    free(path);
    buffer_free(&callback_log);
    return uv_loop_close(&loop) || rmdir(folder);
}

/* The note's name says how its job ends. */
static bool add_note(struct db *db, void *name, struct error *error)
{
    db_run(db, "INSERT INTO notes (name, parent) VALUES (?1, iif(?1 = 'orphan', 'nobody', NULL))",
           db_text(name));
    storage_emit(db, name, json_object());
    if (strcmp(name, "clashing") == 0)
        db_run(db, "INSERT INTO notes (name) VALUES ('clashing')");
    if (strcmp(name, "fatal") == 0)
        db_run(db, "INSERT OR ROLLBACK INTO notes (name) VALUES ('fatal')");
    return strcmp(name, "refusing") != 0 || FAIL(error, ERROR_INVALID, "refused");
}

static void write_note(const char *name)
{
    storage_write(storage, add_note, log_outcome, (void *)name);
}

static bool list_notes(struct db *db, void *names, struct error *error)
{
    (void)error;
    buffer_add_text(names, "");
    for (struct row *row = db_query(db, "SELECT name FROM notes ORDER BY rowid"); db_next(row);)
        buffer_printf(names, "%s ", row_text(row, 0));
    return true;
}

static void assert_notes(const char *expected)
{
    struct buffer names = {0};
    assert_true(storage_read_now(storage, list_notes, &names, NULL));
    assert_string_equal(names.data, expected);
    buffer_free(&names);
}

static bool add_note_and_wait(struct db *db, void *entered, struct error *error)
{
    db_run(db, "INSERT INTO notes (name) VALUES ('slow')");
    uv_sem_post(entered);
    uv_sem_wait(&gate);
    (void)error;
    return true;
}

/* Keeps the writer inside a job until the gate opens, so that later jobs wait together. */
static void hold_writer(void)
{
    uv_sem_t entered;
    uv_sem_init(&entered, 0);
    storage_write(storage, add_note_and_wait, NULL, &entered);
    uv_sem_wait(&entered);
}

static void release_writer(void)
{
    uv_sem_post(&gate);
    uv_run(&loop, UV_RUN_DEFAULT);
}

static void test_a_failed_job_is_undone_alone_and_silently(void **state)
{
    (void)state;
    write_note("refusing");
    uv_run(&loop, UV_RUN_DEFAULT);
    hold_writer();
    static const char *const names[] = {"a", "refusing", "b", "clashing", "c"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        write_note(names[i]);
    assert_notes("");
    release_writer();
    assert_string_equal(callback_log.data,
                        "refusing-failed a (a) refusing-failed b (b) clashing-failed c (c) ");
    assert_notes("slow a b c ");
}

/* A commit takes jobs only for a limited time, so stop the clock, or a slow machine would need more. */
static void test_waiting_jobs_share_commits(void **state)
{
    (void)state;
    uint64_t before = storage_counts(storage).commits;
    clock_is_stopped = true;
    hold_writer();
    for (int i = 0; i < 500; i++)
        storage_write(storage, run_sql, NULL, "INSERT INTO notes (name) VALUES (hex(randomblob(16)))");
    release_writer();
    clock_is_stopped = false;
    assert_int_equal(storage_counts(storage).commits, before + 1);
}

static void test_an_observer_is_called_before_the_commits_callbacks(void **state)
{
    (void)state;
    storage_observe(storage, log_commit, NULL);
    write_note("a");
    uv_run(&loop, UV_RUN_DEFAULT);
    write_note("refusing");
    uv_run(&loop, UV_RUN_DEFAULT);
    assert_string_equal(callback_log.data, "commit a (a) refusing-failed ");
}

static bool find_note(struct db *db, void *name, struct error *error)
{
    (void)error;
    return db_number(db, "SELECT count(*) FROM notes WHERE name = ?", db_text(name));
}

static void check_outcome(void *name, const struct error *error)
{
    assert_int_equal(storage_read_now(storage, find_note, name, NULL), !error);
    buffer_add_byte(&callback_log, error ? '-' : '+');
    free(name);
}

/* An "orphan" makes its commit fail, and a "fatal" note rolls back the whole transaction. */
static void test_a_job_is_acknowledged_exactly_when_it_was_stored(void **state)
{
    (void)state;
    static const char *const troubles[] = {"orphan", "fatal", "refusing", "clashing"};
    uint64_t seed = 4;
    for (int i = 0; i < 600; i++) {
        size_t trouble = test_random_below(&seed, 40);
        storage_write(storage, add_note, check_outcome,
                      trouble < COUNT_OF(troubles) ? xstrdup(troubles[trouble]) : xasprintf("%d", i));
        if (i % 10 == 9)
            uv_run(&loop, UV_RUN_DEFAULT);
    }
    assert_true(strchr(callback_log.data, '+') && strchr(callback_log.data, '-'));
}

static void test_an_extra_job_and_its_change_commit_together(void **state)
{
    (void)state;
    storage_write_as(storage, &(struct author){"", add_note, .extra_context = "a"}, add_note, NULL,
                     "refusing");
    storage_write_as(storage, &(struct author){"", add_note, .extra_context = "refusing"}, add_note, NULL,
                     "b");
    storage_write_as(storage, &(struct author){"", add_note, .extra_context = "c"}, add_note, NULL, "d");
    uv_run(&loop, UV_RUN_DEFAULT);
    assert_notes("d c ");
}

static bool read_one_row(struct db *db, void *json, struct error *error)
{
    (void)error;
    *(json_t **)json =
        row_json(db_one(db,
                        "SELECT name, ? AS \"at:instant\", 1 AS \"on:bool\", '[2]' AS \"list:json\","
                        " ? AS \"key:hex\", ? AS none FROM notes",
                        db_int(1500), db_blob("\x0A\xFF", 2), db_text(NULL)));
    return true;
}

static void test_a_query_left_open_holds_no_old_read_transaction(void **state)
{
    (void)state;
    assert_true(storage_write_now(storage, add_note, "a", NULL));
    json_t *row;
    assert_true(storage_read_now(storage, read_one_row, &row, NULL));
    char *text = json_dumps(row, JSON_COMPACT);
    assert_string_equal(text, "{\"name\":\"a\",\"at\":\"1970-01-01T00:00:01.500Z\",\"on\":true,\"list\":[2],"
                              "\"key\":\"0aff\",\"none\":null}");
    free(text);
    json_decref(row);
    assert_true(storage_write_now(storage, add_note, "b", NULL));
    assert_notes("a b ");
}

static void test_wrong_sql_fails_its_job(void **state)
{
    (void)state;
    struct error error;
    assert_false(storage_read_now(storage, run_sql, "DELETE FROM notes", &error));
    assert_non_null(strstr(error.message, "readonly"));
    assert_false(storage_write_now(storage, run_sql, "DELETE FROM notes WHERE name = ?", &error));
    assert_non_null(strstr(error.message, "the values do not fit"));
    assert_false(storage_write_now(storage, run_sql, "DELETE FROM nowhere", &error));
    assert_string_equal(error.message, "database: no such table: nowhere");
}

static bool check_durability(struct db *db, void *unused, struct error *error)
{
    (void)unused, (void)error;
    return db_number(db, "PRAGMA synchronous") == 2 &&
           strcmp(row_text(db_one(db, "PRAGMA journal_mode"), 0), "wal") == 0;
}

static void test_each_commit_is_flushed(void **state)
{
    (void)state;
    assert_true(storage_write_now(storage, check_durability, NULL, NULL));
}

/* Every job but a commit's first runs in a savepoint, which journals each page that the job rewrites. */
static bool rewrite_in_savepoint(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    db_run(db, "WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 4000)"
               " INSERT INTO notes (name) SELECT printf('%0900d', i) FROM n");
    db_run(db, "SAVEPOINT large");
    db_run(db, "UPDATE notes SET name = 'x' || name");
    db_run(db, "RELEASE large");
    return true;
}

static void test_a_job_may_rewrite_megabytes_in_a_shared_commit(void **state)
{
    (void)state;
    assert_true(storage_write_now(storage, rewrite_in_savepoint, NULL, NULL));
}

#define STORAGE_TEST(test) cmocka_unit_test_setup_teardown(test, open_storage, close_storage)

int main(void)
{
    const struct CMUnitTest tests[] = {
        STORAGE_TEST(test_a_failed_job_is_undone_alone_and_silently),
        STORAGE_TEST(test_waiting_jobs_share_commits),
        STORAGE_TEST(test_an_observer_is_called_before_the_commits_callbacks),
        STORAGE_TEST(test_a_job_is_acknowledged_exactly_when_it_was_stored),
        STORAGE_TEST(test_an_extra_job_and_its_change_commit_together),
        STORAGE_TEST(test_a_query_left_open_holds_no_old_read_transaction),
        STORAGE_TEST(test_wrong_sql_fails_its_job),
        STORAGE_TEST(test_each_commit_is_flushed),
        STORAGE_TEST(test_a_job_may_rewrite_megabytes_in_a_shared_commit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
