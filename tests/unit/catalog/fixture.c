#include "tests/unit/catalog/fixture.h"

#include <ftw.h>
#include <stdio.h>
#include <string.h>

#include "server/catalog/clock.h"
#include "server/catalog/history.h"
#include "server/catalog/product_json.h"
#include "server/storage/settings.h"

struct call {
    struct fixture *fixture;
    fixture_job job;
    void *context;
    enum change_kind kind;
    const char *sku;
    json_t *json;
    int64_t at;
};

int fixture_open(void **state)
{
    struct fixture *fixture = *state = xcalloc(1, sizeof *fixture);
    snprintf(fixture->folder, sizeof fixture->folder, "/tmp/inkrail-catalog-XXXXXX");
    assert_non_null(mkdtemp(fixture->folder));
    char *path = xasprintf("%s/inkrail.db", fixture->folder);
    uv_loop_init(&fixture->loop);
    fixture->storage = storage_open(&fixture->loop, path, NULL, &fixture->error);
    fixture->now = instant_of("2026-03-02T09:00:00Z");
    free(path);
    return fixture->storage ? 0 : -1;
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int fixture_close(void **state)
{
    struct fixture *fixture = *state;
    catalog_label_free(&fixture->label);
    uv_run(&fixture->loop, UV_RUN_DEFAULT);
    storage_close(fixture->storage);
    uv_run(&fixture->loop, UV_RUN_DEFAULT);
    int result = uv_loop_close(&fixture->loop) | nftw(fixture->folder, remove_file, 4, FTW_DEPTH);
    free(fixture);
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
    struct catalog_write write = {.db = db,
                                  .author = "ana",
                                  .source = "api",
                                  .scope = call->fixture->scope,
                                  .stated_at = call->fixture->stated_at};
    catalog_write_begin(&write, "price", call->fixture->now);
    return !call->job || call->job(&write, call->context, error);
}

bool fixture_write(struct fixture *fixture, fixture_job job, void *context)
{
    return storage_write_now(fixture->storage, write_job,
                             &(struct call){.fixture = fixture, .job = job, .context = context},
                             &fixture->error);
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

void fixture_set_settings(struct fixture *fixture, const char *settings)
{
    json_t *json = json_of(settings);
    assert_true(fixture_write(fixture, set_job, json));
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

bool fixture_try(struct fixture *fixture, enum change_kind kind, const char *sku, const char *body)
{
    struct call call = {.kind = kind, .sku = sku, .json = json_of(body)};
    bool written = fixture_write(fixture, change_job, &call);
    json_decref(call.json);
    return written;
}

static void assert_accepted(struct fixture *fixture, enum change_kind kind, const char *sku, const char *body)
{
    if (!fixture_try(fixture, kind, sku, body))
        fail_msg("%s was refused: %s", body, fixture->error.message);
}

void fixture_put(struct fixture *fixture, const char *sku, const char *body)
{
    assert_accepted(fixture, CHANGE_PUT, sku, body);
}

void fixture_patch(struct fixture *fixture, const char *sku, const char *body)
{
    assert_accepted(fixture, CHANGE_PATCH, sku, body);
}

void fixture_post_prices(struct fixture *fixture, const char *entries)
{
    assert_accepted(fixture, CHANGE_PRICE_ENTRY, NULL, entries);
}

void assert_refused(struct fixture *fixture, enum change_kind kind, const char *sku, const char *body,
                    const char *message)
{
    if (fixture_try(fixture, kind, sku, body))
        fail_msg("%s was accepted", body);
    if (!strstr(fixture->error.message, message))
        fail_msg("%s was refused with: %s", body, fixture->error.message);
}

void fixture_advance_clock(struct fixture *fixture, int64_t milliseconds)
{
    fixture->now += milliseconds;
    assert_true(fixture_write(fixture, NULL, NULL));
}

static bool product_job(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct call *call = context;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    call->json = catalog_product_json(db, &settings, call->sku, catalog_clock_now(db, call->fixture->now));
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
    return catalog_label_load(db, &settings, call->sku, call->at, &call->fixture->label) ||
           catalog_fail_unknown(call->sku, error);
}

static json_t *run_read(struct fixture *fixture, storage_job job, const char *sku, int64_t at)
{
    struct call call = {.fixture = fixture, .sku = sku, .at = at};
    assert_true(storage_read_now(fixture->storage, job, &call, &fixture->error));
    return call.json;
}

json_t *fixture_product(struct fixture *fixture, const char *sku)
{
    return run_read(fixture, product_job, sku, 0);
}

json_t *fixture_history(struct fixture *fixture, const char *sku)
{
    return run_read(fixture, history_job, sku, 0);
}

const struct label_content *fixture_label(struct fixture *fixture, const char *sku, int64_t at)
{
    catalog_label_free(&fixture->label);
    run_read(fixture, label_job, sku, at);
    return &fixture->label.content;
}
