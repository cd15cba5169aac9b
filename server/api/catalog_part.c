/* The catalog in the running gateway: its settings, and the tick that starts and ends scheduled prices. */
#include <inttypes.h>

#include "server/api/routes/catalog_api.h"
#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/catalog/announce.h"
#include "server/catalog/clock.h"
#include "server/storage/idempotency.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"
#include "server/storage/settings.h"

#define TICK_MS 200
#define IDEMPOTENCY_PERIOD (7 * DAY_MS)

struct catalog {
    struct gateway *gateway;
    uv_timer_t timer;
    struct clock_watch watch;
    int64_t reached;     /* These two as last read from the database, */
    int64_t next_change; /* which is again after `changed` was set. */
    bool changed;
    bool writing;
    bool clock_is_behind;
    int64_t retry_at; /* On the steady clock. */
};

void gateway_products_changed(struct gateway *gateway)
{
    gateway->catalog->changed = true;
}

static bool read_schedule(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct catalog *catalog = context;
    catalog->reached = storage_catalog_clock(db);
    catalog->next_change = storage_next_price_change(db);
    return true;
}

static bool announce_job(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    struct catalog_write write = {.db = db};
    catalog_write_begin(&write, NULL, clock_now());
    return true;
}

static bool rewind_job(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    struct catalog_write write = {.db = db, .author = "clock", .source = "clock"};
    catalog_write_begin(&write, NULL, clock_now());
    catalog_rewind(&write, clock_now());
    return true;
}

static void written(void *context, const struct error *error)
{
    struct catalog *catalog = context;
    catalog->writing = false;
    catalog->changed = !error || catalog->changed;
    if (error) {
        log_error("cannot apply scheduled prices", "cause=%s", error->message);
        catalog->retry_at = clock_steady() + 5 * SECOND_MS;
    }
}

static void note_clock(struct catalog *catalog, int64_t wall)
{
    bool is_behind = catalog->reached - wall > MINUTE_MS;
    if (is_behind && !catalog->clock_is_behind)
        log_warn("the clock is behind the last price change, so scheduled prices wait", "seconds=%" PRId64,
                 (catalog->reached - wall) / SECOND_MS);
    catalog->clock_is_behind = is_behind;
}

/* Looks at the wall clock again and again, since a timer set for the due time would miss a jump. */
static void tick(uv_timer_t *timer)
{
    struct catalog *catalog = timer->data;
    struct gateway *gateway = catalog->gateway;
    if (catalog->changed) {
        catalog->changed = !storage_read_now(gateway->storage, read_schedule, catalog, NULL);
        events_publish(&gateway->events, "products.changed", json_object());
    }
    int64_t wall = clock_now();
    bool rewinds = clock_watch_believes(&catalog->watch, wall, clock_steady(), catalog->reached);
    bool is_due = catalog->next_change != 0 &&
                  (catalog->next_change <= wall || catalog->next_change <= catalog->reached);
    note_clock(catalog, wall);
    if (catalog->writing || clock_steady() < catalog->retry_at || (!rewinds && !is_due))
        return;
    catalog->writing = true;
    storage_write(gateway->storage, rewinds ? rewind_job : announce_job, written, catalog);
}

static bool start(struct gateway *gateway, struct error *error)
{
    struct catalog *catalog = xcalloc(1, sizeof *catalog);
    if (!storage_read_now(gateway->storage, read_schedule, catalog, error)) {
        free(catalog);
        return false;
    }
    catalog->gateway = gateway;
    catalog->timer.data = gateway->catalog = catalog;
    uv_timer_init(gateway->loop, &catalog->timer);
    uv_timer_start(&catalog->timer, tick, 0, TICK_MS);
    return true;
}

static void stop(struct gateway *gateway)
{
    uv_close((uv_handle_t *)&gateway->catalog->timer, NULL);
}

static void destroy(struct gateway *gateway)
{
    free(gateway->catalog);
}

static bool write_settings(struct db *db, struct settings_change *change, struct error *error)
{
    if (!settings_differ(change, "currency"))
        return true;
    struct catalog_settings new;
    struct catalog_write write = {.db = db, .author = change->author->name, .source = "currency"};
    catalog_settings_from_json(change->before, &write.settings);
    catalog_write_begin(&write, NULL, clock_now());
    catalog_settings_from_json(change->after, &new);

    json_t *decimals = json_integer(new.decimals);
    storage_set_setting(db, "currency_decimals", decimals);
    json_decref(decimals);
    return catalog_change_currency(&write, &new, error);
}

static void settings_changed(struct gateway *gateway, struct settings_change *change)
{
    (void)change;
    gateway_products_changed(gateway);
}

static bool count_products(struct db *db, void *context, struct error *error)
{
    (void)error;
    *(int64_t *)context = storage_product_count(db);
    return true;
}

static void metrics(struct gateway *gateway, struct buffer *out)
{
    int64_t count = 0;
    if (storage_read_now(gateway->storage, count_products, &count, NULL))
        metrics_gauge(out, "products", "Products in the catalog.", (double)count);
    metrics_gauge(out, "clock_behind",
                  "1 while scheduled prices wait for a clock that is unset or has gone back.",
                  gateway->catalog->clock_is_behind);
}

static bool prune(struct db *db, int64_t cutoff)
{
    return storage_prune_history(db, cutoff) || storage_prune_answers(db, clock_now() - IDEMPOTENCY_PERIOD);
}

static bool check_switch(json_t *patch, const char *name, struct error *error)
{
    bool value;
    return field_bool(patch, name, FIELD_REQUIRED, &value, error);
}

static const struct setting settings[] = {
    {"currency", "\"" DEFAULT_CURRENCY "\"", catalog_check_currency},
    {"currency_decimals", "2", NULL},
    {"locale", "\"" DEFAULT_LOCALE "\"", catalog_check_locale},
    {"time_zone", "\"" DEFAULT_TIME_ZONE "\"", catalog_check_time_zone},
    {"pricing_rules", "\"" DEFAULT_PRICING_RULES "\"", catalog_check_rules},
    {"progressive_reductions", "false", check_switch},
    {0},
};

const struct gateway_part catalog_part = {
    .order = ORDER_CATALOG,
    .settings = settings,
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .write_settings = write_settings,
    .settings_changed = settings_changed,
    .metrics = metrics,
    .prune = prune,
};
