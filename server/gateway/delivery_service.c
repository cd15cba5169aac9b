/* The delivery of labels to tags: its flags and settings. */
#include "proto/air/radio.h"
#include "server/base/clock.h"
#include "server/base/fields.h"
#include "server/delivery/delivery.h"
#include "server/gateway/settings.h"
#include "server/storage/deliveries.h"
#include "server/storage/label_history.h"
#include "server/storage/updates.h"

#include <string.h>

enum {
    MIN_STATUS_PERIOD_S = 2,    /* The default cycle: a tag can be asked only when it listens. */
    MAX_STATUS_PERIOD_S = 3600, /* Beyond this a dead tag would go unnoticed for hours. */
    MAX_MAINTENANCE_DAYS = 365, /* Once a year; 0 is for never. */
};

static const struct flag flags[] = {
    {"link-listen", "HOST:PORT", "Where access points connect over TLS", .fallback = "127.0.0.1:7447"},
    {"serial", "DEVICE", "A serial port with an access point or a wired tag", .repeats = true},
    {"cycle", "SECONDS", "How often tags listen: 0.5, 1, 2, 4 or 8; longer saves battery", .fallback = "2"},
    {"status-period", "SECONDS", "How often an idle tag is asked for its status", .fallback = "240"},
    {0},
};

static bool parse_cycle(const char *text, unsigned *cycle_log2, struct error *error)
{
    static const char *const cycles[] = {"0.5", "1", "2", "4", "8"};
    for (unsigned i = 0; i < COUNT_OF(cycles); i++) {
        if (strcmp(text, cycles[i]) == 0) {
            *cycle_log2 = AIR_MIN_CYCLE_LOG2 + i;
            return true;
        }
    }
    return FAIL(error, ERROR_USAGE, "--cycle: must be 0.5, 1, 2, 4 or 8");
}

static void apply_settings(struct gateway *gateway)
{
    const char *zone = json_string_value(json_object_get(gateway->settings, "time_zone"));
    const char *time = json_string_value(json_object_get(gateway->settings, "maintenance_time"));
    struct maintenance_settings settings = {.days = (int)settings_int(gateway, "maintenance_days")};
    snprintf(settings.time_zone, sizeof settings.time_zone, "%s", zone);
    maintenance_parse_time(time, &settings.hour, &settings.minute);
    delivery_set_maintenance(gateway->delivery, &settings);
}

static bool start(struct gateway *gateway, struct error *error)
{
    int64_t status_period = 0;
    struct delivery_options options = {.link_listen = flags_text(gateway->flags, "link-listen")};
    if (!parse_cycle(flags_text(gateway->flags, "cycle"), &options.cycle_log2, error) ||
        !flags_int(gateway->flags, "status-period", MIN_STATUS_PERIOD_S, MAX_STATUS_PERIOD_S, &status_period,
                   error))
        return false;
    options.status_period_s = (unsigned)status_period;

    gateway->delivery = delivery_start(gateway->loop, gateway->storage, &gateway->events, &options, error);
    if (!gateway->delivery)
        return false;
    apply_settings(gateway);
    const char *path;
    for (size_t i = 0; (path = flags_nth(gateway->flags, "serial", i)); i++)
        delivery_add_serial_port(gateway->delivery, path);
    return true;
}

static void stop(struct gateway *gateway)
{
    delivery_stop(gateway->delivery);
}

static void destroy(struct gateway *gateway)
{
    delivery_destroy(gateway->delivery);
}

/* Every change of settings is an update. It covers all tags when the change can alter a label, and else
 * none. */
static bool write_settings(struct db *db, struct settings_change *change, struct error *error)
{
    static const char *const shown_on_labels[] = {
        "currency", "locale", "time_zone", "pricing_rules", "progressive_reductions", "card_prices_count"};
    bool alters_labels = false;
    (void)error;
    for (size_t i = 0; i < COUNT_OF(shown_on_labels); i++)
        alters_labels |= settings_differ(change, shown_on_labels[i]);
    int64_t update = storage_update_open(db, "settings", change->author->name, clock_now());
    if (alters_labels)
        storage_update_everything(db, update);
    json_object_set_new(change->answer, "update", json_integer(update));
    return true;
}

static void metrics(struct gateway *gateway, struct buffer *out)
{
    delivery_metrics(gateway->delivery, out);
}

static bool check_maintenance_days(json_t *patch, const char *name, struct error *error)
{
    int64_t days;
    return field_int(patch, name, FIELD_REQUIRED, 0, MAX_MAINTENANCE_DAYS, &days, error);
}

static bool check_maintenance_time(json_t *patch, const char *name, struct error *error)
{
    int hour;
    int minute;
    const char *text = json_string_value(json_object_get(patch, name));
    return (text && maintenance_parse_time(text, &hour, &minute)) ||
           FAIL(error, ERROR_INVALID, "%s: must be a time of day like \"03:00\"", name);
}

static const struct setting settings[] = {
    {"maintenance_days", "1", check_maintenance_days},
    {"maintenance_time", "\"03:00\"", check_maintenance_time},
    {0},
};

static bool prune(struct db *db, int64_t cutoff)
{
    return storage_prune_deliveries(db, cutoff) || storage_prune_label_history(db, cutoff);
}

const struct service delivery_service = {
    .name = "delivery",
    .flags = flags,
    .settings = settings,
    .start = start,
    .stop = stop,
    .destroy = destroy,
    .write_settings = write_settings,
    .settings_changed = apply_settings,
    .metrics = metrics,
    .prune = prune,
};
