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

/* After a failure, or a start with a backup overdue. */
#define RETRY_MS (5 * MINUTE_MS)

/* What the worker is to do, and what came of it. */
struct round {
    bool may_make;
    int64_t kept;
    int64_t trusted_time;
    bool changed;
    bool is_overdue;
    struct error failure;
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
    bool is_overdue;
    struct error failure;
    int64_t tried_at; /* On the running clock, as is the next. */
    int64_t round_began_at;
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

/* 0 if there is none. */
static int64_t newest_instant(const char *data_dir)
{
    json_t *names = list_daily(data_dir);
    const char *name = json_string_value(json_array_get(names, 0));
    int64_t instant = name ? backups_instant(name) : 0;
    json_decref(names);
    return instant;
}

static bool has_backup_of_today(const char *data_dir)
{
    int64_t newest = newest_instant(data_dir);
    return newest != 0 && newest / DAY_MS >= clock_now() / DAY_MS;
}

static bool is_overdue(const char *data_dir)
{
    int64_t newest = newest_instant(data_dir);
    return newest != 0 && clock_now() - newest > 2 * DAY_MS;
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
    json_t *backup = backups_make(daily->data_dir, daily->database_path, KIND, &daily->round.failure);
    if (!backup) {
        log_error("the daily backup failed", "cause=%s", daily->round.failure.message);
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
    daily->round.is_overdue = is_overdue(daily->data_dir);
    if (daily->round.trusted_time != 0)
        delete_oldest(daily->data_dir, &daily->round);
}

static void on_round_done(uv_work_t *work, int status)
{
    (void)status;
    struct daily_backup *daily = work->data;
    daily->is_working = false;
    if (daily->round.may_make) {
        daily->failure = daily->round.failure;
        daily->is_overdue = daily->round.is_overdue;
    }
    if (daily->round.changed)
        events_publish(daily->events, "backups.changed", json_object());
}

/* Checks once an hour by the wall clock, which may jump either way. */
static void on_tick(uv_timer_t *timer)
{
    struct daily_backup *daily = timer->data;
    bool retries =
        (daily->failure.kind || daily->is_overdue) && clock_running() - daily->tried_at >= RETRY_MS;
    bool is_due = retries || llabs(clock_now() - daily->last_check) >= HOUR_MS;
    if (daily->is_working || (!is_due && !daily->must_prune))
        return;
    daily->round_began_at = clock_running();
    if (is_due) {
        daily->last_check = clock_now();
        daily->tried_at = daily->round_began_at;
    }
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
    daily->is_overdue = is_overdue(data_dir);
    daily->tried_at = clock_running();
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

const char *daily_backup_failure(const struct daily_backup *daily)
{
    return daily->kept > 0 && daily->failure.kind ? daily->failure.message : NULL;
}

bool daily_backup_is_overdue(const struct daily_backup *daily)
{
    bool is_stuck = daily->is_working && clock_running() - daily->round_began_at > HOUR_MS;
    return daily->kept > 0 && (daily->is_overdue || is_stuck);
}

void daily_backup_stop(struct daily_backup *daily)
{
    uv_close((uv_handle_t *)&daily->timer, NULL);
}

void daily_backup_destroy(struct daily_backup *daily)
{
    free(daily);
}
