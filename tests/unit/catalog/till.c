#include "tests/unit/catalog/till.h"

#include <ftw.h>
#include <stdio.h>
#include <string.h>

#include "server/catalog/clock.h"
#include "server/catalog/product_json.h"
#include "server/storage/settings.h"

struct call {
    struct till *till;
    till_job job;
    void *context;
    enum change_kind kind;
    const char *sku;
    json_t *json;
    int64_t at;
};

int till_open(void **state)
{
    struct till *till = *state = xcalloc(1, sizeof *till);
    snprintf(till->folder, sizeof till->folder, "/tmp/inkrail-till-XXXXXX");
    assert_non_null(mkdtemp(till->folder));
    char *path = xasprintf("%s/inkrail.db", till->folder);
    uv_loop_init(&till->loop);
    till->storage = storage_open(&till->loop, path, NULL, &till->error);
    till->now = instant_of("2026-03-02T09:00:00Z");
    free(path);
    return till->storage ? 0 : -1;
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int till_close(void **state)
{
    struct till *till = *state;
    catalog_label_free(&till->label);
    uv_run(&till->loop, UV_RUN_DEFAULT);
    storage_close(till->storage);
    uv_run(&till->loop, UV_RUN_DEFAULT);
    int result = uv_loop_close(&till->loop) | nftw(till->folder, remove_file, 4, FTW_DEPTH);
    free(till);
    return result;
}

json_t *json_of(const char *text)
{
    char *quoted = xstrdup(text);
    for (char *at = quoted; (at = strchr(at, '\''));)
        *at = '"';
    json_t *json = json_loads(quoted, 0, NULL);
    free(quoted);
    if (!json)
        fail_msg("not JSON: %s", text);
    return json;
}

int64_t instant_of(const char *text)
{
    int64_t instant = 0;
    assert_true(instant_parse(text, &instant));
    return instant;
}

void assert_members(json_t *actual, const char *expected)
{
    json_t *members = json_of(expected);
    const char *name;
    json_t *value;
    json_object_foreach (members, name, value)
        if (!json_equal(json_object_get(actual, name), value))
            fail_msg("%s is not as in %s: %s", name, expected, json_dumps(actual, JSON_ENCODE_ANY));
    json_decref(members);
    json_decref(actual);
}

static bool write_job(struct db *db, void *context, struct error *error)
{
    struct call *call = context;
    struct catalog_write write = {.db = db, .author = "ana", .source = "api", .setter = call->till->setter};
    catalog_write_begin(&write, "price", call->till->now);
    return !call->job || call->job(&write, call->context, error);
}

bool till_write(struct till *till, till_job job, void *context)
{
    return storage_write_now(till->storage, write_job,
                             &(struct call){.till = till, .job = job, .context = context}, &till->error);
}

static bool set_job(struct catalog_write *write, void *context, struct error *error)
{
    (void)error;
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)context, name, value)
        storage_set_setting(write->db, name, value);
    return true;
}

void till_set(struct till *till, const char *settings)
{
    json_t *json = json_of(settings);
    assert_true(till_write(till, set_job, json));
    json_decref(json);
}

static bool change_job(struct catalog_write *write, void *context, struct error *error)
{
    struct call *call = context;
    struct write_outcome outcome;
    if (call->kind == CHANGE_PRICE_ENTRY)
        return catalog_write_prices(write, call->json, error);
    return catalog_write_product(write, call->kind, call->sku, call->json, &outcome, error);
}

bool till_try(struct till *till, enum change_kind kind, const char *sku, const char *body)
{
    struct call call = {.kind = kind, .sku = sku, .json = json_of(body)};
    bool written = till_write(till, change_job, &call);
    json_decref(call.json);
    return written;
}

static void must(struct till *till, enum change_kind kind, const char *sku, const char *body)
{
    if (!till_try(till, kind, sku, body))
        fail_msg("%s was refused: %s", body, till->error.message);
}

void till_put(struct till *till, const char *sku, const char *body)
{
    must(till, CHANGE_PUT, sku, body);
}

void till_patch(struct till *till, const char *sku, const char *body)
{
    must(till, CHANGE_PATCH, sku, body);
}

void till_prices(struct till *till, const char *entries)
{
    must(till, CHANGE_PRICE_ENTRY, NULL, entries);
}

void assert_refused(struct till *till, enum change_kind kind, const char *sku, const char *body,
                    const char *message)
{
    if (till_try(till, kind, sku, body))
        fail_msg("%s was accepted", body);
    if (!strstr(till->error.message, message))
        fail_msg("%s was refused with: %s", body, till->error.message);
}

void till_wait(struct till *till, int64_t milliseconds)
{
    till->now += milliseconds;
    assert_true(till_write(till, NULL, NULL));
}

static bool product_job(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct call *call = context;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    call->json = catalog_product_json(db, &settings, call->sku, catalog_clock_now(db, call->till->now));
    return true;
}

static bool history_job(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct call *call = context;
    call->json = catalog_history_json(db, call->sku, NULL, INT64_MAX, 1000);
    return true;
}

static bool label_job(struct db *db, void *context, struct error *error)
{
    struct call *call = context;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    return catalog_label_load(db, &settings, call->sku, call->at, &call->till->label) ||
           catalog_fail_unknown(call->sku, error);
}

static json_t *look(struct till *till, storage_job job, const char *sku, int64_t at)
{
    struct call call = {.till = till, .sku = sku, .at = at};
    assert_true(storage_read_now(till->storage, job, &call, &till->error));
    return call.json;
}

json_t *till_product(struct till *till, const char *sku)
{
    return look(till, product_job, sku, 0);
}

json_t *till_history(struct till *till, const char *sku)
{
    return look(till, history_job, sku, 0);
}

const struct label_content *till_label(struct till *till, const char *sku, int64_t at)
{
    catalog_label_free(&till->label);
    look(till, label_job, sku, at);
    return &till->label.content;
}
