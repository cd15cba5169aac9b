#include "server/api/settings.h"

#include "server/api/api.h"
#include "server/storage/settings.h"

#include <string.h>

static const struct setting *find_setting(const char *name)
{
    for (const struct gateway_part *const *part = gateway_parts; *part; part++) {
        for (const struct setting *setting = (*part)->settings; setting && setting->name; setting++) {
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
    for (const struct gateway_part *const *part = gateway_parts; *part; part++) {
        for (const struct setting *setting = (*part)->settings; setting && setting->name; setting++) {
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

/* The database may hold more: what a part keeps for itself, or what an earlier version knew. */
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

static void get_settings(struct api_request *request)
{
    api_reply(request, 200, public_settings(api_gateway(request)->settings));
}

/* What GET gave can be sent back whole, so a read-only field is refused only when it differs. */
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

static bool check_patch(struct api_request *request, struct error *error)
{
    json_t *patch = api_json(request);
    if (!json_is_object(patch))
        return FAIL(error, ERROR_INVALID, "expected a JSON object");
    json_t *names = json_copy(patch); /* The checks change the patch. */
    json_t *shown = public_settings(api_gateway(request)->settings);
    bool ok = true;
    for (void *at = json_object_iter(names); ok && at; at = json_object_iter_next(names, at))
        ok = check_field(patch, json_object_iter_key(at), shown, error);
    json_decref(names);
    json_decref(shown);
    return ok;
}

static void free_change(void *pointer)
{
    struct settings_change *change = pointer;
    json_decref((json_t *)change->before);
    json_decref((json_t *)change->after);
    json_decref(change->answer);
}

static json_t *write_settings(struct api_request *request, struct db *db, struct error *error)
{
    struct settings_change *change = api_state(request, sizeof *change);
    *change = (struct settings_change){storage_settings(db), NULL, api_author(request), json_object()};
    api_defer(request, free_change, change);
    const char *name;
    json_t *value;
    json_object_foreach (api_json(request), name, value)
        storage_set_setting(db, name, value);

    change->after = storage_settings(db);
    const struct gateway_part **parts = gateway_parts_in_order();
    bool ok = true;
    for (size_t i = 0; ok && parts[i]; i++) {
        if (!parts[i]->write_settings)
            continue;
        ok = parts[i]->write_settings(db, change, error);
        json_decref((json_t *)change->after);
        change->after = storage_settings(db); /* The part may have set some that follow from others. */
    }
    free(parts);
    return ok ? public_settings((json_t *)change->after) : NULL;
}

static void on_written(struct api_request *request, json_t *answer)
{
    struct gateway *gateway = api_gateway(request);
    struct settings_change *change = api_state(request, sizeof *change);
    json_decref(gateway->settings);
    gateway->settings = json_incref((json_t *)change->after);
    const struct gateway_part **parts = gateway_parts_in_order();
    for (size_t i = 0; parts[i]; i++) {
        if (parts[i]->settings_changed)
            parts[i]->settings_changed(gateway, change);
    }
    free(parts);
    json_object_update(answer, change->answer);
    events_publish(&gateway->events, "settings.changed", json_object());
}

static void patch_settings(struct api_request *request)
{
    struct error error;
    if (check_patch(request, &error))
        api_write(request, 200, write_settings, on_written);
    else
        api_fail(request, &error);
}

const struct api_route settings_routes[] = {
    {"GET", "/settings", ROLE_VIEWER, .handle = get_settings},
    {"PATCH", "/settings", ROLE_ADMIN, .handle = patch_settings, .body = BODY_JSON},
    {0},
};
