/* Lets one other thread call functions on the loop's thread, one at a time, and wait until each has finished.
 * While it waits, the function may use that thread's data. The caller owns the struct. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <uv.h>

struct loop_calls {
    atomic_bool stopping;
    uv_async_t wake_up;
    uv_mutex_t mutex;
    uv_cond_t changed;
    void (*waiting)(void *context); /* The call that the loop has yet to begin, or NULL. */
    void *context;
    bool is_under_way;
};

/* On the loop. Each call gets `context`. After loop_calls_stop() no call begins; destroy once the loop has
 * nothing left to do and the thread has ended. */
void loop_calls_start(struct loop_calls *calls, uv_loop_t *loop, void *context);
void loop_calls_stop(struct loop_calls *calls);
void loop_calls_destroy(struct loop_calls *calls);

/* On the loop. Every called function must call this once, before it returns or later. */
void loop_call_finish(struct loop_calls *calls);

/* On the other thread. Blocks until loop_call_finish(). False if loop_calls_stop() kept the call from
 * beginning. */
bool loop_call_run(struct loop_calls *calls, void (*call)(void *context));
/* On the other thread. False if loop_calls_stop() cut the sleep short. */
bool loop_calls_sleep(struct loop_calls *calls, uint64_t milliseconds);
