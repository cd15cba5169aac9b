#include "tests/unit/walk/virtual_system.h"

#include "tests/unit/support/test.h"

#include <poll.h>
#include <sys/random.h>
#include <sys/syscall.h>
#include <unistd.h>

struct virtual_system virtual_system;

/* Work for the pool, a read or a write. */
struct task {
    struct sim_timer timer;
    uv_work_t *work;
    uv_work_cb run;
    uv_after_work_cb after;
    struct storage *storage;
    storage_job job;
    storage_done done;
    void *context;
};

static void on_turn_timer(void *context);

static struct sim_timer turn_timer = {.fire = on_turn_timer};
static size_t waiting_tasks;
static uint64_t last_write_at;

/* The names that the linker's --wrap gives to a function and to its replacement. */
void __real_storage_write(struct storage *storage, storage_job job, storage_done done, void *context);
void __wrap_storage_write(struct storage *storage, storage_job job, storage_done done, void *context);
void __wrap_storage_read(struct storage *storage, storage_job job, storage_done done, void *context);
int __wrap_uv_queue_work(uv_loop_t *loop, uv_work_t *work, uv_work_cb run, uv_after_work_cb after);
unsigned __wrap_uv_available_parallelism(void);
ssize_t __wrap_getrandom(void *bytes, size_t size, unsigned flags);
bool __wrap_clock_has_time_server(void);

uint32_t virtual_system_random(uint32_t limit)
{
    return test_random_below(&virtual_system.random, limit);
}

int64_t virtual_system_time(void)
{
    return virtual_system.start_time + (int64_t)(virtual_system.clock->now / SIM_MILLISECOND);
}

bool __wrap_clock_has_time_server(void)
{
    return virtual_system.has_time_server;
}

/* This and the next two are called from shared libraries, which --wrap does not reach. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int clock_gettime(clockid_t id, struct timespec *time)
{
    bool is_steady = id == CLOCK_MONOTONIC || id == CLOCK_MONOTONIC_COARSE;
    if (!virtual_system.clock || (!is_steady && id != CLOCK_REALTIME))
        return (int)syscall(SYS_clock_gettime, id, time);
    /* A real steady clock has been running since the boot, and is never near 0. */
    int64_t start_time = virtual_system.start_time + virtual_system.clock_error_ms;
    uint64_t start = is_steady ? 1000 * SIM_SECOND : (uint64_t)start_time * SIM_MILLISECOND;
    uint64_t now = start + virtual_system.clock->now;
    *time = (struct timespec){(time_t)(now / SIM_SECOND), (long)(now % SIM_SECOND) * 1000};
    return 0;
}

/* A crash here loses whole writes, never part of a file, so flushing the disk would only take time. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int fsync(int descriptor)
{
    (void)descriptor;
    return 0;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int fdatasync(int descriptor)
{
    return fsync(descriptor);
}

ssize_t __wrap_getrandom(void *bytes, size_t size, unsigned flags)
{
    (void)flags;
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)test_random(&virtual_system.random);
    return (ssize_t)size;
}

unsigned __wrap_uv_available_parallelism(void)
{
    return 2;
}

static void run_loop(void)
{
    uv_loop_t *loop = virtual_system.loop;
    uv_run(loop, UV_RUN_NOWAIT);
#if UV_VERSION_HEX >= 0x012D00
    uv_run(loop, UV_RUN_NOWAIT); /* From 1.45, timers come last in a turn, after delivery has had its own. */
#endif
    while (uv_loop_alive(loop) && uv_backend_timeout(loop) == 0)
        uv_run(loop, UV_RUN_NOWAIT);
}

void virtual_system_turn(void)
{
    struct sim_clock *clock = virtual_system.clock;
    if (!virtual_system.loop)
        return;
    run_loop();
    int timeout_ms = uv_backend_timeout(virtual_system.loop);
    uint64_t wait = timeout_ms > 0 ? (uint64_t)timeout_ms * SIM_MILLISECOND : SIM_SECOND;
    if (wait < virtual_system.shortest_wait_us)
        wait = virtual_system.shortest_wait_us;
    sim_timer_start(clock, &turn_timer, clock->now - clock->now % SIM_MILLISECOND + wait);
    virtual_system.after_turn();
}

static void on_turn_timer(void *context)
{
    (void)context;
    virtual_system_turn();
}

