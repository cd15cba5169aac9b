/* The writer's thread, the readers' threads, and the way back to the loop. */
#include "server/storage/storage.h"

#include "server/base/log.h"
#include "server/storage/audit.h"
#include "server/storage/connection.h"

#include <fcntl.h>
#include <unistd.h>

enum {
    READER_THREADS = 4, /* So that one slow read does not hold up the others. */
    MAX_OBSERVERS = 8,  /* Services register at start-up; one too many aborts. */
    /* A commit takes no further jobs after this long, so that the first ones get their answers. */
    BATCH_NS = 20000000,
    RECHECK_NS = 1000000000, /* From one test write to the next, while they fail. */
    /* About what a change of price writes. With less, a test write could pass where no real one does. */
    TEST_WRITE_BYTES = 64 << 10,
};

struct task {
    storage_job job;
    storage_done done;
    void *context;
    struct author author;
    struct error *failure; /* Allocated only when there is one. */
    json_t *emitted;       /* Its events, to publish once it is committed. */
    json_t *audited;       /* Its entries in the audit trail, to log then. */
    bool opens_commit;     /* The first of those that a commit has just made durable. */
    uv_sem_t *waiter;      /* Set by storage_write_now(), as is waiter_error. */
    struct error *waiter_error;
    struct task *next;
};

struct queue {
    struct task *first, *last;
    size_t count;
};

struct storage {
    char *path;
    struct events *events;
    struct db *writer;
    uv_thread_t threads[1 + READER_THREADS];

    /* Used only on the loop. */
    uv_async_t wake_up;
    size_t unfinished;
    struct storage_counts counts;
    struct {
        void (*committed)(void *context);
        void *context;
    } observers[MAX_OBSERVERS];
    size_t observer_count;

    uv_mutex_t lock; /* Guards all that follows. */
    uv_cond_t writes_wait, reads_wait;
    struct queue writes, reads, finished;
    struct db *idle_readers;
    struct error
        write_failure; /* Of the last test write. Only the writer changes it, and so reads it freely. */
    bool closing;
};

static void push(struct queue *queue, struct task *task)
{
    task->next = NULL;
    *(queue->first ? &queue->last->next : &queue->first) = task;
    queue->last = task;
    queue->count++;
}

static struct task *pop(struct queue *queue)
{
    struct task *task = queue->first;
    if (task) {
        queue->first = task->next;
        queue->count--;
    }
    return task;
}

/* Waits for a task. Returns NULL only after storage_close(). */
static struct task *wait_for_task(struct storage *storage, struct queue *queue, uv_cond_t *condition)
{
    uv_mutex_lock(&storage->lock);
    while (!queue->first && !storage->closing)
        uv_cond_wait(condition, &storage->lock);
    struct task *task = pop(queue);
    uv_mutex_unlock(&storage->lock);
    return task;
}

static void mark_failed(struct task *task, const struct error *error)
{
    if (!task->failure)
        task->failure = xmemdup(error, sizeof *error);
}

/* Passes finished tasks to the loop, which calls their `done`. */
static void hand_back(struct storage *storage, struct queue *tasks)
{
    uv_mutex_lock(&storage->lock);
    for (struct task *task; (task = pop(tasks));) {
        if (task->waiter) {
            if (task->failure)
                *task->waiter_error = *task->failure;
            uv_sem_post(task->waiter);
        }
        push(&storage->finished, task);
    }
    uv_mutex_unlock(&storage->lock);
    uv_async_send(&storage->wake_up);
}

static bool run_write_jobs(struct db *db, void *context, struct error *error)
{
    struct task *task = context;
    /* For a job that returns false without setting an error. */
    error_set(error, ERROR_INTERNAL, "the change failed");
    return task->job(db, task->context, error) &&
           (!task->author.extra_job || task->author.extra_job(db, task->author.extra_context, error));
}

static bool in_transaction(const struct db *db)
{
    return !sqlite3_get_autocommit(db->sqlite);
}

