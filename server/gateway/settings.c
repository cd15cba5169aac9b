#include "server/gateway/settings.h"

#include "server/storage/audit.h"
#include "server/storage/settings.h"

#include <string.h>

static const struct setting *find_setting(const char *name)
{
    for (const struct service *const *service = services_by_name(); *service; service++) {
        for (const struct setting *setting = (*service)->settings; setting && setting->name; setting++) {
            if (strcmp(setting->name, name) == 0)
                return setting;
        }
    }
    return NULL;
}

static bool add_defaults(struct db *db, void *context, struct error *error)
{
    (void)error;
    json_t *settings = *(json_t **)context = storage_settings(db);
    for (const struct service *const *service = services_by_name(); *service; service++) {
        for (const struct setting *setting = (*service)->settings; setting && setting->name; setting++) {
            if (json_object_get(settings, setting->name))
                continue;
            json_t *value = json_loads(setting->fallback, JSON_DECODE_ANY, NULL);
            storage_set_setting(db, setting->name, value);
            json_object_set_new(settings, setting->name, value);
        }
    }
    return true;
}

bool settings_load(struct gateway *gateway, struct error *error)
{
    return storage_write_now(gateway->storage, add_defaults, &gateway->settings, error);
}

int64_t settings_int(const struct gateway *gateway, const char *name)
{
    return json_integer_value(json_object_get(gateway->settings, name));
}

bool settings_differ(const struct settings_change *change, const char *name)
{
    return !json_equal(json_object_get(change->before, name), json_object_get(change->after, name));
}

/* A new object with the declared settings. The database may hold more: values that a service keeps for
 * itself, or settings of an earlier version. */
static json_t *public_settings(json_t *settings)
{
    json_t *shown = json_object();
    const char *name;
    json_t *value;
    json_object_foreach (settings, name, value) {
        if (find_setting(name))
            json_object_set(shown, name, value);
    }
    json_object_set_new(shown, "version", json_string(INKRAIL_VERSION));
    return shown;
}

json_t *settings_get(void *gateway)
{
    return public_settings(((struct gateway *)gateway)->settings);
}

/* A client may send back all that GET gave it, so a read-only field is refused only when it differs. */
static bool check_field(json_t *patch, const char *name, const json_t *shown, struct error *error)
{
    const struct setting *setting = find_setting(name);
    if (setting && setting->check)
        return setting->check(patch, name, error);
    if (!json_object_get(shown, name))
        return FAIL(error, ERROR_INVALID, "%.100s: there is no such setting", name);
    if (!json_equal(json_object_get(shown, name), json_object_get(patch, name)))
        return FAIL(error, ERROR_INVALID, "%s: is read-only", name);
    json_object_del(patch, name);
    return true;
}

static bool check_patch(struct gateway *gateway, json_t *patch, struct error *error)
{
    if (!json_is_object(patch))
        return FAIL(error, ERROR_INVALID, "expected a JSON object");
    json_t *names = json_copy(patch); /* The checks change the patch. */
    json_t *shown = public_settings(gateway->settings);
    bool ok = true;
    for (void *at = json_object_iter(names); ok && at; at = json_object_iter_next(names, at))
        ok = check_field(patch, json_object_iter_key(at), shown, error);
    json_decref(names);
    json_decref(shown);
    return ok;
}

struct patch_job {
    struct gateway *gateway;
    json_t *patch;
    struct settings_change change;
    api_settings_changed done;
    void *context;
};

/* Only declared settings, since what a service keeps for itself may be secret. */
static void audit_changes(struct db *db, const struct settings_change *change)
{
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)change->after, name, value) {
        if (!find_setting(name) || !settings_differ(change, name))
            continue;
        char *from = json_dumps(json_object_get(change->before, name), JSON_ENCODE_ANY | JSON_COMPACT);
        char *to = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
        storage_audit(db, "setting.changed", name, "from %s to %s", from ? from : "null", to);
        free(from);
        free(to);
    }
}

static bool write_patch(struct db *db, void *context, struct error *error)
{
    struct patch_job *job = context;
    struct settings_change *change = &job->change;
    change->before = storage_settings(db);
    const char *name;
    json_t *value;
    json_object_foreach (job->patch, name, value)
        storage_set_setting(db, name, value);

    change->after = storage_settings(db);
    for (const struct service *const *service = services; *service; service++) {
        if (!(*service)->write_settings)
            continue;
        if (!(*service)->write_settings(db, change, error))
            return false;
        /* The service may have set some that follow from others, such as currency_decimals. */
        json_decref((json_t *)change->after);
        change->after = storage_settings(db);
    }
    audit_changes(db, change);
    return true;
}

/* Tells the services and the dashboards. Returns the request's answer. */
static json_t *apply_change(struct gateway *gateway, const struct settings_change *change)
{
    json_decref(gateway->settings);
    gateway->settings = json_incref((json_t *)change->after);
    for (const struct service *const *service = services; *service; service++) {
        if ((*service)->settings_changed)
            (*service)->settings_changed(gateway);
    }
    events_publish(&gateway->events, "settings.changed", json_object());
    json_t *answer = public_settings(gateway->settings);
    json_object_update(answer, change->answer);
    return answer;
}

static void on_written(void *context, const struct error *error)
{
    struct patch_job *job = context;
    job->done(job->context, error ? NULL : apply_change(job->gateway, &job->change), error);
    json_decref((json_t *)job->change.before);
    json_decref((json_t *)job->change.after);
    json_decref(job->change.answer);
    free(job);
}

void settings_patch(void *gateway, const struct author *author, json_t *patch, api_settings_changed done,
                    void *context)
{
    struct error error;
    if (!check_patch(gateway, patch, &error)) {
        done(context, NULL, &error);
        return;
    }
    struct patch_job job = {gateway, patch, {.author = author, .answer = json_object()}, done, context};
    storage_write_as(job.gateway->storage, author, write_patch, on_written, xmemdup(&job, sizeof job));
}
