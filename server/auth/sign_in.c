#include "server/auth/sign_in.h"

#include "server/auth/throttle.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    /* A hash takes about a second, so a longer queue would outlast people's patience. */
    MAX_QUEUED = 16,
    QUEUE_FULL_RETRY_SECONDS = 5,
};

struct password_task {
    uv_work_t work;
    struct sign_in *sign_in;
    struct sign_in_attempt attempt; /* Only `text` is set when hashing a new password. */
    struct password *password;
    sign_in_done done;
    void *context;

    /* Only when verifying. */
    char *client_and_name;
    bool user_exists;
    bool matches;
};

/* Guesses never count against a name alone, or anybody could lock a colleague out. */
struct sign_in {
    uv_loop_t *loop;
    struct storage *storage;
    unsigned rounds;
    struct throttle by_client_and_name;
    struct throttle by_client;
    struct password_task *tasks[MAX_QUEUED]; /* A ring; the first is running. */
    size_t first, count;
};

static void run_in_pool(uv_work_t *handle)
{
    struct password_task *task = handle->data;
    if (task->client_and_name)
        task->matches = password_matches(task->password, task->attempt.text) && task->user_exists;
    else
        password_make(task->password, task->attempt.text, task->password->rounds);
}

static void finish(struct sign_in *sign_in, struct password_task *task)
{
    if (task->client_and_name && !task->matches) {
        /* The name is not logged, since people type their password there by mistake. */
        log_warn("wrong name or password", "client=%s", task->attempt.client);
        task->done(task->context, task->attempt.refusal, 0);
        return;
    }
    if (task->client_and_name) {
        throttle_uncount(&sign_in->by_client_and_name, task->client_and_name);
        throttle_uncount(&sign_in->by_client, task->attempt.client);
    }
    task->done(task->context, NULL, 0);
}

static void on_task_done(uv_work_t *handle, int status)
{
    (void)status;
    struct password_task *task = handle->data;
    struct sign_in *sign_in = task->sign_in;
    sign_in->first = (sign_in->first + 1) % MAX_QUEUED;
    if (--sign_in->count > 0)
        uv_queue_work(sign_in->loop, &sign_in->tasks[sign_in->first]->work, run_in_pool, on_task_done);
    finish(sign_in, task);
    free(task->client_and_name);
    free(task);
}

/* Returns false, having called `done`, when the queue is full. */
static bool enqueue(struct sign_in *sign_in, const struct password_task *task)
{
    if (sign_in->count == MAX_QUEUED) {
        struct error error;
        error_set(&error, ERROR_RATE_LIMITED, "too many people are signing in; try again in a moment");
        task->done(task->context, &error, QUEUE_FULL_RETRY_SECONDS);
        return false;
    }
    struct password_task *queued = xmemdup(task, sizeof *task);
    queued->work.data = queued;
    queued->sign_in = sign_in;
    sign_in->tasks[(sign_in->first + sign_in->count) % MAX_QUEUED] = queued;
    if (++sign_in->count == 1)
        uv_queue_work(sign_in->loop, &queued->work, run_in_pool, on_task_done);
    return true;
}

void sign_in_hash(struct sign_in *sign_in, const char *text, struct password *password, sign_in_done done,
                  void *context)
{
    password->rounds = sign_in->rounds;
    enqueue(sign_in, &(struct password_task){
                         .attempt.text = text, .password = password, .done = done, .context = context});
}

static int64_t seconds_to_wait(struct sign_in *sign_in, const struct password_task *task)
{
    int64_t wait = throttle_wait(&sign_in->by_client_and_name, task->client_and_name, clock_now());
    wait = wait ? wait : throttle_wait(&sign_in->by_client, task->attempt.client, clock_now());
    return (wait + SECOND_MS - 1) / SECOND_MS;
}

struct user_lookup {
    const char *name;
    struct verified *verified;
    bool found;
};

static bool look_up(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct user_lookup *lookup = context;
    lookup->found =
        storage_find_user(db, lookup->name, &lookup->verified->account, &lookup->verified->password);
    return true;
}

/* Returns false, having called `done`, when the task was not queued. */
static bool enqueue_verification(struct sign_in *sign_in, struct password_task *task,
                                 struct verified *verified)
{
    struct error error;
    int64_t seconds = seconds_to_wait(sign_in, task);
    if (seconds) {
        error_set(&error, ERROR_RATE_LIMITED, "too many wrong passwords; try again in %" PRId64 " seconds",
                  seconds);
        task->done(task->context, &error, seconds);
        return false;
    }
    /* An unknown name is hashed too, so that the time of the answer does not reveal which names exist. */
    verified->password = (struct password){.rounds = sign_in->rounds};
    struct user_lookup lookup = {.name = task->attempt.name, .verified = verified};
    if (!storage_read_now(sign_in->storage, look_up, &lookup, &error)) {
        task->done(task->context, &error, 0);
        return false;
    }
    task->user_exists = lookup.found;
    return enqueue(sign_in, task);
}

void sign_in_verify(struct sign_in *sign_in, struct sign_in_attempt attempt, struct verified *verified,
                    sign_in_done done, void *context)
{
    /* Names ignore case, so changing the case must not buy more guesses. */
    char *key = xasprintf("%s %s", attempt.client, attempt.name);
    for (char *c = key; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    struct password_task task = {.attempt = attempt,
                                 .password = &verified->password,
                                 .done = done,
                                 .context = context,
                                 .client_and_name = key};
    if (!enqueue_verification(sign_in, &task, verified)) {
        free(key);
        return;
    }
    /* Counted before the result is known, so that guesses sent in parallel are limited too. */
    throttle_count(&sign_in->by_client_and_name, key, clock_now());
    throttle_count(&sign_in->by_client, attempt.client, clock_now());
}

struct sign_in *sign_in_start(uv_loop_t *loop, struct storage *storage, unsigned rounds)
{
    struct sign_in sign_in = {
        .loop = loop,
        .storage = storage,
        .rounds = rounds,
        /* A few typing mistakes, then too slow for guessing. */
        .by_client_and_name = {.burst = 5, .interval = MINUTE_MS},
        /* Looser, since staff may share a computer. It stops one client from trying every name. */
        .by_client = {.burst = 30, .interval = 10 * SECOND_MS},
    };
    return xmemdup(&sign_in, sizeof sign_in);
}

void sign_in_destroy(struct sign_in *sign_in)
{
    throttle_free(&sign_in->by_client_and_name);
    throttle_free(&sign_in->by_client);
    free(sign_in);
}