/* A transaction's first job needs no savepoint, which spares a large import from journalling every page. */
static void run_write(struct db *db, struct task *task, bool is_first)
{
    struct error error;
    db->author = task->author;
    bool began = connection_step(db, is_first ? "BEGIN IMMEDIATE" : "SAVEPOINT job", &error);
    bool ok = began && connection_run(db, run_write_jobs, task, &error) &&
              (is_first || connection_step(db, "RELEASE job", &error));
    task->emitted = db->emitted;
    task->audited = db->audited;
    db->emitted = db->audited = NULL;
    if (ok)
        return;
    mark_failed(task, &error);
    bool undone = !is_first && began && connection_step(db, "ROLLBACK TO job", NULL) &&
                  connection_step(db, "RELEASE job", NULL);
    if (!undone && in_transaction(db))
        connection_step(db, "ROLLBACK", NULL);
}

bool storage_attempt(struct db *db, storage_job job, void *context, struct error *error)
{
    if (!connection_step(db, "SAVEPOINT attempt", error))
        return false;
    bool ok = connection_run(db, job, context, error);
    return (ok || connection_step(db, "ROLLBACK TO attempt", error)) &&
           connection_step(db, "RELEASE attempt", error) && ok;
}

static void commit(struct storage *storage, struct queue *batch)
{
    struct db *db = storage->writer;
    struct error error;
    if (!in_transaction(db)) {
        error = *batch->last->failure; /* The last job's failure rolled back the whole transaction. */
    } else if (connection_step(db, "COMMIT", &error)) {
        batch->first->opens_commit = true;
        return;
    } else if (in_transaction(db)) {
        connection_step(db, "ROLLBACK", NULL);
    }
    for (struct task *task = batch->first; task; task = task->next)
        mark_failed(task, &error);
}

static struct task *wait_for_write_until(struct storage *storage, uint64_t deadline)
{
    uv_mutex_lock(&storage->lock);
    for (uint64_t now; !storage->writes.first && (now = uv_hrtime()) < deadline;)
        uv_cond_timedwait(&storage->writes_wait, &storage->lock, deadline - now);
    struct task *task = pop(&storage->writes);
    uv_mutex_unlock(&storage->lock);
    return task;
}

static bool write_filler(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    db_run(db, "REPLACE INTO write_check VALUES (1, randomblob(?))", db_int(TEST_WRITE_BYTES));
    return true;
}

/* A job can fail for reasons of its own, such as its size, and one that changes nothing succeeds even on a
 * full disk. So only a test write tells whether the database can be written. */
static void test_writing(struct storage *storage)
{
    struct task task = {.job = write_filler};
    run_write(storage->writer, &task, true);
    commit(storage, &(struct queue){&task, &task, 1});
    if (task.failure && !storage->write_failure.kind)
        log_error("the database cannot be written", "cause=%s", task.failure->message);
    else if (!task.failure && storage->write_failure.kind)
        log_info("the database can be written again", NULL);
    uv_mutex_lock(&storage->lock);
    storage->write_failure = task.failure ? *task.failure : (struct error){0};
    uv_mutex_unlock(&storage->lock);
    free(task.failure);
}

/* Whether what became of the batch is at odds with the last test write. */
static bool calls_for_test(const struct storage *storage, const struct queue *batch)
{
    if (storage->write_failure.kind)
        return batch->first->opens_commit;
    for (const struct task *task = batch->first; task; task = task->next)
        if (task->failure && task->failure->kind >= ERROR_INTERNAL)
            return true;
    return false;
}

/* Returns NULL only after storage_close(). */
static struct task *wait_for_write(struct storage *storage)
{
    while (storage->write_failure.kind) {
        uv_mutex_lock(&storage->lock);
        if (!storage->writes.first && !storage->closing)
            uv_cond_timedwait(&storage->writes_wait, &storage->lock, RECHECK_NS);
        bool is_idle = !storage->writes.first && !storage->closing;
        uv_mutex_unlock(&storage->lock);
        if (!is_idle)
            break;
        test_writing(storage);
    }
    return wait_for_task(storage, &storage->writes, &storage->writes_wait);
}

/* The writer's thread. Jobs share a commit, since each commit costs a disk flush.
 *
 * Clients that were just answered tend to write again at once. Committing without them would split the
 * clients into two groups that take turns, each waiting for two flushes. So a commit waits for as many jobs
 * as the last one had or left queued, but at most half as long as that one took. A lone client never
 * waits. */
