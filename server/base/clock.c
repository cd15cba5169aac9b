#include "server/base/clock.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static int offset_file = -1;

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

int64_t clock_now(void)
{
    return read_clock(CLOCK_REALTIME) + test_offset(0);
}

int64_t clock_steady(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t clock_running(void)
{
    return clock_steady() + test_offset(1);
}
