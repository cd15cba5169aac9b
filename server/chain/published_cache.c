#include "server/chain/published_cache.h"

#include "server/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static char *default_folder(struct error *error)
{
    if (variable("XDG_CACHE_HOME"))
        return xasprintf("%s/inkrail", variable("XDG_CACHE_HOME"));
    if (variable("HOME"))
        return xasprintf("%s/.cache/inkrail", variable("HOME"));
    error_set(error, ERROR_NOT_FOUND, "there is no home folder");
    return NULL;
}

static void remove_file(const struct published_cache *cache, const char *suffix)
{
    char *path = xasprintf("%s%s", cache->path, suffix);
    unlink(path);
    free(path);
}

static void close_database(struct published_cache *cache)
{
    if (cache->storage)
        storage_close(cache->storage);
    cache->storage = NULL;
    uv_run(&cache->loop, UV_RUN_DEFAULT);
}

static void remove_database(struct published_cache *cache)
{
    close_database(cache);
    remove_file(cache, "-wal");
    remove_file(cache, "-shm");
    remove_file(cache, "");
}

bool published_cache_discard(struct published_cache *cache, struct error *error)
{
    remove_database(cache);
    cache->storage = storage_open(&cache->loop, cache->path, NULL, error);
    return cache->storage;
}

static void release(struct published_cache *cache)
{
    close_database(cache);
    uv_loop_close(&cache->loop);
    close(cache->lock);
    free(cache->path);
    cache->path = NULL;
}

/* A publisher that has been stopped must not hold up all later ones. */
static bool wait_for_lock(int lock, const char *folder, struct error *error)
{
    enum {
        TRIES = 600,
        PAUSE_MS = 100
    };
    for (int tries = 0; tries < TRIES; tries++) {
        if (flock(lock, LOCK_EX | LOCK_NB) == 0)
            return true;
        if (errno != EWOULDBLOCK)
            return FAIL_ERRNO(error, "cannot lock a file in %s", folder);
        uv_sleep(PAUSE_MS);
    }
    return FAIL(error, ERROR_UNAVAILABLE, "another publisher has been using %s for a minute", folder);
}

/* The lock is a file of its own, since the database may be replaced while another process waits. */
static bool open_in(struct published_cache *cache, const char *folder, const char *name, struct error *error)
{
    if (!file_make_folder(folder, 0700, error))
        return false;
    char *lock = xasprintf("%s/%s.db.lock", folder, name);
    cache->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    free(lock);
    if (cache->lock < 0)
        return FAIL_ERRNO(error, "cannot write in %s", folder);
    cache->path = xasprintf("%s/%s.db", folder, name);
    uv_loop_init(&cache->loop);
    if (wait_for_lock(cache->lock, folder, error)) {
        cache->storage = storage_open(&cache->loop, cache->path, NULL, error);
        if (cache->storage || published_cache_discard(cache, error))
            return true;
    }
    release(cache);
    return false;
}

bool published_cache_open(struct published_cache *cache, const char *folder, const char *name,
                          struct error *error)
{
    struct error trouble;
    char *chosen = folder ? xstrdup(folder) : default_folder(&trouble);
    bool opened = chosen && open_in(cache, chosen, name, &trouble);
    free(chosen);
    if (opened)
        return true;
    cache->trouble = trouble;
    cache->temporary_folder =
        xasprintf("%s/inkrail-XXXXXX", variable("TMPDIR") ? variable("TMPDIR") : "/tmp");
    if (!mkdtemp(cache->temporary_folder))
        return FAIL(error, ERROR_INTERNAL, "--cache: %s, and no temporary folder can be made",
                    trouble.message);
    return open_in(cache, cache->temporary_folder, name, error);
}

bool published_cache_write(struct published_cache *cache, storage_job job, void *context, struct error *error)
{
    bool written = storage_write_now(cache->storage, job, context, error);
    uv_run(&cache->loop, UV_RUN_DEFAULT); /* Frees the finished job. */
    return written;
}

void published_cache_close(struct published_cache *cache)
{
    if (cache->path && cache->temporary_folder) {
        remove_database(cache);
        remove_file(cache, ".lock");
    }
    if (cache->path)
        release(cache);
    if (cache->temporary_folder)
        rmdir(cache->temporary_folder);
    free(cache->temporary_folder);
    *cache = (struct published_cache){0};
}
