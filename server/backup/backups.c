#include "server/backup/backups.h"

#include "server/base/clock.h"
#include "server/base/file.h"
#include "server/base/instant.h"
#include "server/storage/backup.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>

#define TIME_FORMAT "-%Y%m%dT%H%M%SZ.db"

enum {
    /* Left free after a backup, so that the gateway can go on writing prices. */
    SPARE_BYTES = 64 << 20
};

/* 0 unless `name` is KIND-TIME.db. Such a name has no slash, so it cannot lead out of the folder. */
int64_t backups_instant(const char *name)
{
    struct tm parts = {0};
    const char *end = strptime(name + strspn(name, "abcdefghijklmnopqrstuvwxyz"), TIME_FORMAT, &parts);
    return end && !*end ? timegm(&parts) * SECOND_MS : 0;
}

static char *path_of(const char *data_dir, const char *name)
{
    return xasprintf("%s/" BACKUPS_FOLDER "/%s", data_dir, name);
}

/* -1 when there is no such file. Frees `path`. */
static int64_t size_of(char *path)
{
    struct stat status;
    int64_t size = stat(path, &status) == 0 ? status.st_size : -1;
    free(path);
    return size;
}

static json_t *describe(const char *data_dir, const char *name)
{
    return json_pack("{s:s, s:I, s:o}", "name", name, "size", (json_int_t)size_of(path_of(data_dir, name)),
                     "created_at", instant_json(backups_instant(name)));
}

char *backups_path(const char *data_dir, const char *name, struct error *error)
{
    if (backups_instant(name) && size_of(path_of(data_dir, name)) >= 0)
        return path_of(data_dir, name);
    error_set(error, ERROR_NOT_FOUND, "name: there is no backup called \"%.100s\"", name);
    return NULL;
}

static bool check_room(const char *database_path, const char *folder, struct error *error)
{
    struct statvfs disk;
    int64_t needed =
        size_of(xstrdup(database_path)) + size_of(xasprintf("%s-wal", database_path)) + SPARE_BYTES;
    return statvfs(folder, &disk) != 0 || (int64_t)disk.f_bavail * (int64_t)disk.f_frsize >= needed ||
           FAIL(error, ERROR_DISK_FULL, "the gateway's disk has no room for a backup");
}

/* If this second's name is taken, a later second's is used, so that no backup is replaced. */
static char *unused_name(const char *data_dir, const char *kind)
{
    for (time_t second = clock_now() / SECOND_MS;; second++) {
        char time_text[INSTANT_TEXT_SIZE];
        struct tm parts;
        strftime(time_text, sizeof time_text, TIME_FORMAT, gmtime_r(&second, &parts));
        char *name = xasprintf("%s%s", kind, time_text);
        if (size_of(path_of(data_dir, name)) < 0)
            return name;
        free(name);
    }
}

json_t *backups_make(const char *data_dir, const char *database_path, const char *kind, struct error *error)
{
    char *folder = xasprintf("%s/" BACKUPS_FOLDER, data_dir);
    char *name = unused_name(data_dir, kind);
    char *path = path_of(data_dir, name);
    bool ok = file_make_folder(folder, 0700, error);
    if (ok)
        file_give_to_folder_owner(data_dir, folder);
    ok = ok && check_room(database_path, folder, error) && storage_backup(database_path, path, error);
    if (ok)
        file_give_to_folder_owner(data_dir, path);
    json_t *backup = ok ? describe(data_dir, name) : NULL;
    free(folder);
    free(name);
    free(path);
    return backup;
}

bool backups_is_name(const char *name)
{
    return backups_instant(name) != 0;
}

int backups_compare_names(const char *a, const char *b)
{
    int by_time = strcmp(strchr(b, '-'), strchr(a, '-'));
    return by_time ? by_time : strcmp(a, b);
}

static int is_backup(const struct dirent *entry)
{
    return backups_is_name(entry->d_name);
}

static int newest_first(const struct dirent **a, const struct dirent **b)
{
    return backups_compare_names((*a)->d_name, (*b)->d_name);
}

json_t *backups_list(const char *data_dir)
{
    char *folder = path_of(data_dir, "");
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_backup, newest_first);
    json_t *backups = json_array();
    for (int i = 0; i < count; i++) {
        json_array_append_new(backups, describe(data_dir, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    free(folder);
    return backups;
}
