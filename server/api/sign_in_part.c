#include "server/api/sign_in.h"

#include "server/api/request.h"
#include "server/api/throttle.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"

#include <ctype.h>
#include <inttypes.h>

enum {
    MAX_WAITING = 16
};

struct task {
    uv_work_t work;
    struct api_request *request;
    const char *text;
    struct password *password;
    api_handler then;

    /* Only when verifying. */
    const struct error *refusal;
    char *guesser; /* The client's address and the name that it tries. */
    bool user_exists;
    bool matches;
};

/* Guesses count against the client, not against the name alone, so that nobody can lock a colleague out. */
struct sign_in {
    unsigned rounds;
    struct throttle by_guesser;
    struct throttle by_client;
    struct task *tasks[MAX_WAITING]; /* A ring; the first is running. */
    size_t first, count;
};

static const char *client_of(const struct api_request *request)
{
    return request->exchange ? http_client(request->exchange) : "";
}

static void work(uv_work_t *handle)
{
    struct task *task = handle->data;
    if (task->refusal)
        task->matches = password_matches(task->password, task->text) && task->user_exists;
    else
        password_make(task->password, task->text, task->password->rounds);
}

static void finish(struct sign_in *sign_in, struct task *task)
{
    const char *client = client_of(task->request);
    if (task->refusal && !task->matches) {
        /* Not the name: people type their password there by mistake. */
        log_warn("wrong name or password", "client=%s", client);
        api_fail(task->request, task->refusal);
        return;
    }
    if (task->refusal) {
        throttle_forgive(&sign_in->by_guesser, task->guesser);
        throttle_forgive(&sign_in->by_client, client);
    }
    task->then(task->request);
}

static void on_worked(uv_work_t *handle, int status)
{
    (void)status;
    struct task *task = handle->data;
    struct sign_in *sign_in = task->request->gateway->sign_in;
    sign_in->first = (sign_in->first + 1) % MAX_WAITING;
    if (--sign_in->count > 0)
        uv_queue_work(handle->loop, &sign_in->tasks[sign_in->first]->work, work, on_worked);
    finish(sign_in, task);
    free(task);
}

static bool enqueue(struct task task)
{
    struct gateway *gateway = task.request->gateway;
    struct sign_in *sign_in = gateway->sign_in;
    if (sign_in->count == MAX_WAITING) {
        api_set_header(task.request, "Retry-After", "5");
        api_refuse(task.request, ERROR_RATE_LIMITED, "too many people are signing in; try again in a moment");
        return false;
    }
    struct task *queued = xmemdup(&task, sizeof task);
    queued->work.data = queued;
    sign_in->tasks[(sign_in->first + sign_in->count) % MAX_WAITING] = queued;
    if (++sign_in->count == 1)
        uv_queue_work(gateway->loop, &queued->work, work, on_worked);
    return true;
}

void sign_in_hash(struct api_request *request, const char *text, struct password *password, api_handler then)
{
    password->rounds = request->gateway->sign_in->rounds;
    enqueue((struct task){.request = request, .text = text, .password = password, .then = then});
}

static bool refuse_if_throttled(struct api_request *request, const char *guesser)
{
    struct sign_in *sign_in = request->gateway->sign_in;
    int64_t wait = throttle_wait(&sign_in->by_guesser, guesser, clock_now());
    wait = wait ? wait : throttle_wait(&sign_in->by_client, client_of(request), clock_now());
    if (!wait)
        return false;
    char seconds[24];
    snprintf(seconds, sizeof seconds, "%" PRId64, (wait + SECOND_MS - 1) / SECOND_MS);
    api_set_header(request, "Retry-After", seconds);
    api_refuse(request, ERROR_RATE_LIMITED, "too many wrong passwords; try again in %s seconds", seconds);
    return true;
}

struct lookup {
    const char *name;
    struct verified *verified;
    bool found;
};

static bool look_up(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct lookup *lookup = context;
    lookup->found =
        storage_find_user(db, lookup->name, &lookup->verified->identity, &lookup->verified->password);
    return true;
}

void sign_in_verify(struct api_request *request, const char *name, const char *text,
                    struct verified *verified, const struct error *refusal, api_handler then)
{
    struct sign_in *sign_in = request->gateway->sign_in;
    char *guesser = xasprintf("%s %s", client_of(request), name);
    api_defer(request, free, guesser);
    for (char *c = guesser; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (refuse_if_throttled(request, guesser))
        return;

    /* A name that nobody has costs as much, so that the time of the answer does not give it away. */
    verified->password = (struct password){.rounds = sign_in->rounds};
    struct lookup lookup = {.name = name, .verified = verified};
    struct error error;
    if (!storage_read_now(request->gateway->storage, look_up, &lookup, &error)) {
        api_fail(request, &error);
        return;
    }
    struct task task = {.request = request,
                        .text = text,
                        .password = &verified->password,
                        .then = then,
                        .refusal = refusal,
                        .guesser = guesser,
                        .user_exists = lookup.found};
    if (enqueue(task)) {
        throttle_count(&sign_in->by_guesser, guesser, clock_now());
        throttle_count(&sign_in->by_client, client_of(request), clock_now());
    }
}

static bool start(struct gateway *gateway, struct error *error)
{
    struct sign_in sign_in = {
        .by_guesser = {.burst = 5, .interval = MINUTE_MS},
        .by_client = {.burst = 30, .interval = 10 * SECOND_MS},
    };
    if (!password_rounds_flag(gateway->flags, &sign_in.rounds, error))
        return false;
    gateway->sign_in = xmemdup(&sign_in, sizeof sign_in);
    return true;
}

static void destroy(struct gateway *gateway)
{
    throttle_free(&gateway->sign_in->by_guesser);
    throttle_free(&gateway->sign_in->by_client);
    free(gateway->sign_in);
}

static bool prune(struct db *db, int64_t cutoff)
{
    (void)cutoff;
    storage_prune_sessions(db, clock_now());
    return false;
}

const struct gateway_part sign_in_part = {
    .flags = (const struct flag[]){PASSWORD_ROUNDS_FLAG, {0}},
    .start = start,
    .destroy = destroy,
    .prune = prune,
};
