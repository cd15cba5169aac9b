#include "server/base/clock.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

/* systemd-timesyncd makes it, and a reboot removes it. A confined service may not ask the kernel. */
#define SYNCHRONISED_FILE "/run/systemd/timesync/synchronized"

#define NOT_RAISED INT64_MIN

static int offset_file = -1;

/* The least that the wall clock may be ahead of the steady one. */
static _Atomic int64_t least_offset = NOT_RAISED;

static void open_offset_file(void)
{
    const char *path = getenv("INKRAIL_TEST_CLOCK");
    if (path)
        offset_file = open(path, O_RDONLY | O_CLOEXEC);
}

/* The file holds the offset of the wall clock, and then perhaps that of the running time. */
static int64_t test_offset(off_t index)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_offset_file);
    int64_t offset;
    return offset_file >= 0 &&
                   pread(offset_file, &offset, sizeof offset, index * (off_t)sizeof offset) == sizeof offset
               ? offset
               : 0;
}

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t clock_system(void)
{
    return read_clock(CLOCK_REALTIME) + test_offset(0);
}

static int64_t raise_time(int64_t system)
{
    int64_t offset = least_offset;
    int64_t least = offset == NOT_RAISED ? system : clock_steady() + offset;
    return least > system ? least : system;
}

int64_t clock_now(void)
{
    return raise_time(clock_system());
}

void clock_raise(int64_t instant)
{
    least_offset = instant ? instant - clock_steady() : NOT_RAISED;
}

int64_t clock_raised_by(void)
{
    int64_t system = clock_system();
    return raise_time(system) - system;
}

bool clock_has_time_server(void)
{
    if (getenv("INKRAIL_TEST_CLOCK"))
        return false;
    int state = adjtimex(&(struct timex){0});
    return state < 0 ? access(SYNCHRONISED_FILE, F_OK) == 0 : state != TIME_ERROR;
}

int64_t clock_steady(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t clock_running(void)
{
    return clock_steady() + test_offset(1);
}