static void run_writer(void *argument)
{
    struct storage *storage = argument;
    size_t expected = 0;
    uint64_t max_wait_ns = 0;
    for (struct task *task; (task = wait_for_write(storage));) {
        struct queue batch = {0};
        uint64_t began = uv_hrtime();
        do {
            run_write(storage->writer, task, !batch.first);
            push(&batch, task);
        } while (in_transaction(storage->writer) && uv_hrtime() < began + BATCH_NS &&
                 (task = wait_for_write_until(storage, batch.count < expected ? began + max_wait_ns : 0)));

        uint64_t flush_began = uv_hrtime();
        commit(storage, &batch);
        max_wait_ns = (uv_hrtime() - flush_began) / 2;
        max_wait_ns = max_wait_ns < BATCH_NS ? max_wait_ns : BATCH_NS;
        uv_mutex_lock(&storage->lock);
        expected = batch.count + storage->writes.count;
        uv_mutex_unlock(&storage->lock);
        if (calls_for_test(storage, &batch))
            test_writing(storage);
        hand_back(storage, &batch);
        connection_copy_log_back(storage->writer);
    }
}

bool storage_read_now(struct storage *storage, storage_job job, void *context, struct error *error)
{
    uv_mutex_lock(&storage->lock);
    struct db *db = storage->idle_readers;
    if (db)
        storage->idle_readers = db->next;
    uv_mutex_unlock(&storage->lock);
    if (!db && !(db = connection_open(storage->path, false, error)))
        return false;

    bool ok = connection_step(db, "BEGIN", error) && connection_run(db, job, context, error);
    if (in_transaction(db))
        connection_step(db, "ROLLBACK", NULL);

    uv_mutex_lock(&storage->lock);
    db->next = storage->idle_readers;
    storage->idle_readers = db;
    uv_mutex_unlock(&storage->lock);
    return ok;
}

static void run_reader(void *argument)
{
    struct storage *storage = argument;
    for (struct task *task; (task = wait_for_task(storage, &storage->reads, &storage->reads_wait));) {
        struct error error = {.kind = ERROR_INTERNAL, .message = "the read failed"};
        if (!storage_read_now(storage, task->job, task->context, &error))
            mark_failed(task, &error);
        struct queue one = {0};
        push(&one, task);
        hand_back(storage, &one);
    }
}

static void publish(struct storage *storage, const json_t *emitted)
{
    for (size_t i = 0; i < json_array_size(emitted); i++) {
        json_t *pair = json_array_get(emitted, i);
        events_publish(storage->events, json_string_value(json_array_get(pair, 0)),
                       json_incref(json_array_get(pair, 1)));
    }
}

static void call_back(struct storage *storage, struct task *task)
{
    if (task->opens_commit) {
        storage->counts.commits++;
        for (size_t i = 0; i < storage->observer_count; i++)
            storage->observers[i].committed(storage->observers[i].context);
    }
    storage->counts.failures += task->failure && task->failure->kind >= ERROR_INTERNAL;
    /* A command has no bus, and no log either. */
    if (!task->failure && storage->events)
        audit_log(task->audited);
    if (task->done)
        task->done(task->context, task->failure);
    else if (task->failure && !task->waiter)
        log_error("write failed", "cause=%s", task->failure->message);
    if (!task->failure && storage->events)
        publish(storage, task->emitted);
    json_decref(task->emitted);
    json_decref(task->audited);
    free(task->failure);
    free(task);
}

static void on_wake_up(uv_async_t *handle)
{
    struct storage *storage = handle->data;
    uv_mutex_lock(&storage->lock);
    struct queue finished = storage->finished;
    storage->finished = (struct queue){0};
    uv_mutex_unlock(&storage->lock);
    for (struct task *task; (task = pop(&finished));) {
        call_back(storage, task);
        if (--storage->unfinished == 0)
            uv_unref((uv_handle_t *)&storage->wake_up);
    }
}

static void submit(struct storage *storage, bool writes, struct task task)
{
    storage->unfinished++;
    storage->counts.writes += writes;
    uv_ref((uv_handle_t *)&storage->wake_up);
    uv_mutex_lock(&storage->lock);
    push(writes ? &storage->writes : &storage->reads, xmemdup(&task, sizeof task));
    uv_mutex_unlock(&storage->lock);
    uv_cond_signal(writes ? &storage->writes_wait : &storage->reads_wait);
}

void storage_write(struct storage *storage, storage_job job, storage_done done, void *context)
{
    submit(storage, true, (struct task){.job = job, .done = done, .context = context});
}

