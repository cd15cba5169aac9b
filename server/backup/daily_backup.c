#include "server/backup/daily_backup.h"

#include "server/backup/backups.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"

#include <glob.h>
#include <string.h>
#include <unistd.h>

#define KIND "daily"

struct daily_backup {
    struct events *events;
    const char *data_dir;
    const char *database_path;
    uv_timer_t timer;
    uv_work_t work;
    int64_t last_check;
    int64_t kept_setting;
    int64_t kept; /* The worker's copy of it. */
    bool is_working;
    bool made_backup;
};

static const char *text_of(const json_t *backup, const char *name)
{
    return json_string_value(json_object_get(backup, name));
}

static bool is_daily(const json_t *backup)
{
    return strncmp(text_of(backup, "name"), KIND "-", strlen(KIND "-")) == 0;
}

static bool has_backup_of_today(const char *data_dir)
{
    char now[INSTANT_TEXT_SIZE];
    instant_format(now, clock_now());
    json_t *all = backups_list(data_dir);
    bool found = false;
    for (size_t i = 0; i < json_array_size(all); i++) {
        const json_t *backup = json_array_get(all, i);
        found |= is_daily(backup) && strncmp(text_of(backup, "created_at"), now, strlen("2026-03-01")) == 0;
    }
    json_decref(all);
    return found;
}

static void delete_oldest(const char *data_dir, int64_t kept)
{
    json_t *all = backups_list(data_dir);
    for (size_t i = 0; i < json_array_size(all); i++) {
        const json_t *backup = json_array_get(all, i);
        char *path =
            is_daily(backup) && kept-- <= 0 ? backups_path(data_dir, text_of(backup, "name"), NULL) : NULL;
        if (path)
            unlink(path);
        free(path);
    }
    json_decref(all);
}

static void back_up(uv_work_t *work)
{
    struct daily_backup *daily = work->data;
    const char *data_dir = daily->data_dir;
    daily->made_backup = false;
    if (has_backup_of_today(data_dir))
        return;
    struct error error;
    json_t *backup = backups_make(data_dir, daily->database_path, KIND, &error);
    if (!backup) {
        log_error("the daily backup failed", "cause=%s", error.message);
        return;
    }
    log_info("backup made", "name=%s", text_of(backup, "name"));
    json_decref(backup);
    delete_oldest(data_dir, daily->kept);
    daily->made_backup = true;
}

static void on_backed_up(uv_work_t *work, int status)
{
    (void)status;
    struct daily_backup *daily = work->data;
    daily->is_working = false;
    if (daily->made_backup)
        events_publish(daily->events, "backups.changed", json_object());
}

/* Checks once an hour by the wall clock, which may jump either way. */
static void on_tick(uv_timer_t *timer)
{
    struct daily_backup *daily = timer->data;
    if (daily->is_working || llabs(clock_now() - daily->last_check) < HOUR_MS)
        return;
    daily->last_check = clock_now();
    daily->kept = daily->kept_setting;
    daily->is_working = daily->kept > 0;
    if (daily->is_working)
        uv_queue_work(timer->loop, &daily->work, back_up, on_backed_up);
}

/* A power cut during a backup leaves a partial file. */
static void delete_partial_files(const char *data_dir)
{
    char *pattern = xasprintf("%s/" BACKUPS_FOLDER "/*.db.partial-*", data_dir);
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++)
        unlink(found.gl_pathv[i]);
    globfree(&found);
    free(pattern);
}

/* The first check comes after an hour: just after a start, the tags need the gateway more. */
struct daily_backup *daily_backup_start(uv_loop_t *loop, struct events *events, const char *data_dir,
                                        const char *database_path)
{
    delete_partial_files(data_dir);
    struct daily_backup *daily = xmalloc(sizeof *daily);
    *daily = (struct daily_backup){events, data_dir, database_path, .last_check = clock_now()};
    daily->timer.data = daily->work.data = daily;
    uv_timer_init(loop, &daily->timer);
    uv_timer_start(&daily->timer, on_tick, SECOND_MS, SECOND_MS);
    return daily;
}

void daily_backup_set_kept(struct daily_backup *daily, int64_t count)
{
    daily->kept_setting = count;
}

void daily_backup_stop(struct daily_backup *daily)
{
    uv_close((uv_handle_t *)&daily->timer, NULL);
}

void daily_backup_destroy(struct daily_backup *daily)
{
    free(daily);
}
