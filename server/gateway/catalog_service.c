/* The catalog's settings and metrics, and the timer that starts and ends scheduled prices. */
#include "server/base/clock.h"
#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/base/metrics.h"
#include "server/catalog/currency_change.h"
#include "server/catalog/price_timer.h"
#include "server/catalog/prune.h"
#include "server/catalog/write.h"
#include "server/gateway/settings.h"
#include "server/storage/idempotency.h"
#include "server/storage/products.h"
#include "server/storage/promotions.h"
#include "server/storage/settings.h"
#include "server/storage/trusted_time.h"

/* How long an Idempotency-Key is remembered. A till that was off for days may still retry. */
#define IDEMPOTENCY_PERIOD (7 * DAY_MS)

static bool start(struct gateway *gateway, struct error *error)
{
    gateway->price_timer = price_timer_start(gateway->loop, gateway->storage, &gateway->events, error);
    return gateway->price_timer;
}

static void stop(struct gateway *gateway)
{
    price_timer_stop(gateway->price_timer);
}

static void destroy(struct gateway *gateway)
{
    price_timer_destroy(gateway->price_timer);
}

/* A new currency may have another number of decimals, so every stored amount is converted in the same job. */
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

static void settings_changed(struct gateway *gateway)
{
    price_timer_products_changed(gateway->price_timer);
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
                  price_timer_clock_is_behind(gateway->price_timer));
}

static bool prune(struct db *db, int64_t cutoff)
{
    return catalog_prune(db, cutoff) || storage_prune_promotions(db, cutoff) ||
           storage_prune_answers(db, storage_trusted_time(db) - IDEMPOTENCY_PERIOD);
}

static bool check_bool(json_t *patch, const char *name, struct error *error)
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
    {"progressive_reductions", "false", check_bool},
    {"card_prices_count", "true", check_bool},
    {0},
};

const struct service catalog_service = {
    .name = "catalog",
    .settings = settings,
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .write_settings = write_settings,
    .settings_changed = settings_changed,
    .metrics = metrics,
    .prune = prune,
};
