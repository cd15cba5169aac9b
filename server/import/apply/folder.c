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
#include "server/base/log.h"
#include "server/catalog/fold.h"
#include "server/import/import_limits.h"

/* How long a file must stay unchanged to count as complete; longer if it seems to stop in mid-line. */
#define QUIET_TIME (2 * SECOND_MS)
#define QUIET_TIME_IF_CUT (10 * SECOND_MS)

/* How long later files wait for one that is not ready. */
#define PATIENCE (30 * SECOND_MS)
/* No till takes this long to write a file. */
#define LONGEST_WRITE (10 * MINUTE_MS)

/* Starts the name of each file in done/ and failed/. */
#define TIME_PREFIX "%Y%m%dT%H%M%SZ-"

enum {
    KEPT_NAME = 200 /* Bytes. With the time and ".report.json" it fits a file name's 255. */
};

struct seen_file {
    struct stat status;
    struct timespec began; /* The earliest time of writing that it was seen with, which orders the files. */
    int64_t first_seen;
    int64_t since; /* Its last change. */
    int64_t turn;  /* 0 unless it has been passed over. */
    enum passed_state state;
    bool is_handled; /* It could not be moved, and must not be imported again and again. */
    char name[];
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

static int compare_times(struct timespec a, struct timespec b)
{
    if (a.tv_sec != b.tv_sec)
        return a.tv_sec < b.tv_sec ? -1 : 1;
    return (a.tv_nsec > b.tv_nsec) - (a.tv_nsec < b.tv_nsec);
}

static int compare_ages(const void *first, const void *second)
{
    const struct seen_file *a = *(const struct seen_file *const *)first;
    const struct seen_file *b = *(const struct seen_file *const *)second;
    if (a->turn != b->turn)
        return a->turn && (!b->turn || a->turn < b->turn) ? -1 : 1;
    int order = compare_times(a->began, b->began);
    return order ? order : strcmp(a->name, b->name);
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

static bool is_complete(const struct folder *folder, const struct seen_file *file_seen, int64_t now)
{
    if (now - file_seen->since < QUIET_TIME)
        return false;
    char *path = path_of(folder, file_seen->name);
    int file = open(path, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
    free(path);
    if (file < 0)
        return errno != EWOULDBLOCK; /* Reading it will say what is wrong. */
    bool complete = !is_being_written(file) && (now - file_seen->since >= QUIET_TIME_IF_CUT ||
                                                !looks_cut(file, file_seen->status.st_size));
    close(file);
    return complete;
}

static struct seen_file *new_file(const char *name)
{
    struct seen_file *file = xcalloc(1, sizeof *file + strlen(name) + 1);
    memcpy(file->name, name, strlen(name));
    return file;
}

void folder_recall(struct folder *folder, const struct passed_file *passed)
{
    struct seen_file *file = new_file(passed->name);
    file->status.st_ino = passed->inode;
    file->status.st_size = passed->size;
    file->turn = passed->turn;
    file->state = passed->state;
    free(map_put_text(&folder->seen_files, file->name, file));
    folder->last_turn = passed->turn > folder->last_turn ? passed->turn : folder->last_turn;
}

/* Whether it is the same file, perhaps longer by now. One that was replaced or begun anew is a new file. */
static bool is_continued(const struct seen_file *known, const struct stat *status)
{
    return known->is_handled
               ? is_unchanged(&known->status, status)
               : known->status.st_ino == status->st_ino && known->status.st_size <= status->st_size;
}

/* Takes the file out of `earlier` if it is there. */
static struct seen_file *see(struct map *earlier, const char *name, const struct stat *status, int64_t now)
{
    struct seen_file *file = map_get_text(earlier, name);
    if (file && is_continued(file, status)) {
        map_remove_text(earlier, name);
    } else {
        file = new_file(name);
        file->began = status->st_mtim;
    }
    if (!file->first_seen)
        file->first_seen = now;
    if (!is_unchanged(&file->status, status))
        file->since = now;
    if (compare_times(status->st_mtim, file->began) < 0)
        file->began = status->st_mtim;
    file->status = *status;
    return file;
}

static bool scan(struct folder *folder, int64_t now)
{
    DIR *listing = opendir(folder->path);
    folder->failure = listing ? 0 : errno;
    if (!listing)
        return false;
    struct map earlier = folder->seen_files;
    folder->seen_files = (struct map){0};
    for (const struct dirent *entry; (entry = readdir(listing));) {
        struct stat status;
        if (!is_temporary(entry->d_name) && !map_get_text(&folder->seen_files, entry->d_name) &&
            fstatat(dirfd(listing), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISREG(status.st_mode))
            map_put_text(&folder->seen_files, entry->d_name, see(&earlier, entry->d_name, &status, now));
    }
    closedir(listing);
    size_t cursor = 0;
    for (const struct seen_file *gone; (gone = map_next(&earlier, &cursor));)
        folder->has_news |= gone->turn != 0;
    map_free(&earlier, free);
    return true;
}

static void pass_over(struct folder *folder, struct seen_file *file, enum passed_state state)
{
    if (file->turn && file->state >= state)
        return;
    file->turn = file->turn ? file->turn : ++folder->last_turn;
    file->state = state;
    folder->has_news = true;
}

static const struct seen_file *first_ready(struct folder *folder, struct seen_file *const files[],
                                           size_t count, int64_t now)
{
    for (size_t i = 0; i < count; i++) {
        struct seen_file *file = files[i];
        if (file->is_handled)
            continue;
        if (is_complete(folder, file, now))
            return file;
        folder->is_waiting = !file->turn && now - file->first_seen < PATIENCE;
        if (folder->is_waiting)
            return NULL;
        bool is_stuck = now - file->since >= PATIENCE || now - file->first_seen >= LONGEST_WRITE;
        pass_over(folder, file, is_stuck ? PASSED_STUCK : PASSED_SLOW);
    }
    return NULL;
}

char *folder_next(struct folder *folder, int64_t now)
{
    folder->is_waiting = false;
    if (!scan(folder, now))
        return NULL;
    size_t count = folder->seen_files.count, cursor = 0;
    struct seen_file **files = xcalloc(count + 1, sizeof(struct seen_file *));
    for (size_t i = 0; i < count; i++)
        files[i] = map_next(&folder->seen_files, &cursor);
    qsort(files, count, sizeof(struct seen_file *), compare_ages);
    const struct seen_file *ready = first_ready(folder, files, count, now);
    free(files);
    return ready ? xstrdup(ready->name) : NULL;
}

int64_t folder_turn(const struct folder *folder, const char *name)
{
    return ((const struct seen_file *)map_get_text(&folder->seen_files, name))->turn;
}

struct passed_file *folder_passed_files(const struct folder *folder, size_t *count)
{
    struct passed_file *files = xcalloc(folder->seen_files.count + 1, sizeof *files);
    size_t cursor = *count = 0;
    for (const struct seen_file *file; (file = map_next(&folder->seen_files, &cursor));) {
        if (file->turn)
            files[(*count)++] = (struct passed_file){file->turn, file->name, file->status.st_ino,
                                                     file->status.st_size, file->state};
    }
    return files;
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
        strftime(time_text, sizeof time_text, TIME_PREFIX, gmtime_r(&seconds, &time));
        char *path = xasprintf("%s/%s/%s%.*s", folder->path, subfolder, time_text, KEPT_NAME, name);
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
    if (!put)
        pass_over(folder, file_seen, PASSED_UNMOVABLE);
    free(to);
    free(from);
    return put;
}

static void prune_subfolder(const struct folder *folder, const char *subfolder, int64_t before)
{
    char *path = path_of(folder, subfolder);
    /* Whoever drops files could replace the subfolder by a link to another place. */
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *listing = descriptor < 0 ? NULL : fdopendir(descriptor);
    int cause = 0;
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        struct tm time = {0};
        const char *rest = strptime(entry->d_name, TIME_PREFIX, &time);
        if (rest == entry->d_name + strlen("20260301T080000Z-") && timegm(&time) * SECOND_MS < before &&
            unlinkat(descriptor, entry->d_name, 0) != 0)
            cause = errno;
    }
    if (cause)
        log_warn("cannot delete old imported files", "folder=%s cause=%s", path, strerror(cause));
    if (listing)
        closedir(listing);
    else if (descriptor >= 0)
        close(descriptor);
    free(path);
}

void folder_prune(const struct folder *folder, int64_t before)
{
    prune_subfolder(folder, "done", before);
    prune_subfolder(folder, "failed", before);
}
