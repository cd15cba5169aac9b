/* Lets one other thread have the loop do things for it, one at a time, and wait until they are done.
 * The caller owns the struct. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <uv.h>

struct loop_calls {
    atomic_bool stopping;
    uv_async_t wake_up;
    uv_mutex_t mutex;
    uv_cond_t changed;
    void (*waiting)(void *context);
    void *context;
    bool is_under_way;
};

/* For the loop. After loop_calls_stop no errand begins; destroy once the loop is dry and the thread has
 * ended.
 */
void loop_calls_start(struct loop_calls *calls, uv_loop_t *loop, void *context);
void loop_calls_stop(struct loop_calls *calls);
void loop_calls_destroy(struct loop_calls *calls);

/* For the loop: every errand calls this once, at once or later. */
void loop_call_finish(struct loop_calls *calls);

/* For the thread. False if the errand never began, because of loop_calls_stop. */
bool loop_call_run(struct loop_calls *calls, void (*call)(void *context));
/* For the thread. False if loop_calls_stop ended the pause. */
bool loop_calls_sleep(struct loop_calls *calls, uint64_t milliseconds);
