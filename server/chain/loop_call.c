#include "server/chain/loop_call.h"

static void on_wake_up(uv_async_t *handle)
{
    struct loop_calls *calls = handle->data;
    uv_mutex_lock(&calls->mutex);
    void (*call)(void *context) = calls->waiting;
    calls->waiting = NULL;
    calls->is_under_way |= call != NULL;
    uv_mutex_unlock(&calls->mutex);
    if (call)
        call(calls->context);
}

void loop_calls_start(struct loop_calls *calls, uv_loop_t *loop, void *context)
{
    *calls = (struct loop_calls){.context = context, .wake_up.data = calls};
    uv_mutex_init(&calls->mutex);
    uv_cond_init(&calls->changed);
    uv_async_init(loop, &calls->wake_up, on_wake_up);
}

void loop_calls_stop(struct loop_calls *calls)
{
    uv_mutex_lock(&calls->mutex);
    calls->stopping = true;
    uv_cond_signal(&calls->changed);
    uv_mutex_unlock(&calls->mutex);
    uv_close((uv_handle_t *)&calls->wake_up, NULL);
}

void loop_calls_destroy(struct loop_calls *calls)
{
    uv_cond_destroy(&calls->changed);
    uv_mutex_destroy(&calls->mutex);
}

void loop_call_finish(struct loop_calls *calls)
{
    uv_mutex_lock(&calls->mutex);
    calls->is_under_way = false;
    uv_cond_signal(&calls->changed);
    uv_mutex_unlock(&calls->mutex);
}

bool loop_call_run(struct loop_calls *calls, void (*call)(void *context))
{
    uv_mutex_lock(&calls->mutex);
    calls->waiting = call;
    if (!calls->stopping)
        uv_async_send(&calls->wake_up);
    while (calls->is_under_way || (calls->waiting && !calls->stopping))
        uv_cond_wait(&calls->changed, &calls->mutex);
    bool ran = !calls->waiting;
    uv_mutex_unlock(&calls->mutex);
    return ran;
}

bool loop_calls_sleep(struct loop_calls *calls, uint64_t milliseconds)
{
    uv_mutex_lock(&calls->mutex);
    if (!calls->stopping)
        uv_cond_timedwait(&calls->changed, &calls->mutex, milliseconds * 1000000);
    uv_mutex_unlock(&calls->mutex);
    return !calls->stopping;
}
