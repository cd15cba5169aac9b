/* About once an hour, has every service delete what has expired. It goes in small write jobs, so that
 * requests' writes get their turn in between. */
#include "server/base/clock.h"
#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/gateway/settings.h"

enum {
    MIN_HISTORY_DAYS = 35,   /* The law on prior prices looks back 30 days; the rest is a margin. */
    MAX_HISTORY_DAYS = 3660, /* Ten years. */
};

struct retention {
    struct gateway *gateway;
    uv_timer_t timer;
    int64_t last_run;
    int64_t cutoff;
    bool is_running;
    bool has_more;
};

static bool prune(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct retention *retention = context;
    retention->has_more = false;
    for (const struct service *const *service = services; *service && !retention->has_more; service++)
        retention->has_more = (*service)->prune && (*service)->prune(db, retention->cutoff);
    return true;
}

static void on_pruned(void *context, const struct error *error)
{
    struct retention *retention = context;
    if (error)
        log_error("cannot delete expired history", "cause=%s", error->message);
    retention->is_running = !error && retention->has_more && !retention->gateway->stopping;
    if (retention->is_running)
        storage_write(retention->gateway->storage, prune, on_pruned, retention);
}

/* The hour is measured on the wall clock, which may jump either way. */
static void on_tick(uv_timer_t *timer)
{
    struct retention *retention = timer->data;
    int64_t now = clock_now();
    if (retention->is_running || llabs(now - retention->last_run) < HOUR_MS)
        return;
    retention->last_run = now;
    retention->cutoff = now - settings_int(retention->gateway, "history_days") * DAY_MS;
    retention->is_running = true;
    storage_write(retention->gateway->storage, prune, on_pruned, retention);
}

static bool start(struct gateway *gateway, struct error *error)
{
    (void)error;
    struct retention *retention = gateway->retention = xcalloc(1, sizeof *retention);
    retention->gateway = gateway;
    retention->timer.data = retention;
    uv_timer_init(gateway->loop, &retention->timer);
    uv_timer_start(&retention->timer, on_tick, SECOND_MS, SECOND_MS);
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