/* Nearly always short. The rare long one lets prices and statuses overtake a task. */
static uint64_t random_delay(void)
{
    return (1 + virtual_system_random(virtual_system_random(20) == 0 ? 3000 : 30)) * SIM_MILLISECOND;
}

static void schedule(struct task task, void (*fire)(void *context), uint64_t at)
{
    struct task *copy = xmemdup(&task, sizeof task);
    copy->timer = (struct sim_timer){.fire = fire, .context = copy};
    sim_timer_start(virtual_system.clock, &copy->timer, at);
    waiting_tasks++;
}

static void finish(struct task *task)
{
    waiting_tasks--;
    free(task);
    virtual_system_turn();
}

static void on_work_timer(void *context)
{
    struct task *task = context;
    if (task->run) {
        task->run(task->work);
        task->run = NULL;
        sim_timer_start(virtual_system.clock, &task->timer, virtual_system.clock->now + random_delay());
    } else {
        task->after(task->work, 0);
        finish(task);
    }
}

int __wrap_uv_queue_work(uv_loop_t *loop, uv_work_t *work, uv_work_cb run, uv_after_work_cb after)
{
    work->loop = loop;
    schedule((struct task){.work = work, .run = run, .after = after}, on_work_timer,
             virtual_system.clock->now + random_delay());
    return 0;
}

static void on_read_timer(void *context)
{
    struct task *task = context;
    struct error error;
    bool was_read = storage_read_now(task->storage, task->job, task->context, &error);
    task->done(task->context, was_read ? NULL : &error);
    finish(task);
}

void __wrap_storage_read(struct storage *storage, storage_job job, storage_done done, void *context)
{
    schedule((struct task){.storage = storage, .job = job, .done = done, .context = context}, on_read_timer,
             virtual_system.clock->now + random_delay());
}

struct write {
    const struct task *task;
    bool is_done;
};

static bool run_job(struct db *db, void *context, struct error *error)
{
    const struct task *task = ((struct write *)context)->task;
    if (virtual_system.writes_fail)
        return FAIL(error, ERROR_DISK_FULL, "the disk is full");
    return task->job(db, task->context, error);
}

static void on_job_done(void *context, const struct error *error)
{
    struct write *write = context;
    write->is_done = true;
    if (write->task->done)
        write->task->done(write->task->context, error);
}

/* The loop runs only once the writer's thread has answered, so its speed cannot change the order of things.
 */
static void run_write(const struct task *task)
{
    struct write write = {task, false};
    __real_storage_write(task->storage, run_job, on_job_done, &write);
    while (!write.is_done) {
        poll(&(struct pollfd){.fd = uv_backend_fd(virtual_system.loop), .events = POLLIN}, 1, -1);
        uv_run(virtual_system.loop, UV_RUN_NOWAIT);
    }
}

static void on_write_timer(void *context)
{
    run_write(context);
    finish(context);
}

void __wrap_storage_write(struct storage *storage, storage_job job, storage_done done, void *context)
{
    /* Writes keep their order. */
    uint64_t at = virtual_system.clock->now + random_delay();
    last_write_at = at > last_write_at ? at : last_write_at;
    schedule((struct task){.storage = storage, .job = job, .done = done, .context = context}, on_write_timer,
             last_write_at);
}

struct direct_write {
    storage_job job;
    void *context;
    struct error *error;
    bool has_failed;
};

static bool run_direct_job(struct db *db, void *context, struct error *error)
{
    const struct direct_write *write = context;
    return write->job(db, write->context, error);
}

static void on_direct_job_done(void *context, const struct error *error)
{
    struct direct_write *write = context;
    write->has_failed = error != NULL;
    if (error)
        *write->error = *error;
}

bool virtual_system_write(struct storage *storage, storage_job job, void *context, struct error *error)
{
    struct direct_write write = {job, context, error, false};
    run_write(&(struct task){
        .storage = storage, .job = run_direct_job, .done = on_direct_job_done, .context = &write});
    return !write.has_failed;
}

void virtual_system_drain(void)
{
    struct sim_clock *clock = virtual_system.clock;
    do {
        virtual_system_turn();
        sim_clock_run(clock, clock->now + 10 * SIM_MILLISECOND);
    } while (waiting_tasks > 0 || uv_loop_alive(virtual_system.loop));
    sim_timer_stop(clock, &turn_timer);
    virtual_system.loop = NULL;
    last_write_at = 0;
}
