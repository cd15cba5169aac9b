#include "server/base/file.h"

#include "server/base/log.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_all(int descriptor, const char *path, size_t max_size, struct buffer *out,
                     struct error *error)
{
    char piece[16384]; /* Small enough for any thread's stack. */
    for (size_t total = 0;;) {
        ssize_t size = read(descriptor, piece, sizeof piece);
        if (size < 0 && errno == EINTR)
            continue;
        if (size < 0)
            return FAIL_ERRNO(error, "cannot read %s", path);
        total += size;
        if (total > max_size)
            return FAIL(error, ERROR_TOO_LARGE, "%s is larger than the limit of %zu bytes", path, max_size);
        buffer_add(out, piece, size);
        if (size == 0)
            return true;
    }
}

bool file_read(const char *path, size_t max_size, struct buffer *out, struct error *error)
{
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, "standard input", max_size, out, error);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL_ERRNO(error, "cannot read %s", path);
    bool ok = read_all(descriptor, path, max_size, out, error);
    close(descriptor);
    return ok;
}

bool file_write_all(int descriptor, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? written : 0;
    }
    return true;
}

static bool flush(const char *path, struct error *error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL_ERRNO(error, "cannot open %s", path);
    /* Some network file systems cannot flush a folder, and say so with EINVAL. */
    bool ok = fsync(descriptor) == 0 || errno == EINVAL || FAIL_ERRNO(error, "cannot flush %s", path);
    close(descriptor);
    return ok;
}

bool file_move_durably(const char *from, const char *to, struct error *error)
{
    if (!flush(from, error))
        return false;
    if (rename(from, to) != 0)
        return FAIL_ERRNO(error, "cannot write %s", to);
    char *folder = xstrdup(to);
    bool ok = flush(dirname(folder), error);
    free(folder);
    return ok;
}

bool file_write(const char *path, const void *data, size_t size, mode_t mode, struct error *error)
{
    char *temporary = xasprintf("%s.XXXXXX", path);
    int descriptor = mkostemp(temporary, O_CLOEXEC);
    bool ok = descriptor >= 0 && fchmod(descriptor, mode) == 0 && file_write_all(descriptor, data, size);
    ok = ok ? file_move_durably(temporary, path, error) : FAIL_ERRNO(error, "cannot write %s", path);
    if (descriptor >= 0) {
        close(descriptor);
        if (!ok)
            unlink(temporary);
    }
    free(temporary);
    return ok;
}

bool file_make_folder(const char *path, mode_t mode, struct error *error)
{
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        char *parent = xstrndup(path, slash - path);
        mkdir(parent, 0755); /* If this fails and it matters, so does the last step. */
        free(parent);
    }
    struct stat status;
    if (mkdir(path, mode) == 0 || (errno == EEXIST && stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return true;
    return FAIL_ERRNO(error, "cannot create the folder %s", path);
}

void file_give_to_folder_owner(const char *folder, const char *path)
{
    struct stat status;
    if (geteuid() == 0 && stat(folder, &status) == 0 && status.st_uid != 0 &&
        lchown(path, status.st_uid, status.st_gid) != 0)
        log_warn("cannot give a file to the data folder's owner", "path=%s cause=%s", path, strerror(errno));
}
