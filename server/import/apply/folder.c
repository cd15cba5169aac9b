#include "server/import/apply/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "server/base/file.h"
#include "server/base/instant.h"
#include "server/catalog/fold.h"
#include "server/import/import_limits.h"

/* How long a file must stay unchanged to count as complete; longer if it seems to stop in mid-line. */
#define QUIET_TIME (2 * SECOND_MS)
#define QUIET_TIME_IF_CUT (10 * SECOND_MS)

enum {
    KEPT_NAME = 200 /* Bytes. With the time and ".report.json" it fits a file name's 255. */
};

struct seen_file {
    struct stat status;
    int64_t since;
    bool is_handled; /* It could not be moved, and must not be imported again and again. */
};

static char *path_of(const struct folder *folder, const char *name)
{
    return xasprintf("%s/%s", folder->path, name);
}

static bool make_subfolder(const struct folder *folder, const char *name, struct error *error)
{
    char *path = path_of(folder, name);
    bool made = file_make_folder(path, 0775, error);
    free(path);
    return made;
}

bool folder_open(struct folder *folder, struct error *error)
{
    return make_subfolder(folder, "done", error) && make_subfolder(folder, "failed", error);
}

void folder_close(struct folder *folder)
{
    map_free(&folder->seen_files, free);
}

static bool is_temporary(const char *name)
{
    const char *dot = strrchr(name, '.');
    char suffix[16];
    fold_text(dot ? dot + 1 : "", suffix, sizeof suffix);
    return name[0] == '.' || name[0] == '~' || name[strlen(name) - 1] == '~' ||
           word_is_among(suffix, "tmp temp part partial filepart crdownload lock swp db ini", ' ');
}

static bool is_unchanged(const struct stat *a, const struct stat *b)
{
    return a->st_ino == b->st_ino && a->st_size == b->st_size && a->st_ctim.tv_sec == b->st_ctim.tv_sec &&
           a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

static bool is_older(const struct stat *a, const struct stat *b)
{
    if (a->st_mtim.tv_sec != b->st_mtim.tv_sec)
        return a->st_mtim.tv_sec < b->st_mtim.tv_sec;
    return a->st_mtim.tv_nsec < b->st_mtim.tv_nsec;
}

/* Linux refuses a read lease on a file that is open for writing. On a file system without leases, the quiet
 * time alone decides. A writer that opens the file during the lease raises SIGIO, which would end the
 * process, so ask for SIGURG, which is ignored. */
static bool is_being_written(int file)
{
    fcntl(file, F_SETSIG, SIGURG);
    return fcntl(file, F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;
}

/* True for text that stops in mid-line, whose writer may only have paused. "PK" starts an XLSX file. */
static bool looks_cut(int file, off_t size)
{
    char start[2] = "";
    char last = '\0';
    if (size == 0 || pread(file, start, sizeof start, 0) < 0 || pread(file, &last, 1, size - 1) != 1)
        return true;
    return memcmp(start, "PK", 2) != 0 && !strchr("\r\n]}", last);
}

static bool is_complete(const struct folder *folder, const char *name, const struct seen_file *file_seen,
                        int64_t now)
{
    if (now - file_seen->since < QUIET_TIME)
        return false;
    char *path = path_of(folder, name);
    int file = open(path, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
    free(path);
    if (file < 0)
        return errno != EWOULDBLOCK; /* Reading it will say what is wrong. */
    bool complete = !is_being_written(file) && (now - file_seen->since >= QUIET_TIME_IF_CUT ||
                                                !looks_cut(file, file_seen->status.st_size));
    close(file);
    return complete;
}

char *folder_next(struct folder *folder, int64_t now)
{
    DIR *listing = opendir(folder->path);
    if (!listing)
        return NULL;
    struct map earlier = folder->seen_files;
    folder->seen_files = (struct map){0};
    char *name = NULL;
    const struct seen_file *oldest = NULL;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        struct seen_file seen = {.since = now};
        if (is_temporary(entry->d_name) ||
            fstatat(dirfd(listing), entry->d_name, &seen.status, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(seen.status.st_mode))
            continue;
        const struct seen_file *known = map_get_text(&earlier, entry->d_name);
        struct seen_file *file_seen =
            xmemdup(known && is_unchanged(&known->status, &seen.status) ? known : &seen, sizeof seen);
        free(map_put_text(&folder->seen_files, entry->d_name, file_seen));
        bool is_first = !oldest || is_older(&seen.status, &oldest->status) ||
                        (!is_older(&oldest->status, &seen.status) && strcmp(entry->d_name, name) < 0);
        if (is_first && !file_seen->is_handled) {
            oldest = file_seen;
            free(name);
            name = xstrdup(entry->d_name);
        }
    }
    closedir(listing);
    map_free(&earlier, free);
    if (oldest && is_complete(folder, name, oldest, now))
        return name;
    free(name);
    return NULL;
}

bool folder_read(const struct folder *folder, const char *name, struct buffer *file, struct error *error)
{
    char *path = path_of(folder, name);
    bool read = file_read(path, IMPORT_MAX_FILE, file, error);
    free(path);
    return read;
}

static char *unused_path(const struct folder *folder, const char *subfolder, const char *name,
                         int64_t wall_clock)
{
    for (time_t seconds = wall_clock / SECOND_MS;; seconds++) {
        struct tm time;
        char time_text[INSTANT_TEXT_SIZE];
        strftime(time_text, sizeof time_text, "%Y%m%dT%H%M%SZ", gmtime_r(&seconds, &time));
        char *path = xasprintf("%s/%s/%s-%.*s", folder->path, subfolder, time_text, KEPT_NAME, name);
        if (access(path, F_OK) != 0)
            return path;
        free(path);
    }
}

static bool write_report(const char *beside, const json_t *report, struct error *error)
{
    char *path = xasprintf("%s.report.json", beside);
    char *text = json_dumps(report, JSON_INDENT(2));
    bool written = file_write(path, text, strlen(text), 0664, error);
    free(text);
    free(path);
    return written;
}

bool folder_put_aside(struct folder *folder, const char *name, bool failed, const json_t *report,
                      int64_t wall_clock, struct error *error)
{
    const char *subfolder = failed ? "failed" : "done";
    struct seen_file *file_seen = map_get_text(&folder->seen_files, name);
    char *from = path_of(folder, name);
    char *to = unused_path(folder, subfolder, name, wall_clock);
    struct stat status;
    bool is_same_file = lstat(from, &status) == 0 && is_unchanged(&status, &file_seen->status);
    file_seen->is_handled = true;
    bool put = make_subfolder(folder, subfolder, error) && write_report(to, report, error) &&
               (!is_same_file || file_move_durably(from, to, error));
    free(to);
    free(from);
    return put;
}
