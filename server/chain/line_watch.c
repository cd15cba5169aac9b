#include "server/chain/line_watch.h"

#include "server/base/alloc.h"
#include "server/base/clock.h"

#include <dirent.h>
#include <fcntl.h>
#include <linux/tcp.h> /* It clashes with uv.h, so the thread is not libuv's. */
#include <netdb.h>
#include <pthread.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define TICK_MS 100
#define MORE_THAN_PINGS 4096 /* Bytes. */

struct line_watch {
    char *address;
    char *port;
    const atomic_bool *stopping;
    atomic_bool is_logged_in;
    _Atomic(const char *) cause;
    _Atomic int64_t busy_at; /* When MORE_THAN_PINGS had last arrived; 0 for never. */
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t ended;
    bool has_ended;

    /* Used only by the watching thread. */
    int socket; /* As last found, or -1. */
    int64_t dialled_at;
    int64_t alive_at;
    uint64_t received, sent; /* Bytes, at `alive_at`. */
    uint64_t received_when_busy;
};

static bool is_the_line(const struct line_watch *watch, int socket)
{
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    char address[NI_MAXHOST];
    char port[NI_MAXSERV];
    return getpeername(socket, (struct sockaddr *)&peer, &size) == 0 &&
           getnameinfo((struct sockaddr *)&peer, size, address, sizeof address, port, sizeof port,
                       NI_NUMERICHOST | NI_NUMERICSERV) == 0 &&
           strcmp(address, watch->address) == 0 && strcmp(port, watch->port) == 0;
}

/* The library may close its socket at any time, and the number is then used again. So check before each use.
 */
static bool find_socket(struct line_watch *watch)
{
    if (watch->socket >= 0 && is_the_line(watch, watch->socket))
        return true;
    watch->socket = -1;
    DIR *files = opendir("/proc/self/fd");
    for (const struct dirent *file; files && watch->socket < 0 && (file = readdir(files));) {
        int number = (int)strtol(file->d_name, NULL, 10);
        if (is_the_line(watch, number))
            watch->socket = number;
    }
    if (files)
        closedir(files);
    return watch->socket >= 0;
}

static bool has_fallen_silent(struct line_watch *watch, int64_t now)
{
    struct tcp_info info = {0};
    socklen_t size = sizeof info;
    if (!find_socket(watch) || getsockopt(watch->socket, IPPROTO_TCP, TCP_INFO, &info, &size) != 0)
        return false;
    if (info.tcpi_bytes_received - watch->received_when_busy >= MORE_THAN_PINGS) {
        watch->received_when_busy = info.tcpi_bytes_received;
        watch->busy_at = now;
    }
    /* A large message on its way out holds the pings up, so sending also shows that the line works. */
    if (info.tcpi_bytes_received != watch->received ||
        info.tcpi_bytes_acked - watch->sent >= MORE_THAN_PINGS) {
        watch->received = info.tcpi_bytes_received;
        watch->sent = info.tcpi_bytes_acked;
        watch->alive_at = now;
    }
    return now - watch->alive_at > LINE_SILENCE_MS;
}

static const char *reason_to_shut_down(struct line_watch *watch)
{
    int64_t now = clock_steady();
    if (watch->stopping && *watch->stopping)
        return "the gateway is stopping";
    if (watch->is_logged_in)
        return has_fallen_silent(watch, now) ? "the server has been silent for 15 s" : NULL;
    return now - watch->dialled_at > LINE_HANDSHAKE_MS ? "the server did not finish the handshake in 5 s"
                                                       : NULL;
}

static void wait_a_tick(struct line_watch *watch)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += TICK_MS * 1000000L;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_cond_timedwait(&watch->ended, &watch->mutex, &until);
}

/* Through a duplicate, whose number cannot pass to another socket between the check and the call. */
static void shut_down(struct line_watch *watch, const char *cause)
{
    int duplicate = fcntl(watch->socket, F_DUPFD_CLOEXEC, 0);
    if (duplicate < 0)
        return;
    if (is_the_line(watch, duplicate)) {
        watch->cause = cause; /* First, since the thread that this wakes asks for it. */
        shutdown(duplicate, SHUT_RDWR);
    }
    close(duplicate);
}

static void *keep_watch(void *context)
{
    struct line_watch *watch = context;
    pthread_mutex_lock(&watch->mutex);
    while (!watch->has_ended) {
        const char *cause = watch->cause ? NULL : reason_to_shut_down(watch);
        if (cause && find_socket(watch))
            shut_down(watch, cause);
        wait_a_tick(watch);
    }
    pthread_mutex_unlock(&watch->mutex);
    return NULL;
}

struct line_watch *line_watch_start(const char *address, uint16_t port, const atomic_bool *stopping)
{
    struct line_watch *watch = xmalloc(sizeof *watch);
    int64_t now = clock_steady();
    *watch = (struct line_watch){xstrdup(address), xasprintf("%u", port), stopping,
                                 .socket = -1,     .dialled_at = now,     .alive_at = now};
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&watch->ended, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&watch->mutex, NULL);
    if (pthread_create(&watch->thread, NULL, keep_watch, watch) != 0)
        abort();
    return watch;
}

void line_watch_logged_in(struct line_watch *watch)
{
    watch->is_logged_in = true;
}

bool line_watch_is_busy(const struct line_watch *watch, int64_t ms)
{
    return watch->busy_at != 0 && clock_steady() - watch->busy_at < ms;
}

const char *line_watch_cause(const struct line_watch *watch)
{
    return watch ? watch->cause : NULL;
}

void line_watch_stop(struct line_watch *watch)
{
    if (!watch)
        return;
    pthread_mutex_lock(&watch->mutex);
    watch->has_ended = true;
    pthread_cond_signal(&watch->ended);
    pthread_mutex_unlock(&watch->mutex);
    pthread_join(watch->thread, NULL);
    pthread_cond_destroy(&watch->ended);
    pthread_mutex_destroy(&watch->mutex);
    free(watch->address);
    free(watch->port);
    free(watch);
}
