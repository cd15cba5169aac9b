#include "server/backup/daily_backup.h"

#include "server/backup/backups.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"

#include <glob.h>
#include <string.h>
#include <unistd.h>

#define KIND "daily"

/* The trusted time is brought up to date once an hour, and a restart loses up to another. */
#define TRUSTED_TIME_LAG (2 * HOUR_MS)

/* What the worker is to do, and what came of it. */
struct round {
    bool may_make;
    int64_t kept;
    int64_t trusted_time;
    bool changed;
};

struct daily_backup {
    struct events *events;
    const char *data_dir;
    const char *database_path;
    uv_timer_t timer;
    uv_work_t work;
    int64_t last_check;
    int64_t kept;
    int64_t trusted_time; /* 0 until it is known. */
    bool must_prune;
    bool is_working;
    struct round round; /* The worker's own, while `is_working`. */
};

static const char *name_of(const json_t *backup)
{
    return json_string_value(json_object_get(backup, "name"));
}

/* The names of the daily backups, newest first, without those from the future. A name can be a few seconds
 * ahead: see backups_make(). */
static json_t *list_daily(const char *data_dir)
{
    json_t *all = backups_list(data_dir), *names = json_array();
    int64_t latest = clock_now() + MINUTE_MS;
    for (size_t i = 0; i < json_array_size(all); i++) {
        const char *name = name_of(json_array_get(all, i));
        if (strncmp(name, KIND "-", strlen(KIND "-")) == 0 && backups_instant(name) <= latest)
            json_array_append_new(names, json_string(name));
    }
    json_decref(all);
    return names;
}

static bool has_backup_of_today(const char *data_dir)
{
    json_t *names = list_daily(data_dir);
    const char *newest = json_string_value(json_array_get(names, 0));
    bool found = newest && backups_instant(newest) / DAY_MS >= clock_now() / DAY_MS;
    json_decref(names);
    return found;
}

static void delete_oldest(const char *data_dir, struct round *round)
{
    json_t *names = list_daily(data_dir);
    int64_t trusted = 0, doubted = 0;
    for (size_t i = 0; i < json_array_size(names); i++) {
        const char *name = json_string_value(json_array_get(names, i));
        int64_t *count =
            backups_instant(name) <= round->trusted_time + TRUSTED_TIME_LAG ? &trusted : &doubted;
        char *path = ++*count > round->kept ? backups_path(data_dir, name, NULL) : NULL;
        round->changed |= path && unlink(path) == 0;
        free(path);
    }
    json_decref(names);
}

static void make_backup(struct daily_backup *daily)
{
    struct error error;
    json_t *backup = backups_make(daily->data_dir, daily->database_path, KIND, &error);
    if (!backup) {
        log_error("the daily backup failed", "cause=%s", error.message);
        return;
    }
    log_info("backup made", "name=%s", name_of(backup));
    json_decref(backup);
    daily->round.changed = true;
}

static void run_round(uv_work_t *work)
{
    struct daily_backup *daily = work->data;
    if (daily->round.may_make && !has_backup_of_today(daily->data_dir))
        make_backup(daily);
    if (daily->round.trusted_time != 0)
        delete_oldest(daily->data_dir, &daily->round);
}

static void on_round_done(uv_work_t *work, int status)
{
    (void)status;
    struct daily_backup *daily = work->data;
    daily->is_working = false;
    if (daily->round.changed)
        events_publish(daily->events, "backups.changed", json_object());
}

/* Checks once an hour by the wall clock, which may jump either way. */
static void on_tick(uv_timer_t *timer)
{
    struct daily_backup *daily = timer->data;
    bool is_due = llabs(clock_now() - daily->last_check) >= HOUR_MS;
    if (daily->is_working || (!is_due && !daily->must_prune))
        return;
    if (is_due)
        daily->last_check = clock_now();
    daily->must_prune = false;
    daily->round =
        (struct round){.may_make = is_due, .kept = daily->kept, .trusted_time = daily->trusted_time};
    daily->is_working = daily->kept > 0;
    if (daily->is_working)
        uv_queue_work(timer->loop, &daily->work, run_round, on_round_done);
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
    daily->kept = count;
}

void daily_backup_prune(struct daily_backup *daily, int64_t trusted_time)
{
    daily->trusted_time = trusted_time;
    daily->must_prune = true;
}

void daily_backup_stop(struct daily_backup *daily)
{
    uv_close((uv_handle_t *)&daily->timer, NULL);
}

void daily_backup_destroy(struct daily_backup *daily)
{
    free(daily);
}