void storage_write_as(struct storage *storage, const struct author *author, storage_job job,
                      storage_done done, void *context)
{
    submit(storage, true, (struct task){.job = job, .done = done, .context = context, .author = *author});
}

void storage_read(struct storage *storage, storage_job job, storage_done done, void *context)
{
    submit(storage, false, (struct task){.job = job, .done = done, .context = context});
}

bool storage_write_now(struct storage *storage, storage_job job, void *context, struct error *error)
{
    return storage_write_now_as(storage, &(struct author){0}, job, context, error);
}

bool storage_write_now_as(struct storage *storage, const struct author *author, storage_job job,
                          void *context, struct error *error)
{
    uv_sem_t committed;
    uv_sem_init(&committed, 0);
    struct error failure = {0};
    submit(storage, true,
           (struct task){.job = job,
                         .context = context,
                         .author = *author,
                         .waiter = &committed,
                         .waiter_error = &failure});
    uv_sem_wait(&committed);
    uv_sem_destroy(&committed);
    if (error && failure.kind != ERROR_NONE)
        *error = failure;
    return failure.kind == ERROR_NONE;
}

void storage_observe(struct storage *storage, void (*committed)(void *context), void *context)
{
    if (storage->observer_count == MAX_OBSERVERS)
        abort();
    storage->observers[storage->observer_count].committed = committed;
    storage->observers[storage->observer_count++].context = context;
}

struct storage_counts storage_counts(const struct storage *storage)
{
    return storage->counts;
}

bool storage_can_write(struct storage *storage, struct error *error)
{
    uv_mutex_lock(&storage->lock);
    *error = storage->write_failure;
    uv_mutex_unlock(&storage->lock);
    return error->kind == ERROR_NONE;
}

const char *storage_path(const struct storage *storage)
{
    return storage->path;
}

static struct db *open_writer(const char *path, struct error *error)
{
    /* The file holds keys, and SQLite would make it readable by all. Its journal copies this mode. */
    int created = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (created >= 0)
        close(created);
    struct db *db = connection_open(path, true, error);
    if (db && connection_migrate(db, error))
        return db;
    if (db)
        connection_close(db);
    error_prefix(error, "%s: ", path);
    return NULL;
}

struct storage *storage_open(uv_loop_t *loop, const char *path, struct events *events, struct error *error)
{
    struct db *writer = open_writer(path, error);
    if (!writer)
        return NULL;
    struct storage *storage = xcalloc(1, sizeof *storage);
    storage->path = xstrdup(path);
    storage->events = events;
    storage->writer = writer;
    uv_mutex_init(&storage->lock);
    uv_cond_init(&storage->writes_wait);
    uv_cond_init(&storage->reads_wait);
    uv_async_init(loop, &storage->wake_up, on_wake_up);
    storage->wake_up.data = storage;
    uv_unref((uv_handle_t *)&storage->wake_up);
    for (size_t i = 0; i < COUNT_OF(storage->threads); i++) {
        if (uv_thread_create(&storage->threads[i], i == 0 ? run_writer : run_reader, storage) != 0)
            abort();
    }
    return storage;
}

static void on_closed(uv_handle_t *handle)
{
    struct storage *storage = handle->data;
    uv_cond_destroy(&storage->writes_wait);
    uv_cond_destroy(&storage->reads_wait);
    uv_mutex_destroy(&storage->lock);
    free(storage->path);
    free(storage);
}

void storage_close(struct storage *storage)
{
    uv_mutex_lock(&storage->lock);
    storage->closing = true;
    uv_mutex_unlock(&storage->lock);
    uv_cond_broadcast(&storage->writes_wait);
    uv_cond_broadcast(&storage->reads_wait);
    for (size_t i = 0; i < COUNT_OF(storage->threads); i++)
        uv_thread_join(&storage->threads[i]);

    /* Only storage_write_now() leaves tasks behind, and those who observed them may be gone. */
    storage->observer_count = 0;
    storage->events = NULL;
    on_wake_up(&storage->wake_up);

    for (struct db *db; (db = storage->idle_readers);) {
        storage->idle_readers = db->next;
        connection_close(db);
    }
    connection_close(storage->writer); /* The last to close folds the journal into the file. */
    uv_close((uv_handle_t *)&storage->wake_up, on_closed);
}
