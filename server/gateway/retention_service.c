/* About once an hour, has every service delete what has expired. It goes in small write jobs, so that
 * requests' writes get their turn in between. */
#include "server/base/clock.h"
#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/catalog/clock.h"
#include "server/gateway/settings.h"
#include "server/storage/label_history.h"
#include "server/storage/trusted_time.h"

enum {
    MIN_HISTORY_DAYS = 35,   /* The law on prior prices looks back 30 days; the rest is a margin. */
    MAX_HISTORY_DAYS = 3660, /* Ten years. */
};

struct retention {
    struct gateway *gateway;
    uv_timer_t timer;
    bool is_running;
    int64_t last_run; /* On the running clock, as is the next. */
    int64_t counted;  /* The trusted time has been advanced up to here. */

    /* The jobs' own, while `is_running`. */
    int64_t wall;
    int64_t history_ms;
    int64_t trusted_time;
    bool has_more;
};

static bool prune(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct retention *retention = context;
    retention->trusted_time = storage_trusted_time(db);
    int64_t cutoff = retention->trusted_time - retention->history_ms;
    storage_set_history_cutoff(db, cutoff, clock_now());
    retention->has_more = false;
    for (const struct service *const *service = services; *service && !retention->has_more; service++)
        retention->has_more = (*service)->prune && (*service)->prune(db, cutoff);
    return true;
}

static void on_pruned(void *context, const struct error *error)
{
    struct retention *retention = context;
    struct gateway *gateway = retention->gateway;
    if (error)
        log_error("cannot delete expired history", "cause=%s", error->message);
    if (gateway->stopping)
        return;
    if (!error && retention->has_more) {
        storage_write(gateway->storage, prune, on_pruned, retention);
        return;
    }
    retention->is_running = false;
    for (const struct service *const *service = services; *service; service++) {
        if ((*service)->prune_files)
            (*service)->prune_files(gateway, retention->trusted_time);
    }
}

static bool advance_time(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct retention *retention = context;
    storage_begin_trusted_time(db, retention->wall);
    /* Not at the start, when a time server may not have set the clock yet, nor by a clock that is unset. */
    if (retention->last_run > retention->counted && retention->wall >= CLOCK_EARLIEST_PLAUSIBLE)
        storage_advance_trusted_time(db, retention->wall, retention->last_run - retention->counted);
    return true;
}

static void on_time_advanced(void *context, const struct error *error)
{
    struct retention *retention = context;
    if (!error)
        retention->counted = retention->last_run;
    storage_write(retention->gateway->storage, prune, on_pruned, retention);
}

static void begin_run(struct retention *retention, int64_t running)
{
    retention->is_running = true;
    retention->last_run = running;
    retention->wall = clock_now();
    retention->history_ms = settings_int(retention->gateway, "history_days") * DAY_MS;
    storage_write(retention->gateway->storage, advance_time, on_time_advanced, retention);
}

static void on_tick(uv_timer_t *timer)
{
    struct retention *retention = timer->data;
    int64_t running = clock_running();
    if (!retention->is_running && running - retention->last_run >= HOUR_MS)
        begin_run(retention, running);
}

static bool start(struct gateway *gateway, struct error *error)
{
    (void)error;
    struct retention *retention = gateway->retention = xcalloc(1, sizeof *retention);
    retention->gateway = gateway;
    retention->timer.data = retention;
    uv_timer_init(gateway->loop, &retention->timer);
    uv_timer_start(&retention->timer, on_tick, SECOND_MS, SECOND_MS);
    retention->counted = clock_running();
    begin_run(retention, retention->counted);
    return true;
}

static void stop(struct gateway *gateway)
{
    uv_close((uv_handle_t *)&gateway->retention->timer, NULL);
}

static void destroy(struct gateway *gateway)
{
    free(gateway->retention);
}

static bool check_history_days(json_t *patch, const char *name, struct error *error)
{
    int64_t days;
    return field_int(patch, name, FIELD_REQUIRED, MIN_HISTORY_DAYS, MAX_HISTORY_DAYS, &days, error);
}

static const struct setting settings[] = {
    {"history_days", "400", check_history_days},
    {0},
};

const struct service retention_service = {
    .name = "retention",
    .settings = settings,
    .start = start,
    .stop = stop,
    .destroy = destroy,
};
