#include "server/api/api_server.h"
#include "server/api/routes/routes.h"
#include "server/storage/settings.h"
#include "tests/unit/support/test.h"

#include <string.h>
#include <unistd.h>

static struct events events;
static struct api_context gateway = {.events = &events};
static struct api *api;
static int status;
static json_t *answer;

static void keep_answer(void *context, int given_status, const json_t *given_answer)
{
    (void)context;
    status = given_status;
    json_decref(answer);
    answer = json_deep_copy(given_answer);
}

static bool store_position(struct db *db, void *position, struct error *error)
{
    (void)error;
    json_t *value = json_string(position);
    storage_set_setting(db, "position", value);
    json_decref(value);
    return true;
}

static int call(const char *position, const char *method, const char *path, const char *body)
{
    struct author author = {"head office", store_position, .extra_context = (void *)position};
    status = 0;
    api_call(api, &author, method, path, body, strlen(body), keep_answer, NULL);
    assert_int_equal(status, 0);
    uv_run(gateway.loop, UV_RUN_DEFAULT);
    return status;
}

static bool has_position(struct db *db, void *position, struct error *error)
{
    (void)error;
    json_t *settings = storage_settings(db);
    bool has = strcmp(json_string_value(json_object_get(settings, "position")), position) == 0;
    json_decref(settings);
    return has;
}

static void test_a_call_passes_the_routes_checks_and_commits_with_its_extra_job(void **state)
{
    (void)state;
    const char *token = "{\"name\": \"till\", \"role\": \"pricer\"}";
    assert_int_equal(call("first", "POST", "/tokens", token), 201);
    assert_int_equal(call("second", "POST", "/tokens", token), 409);
    assert_non_null(strstr(json_string_value(json_object_get(answer, "detail")), "already a token"));
    assert_int_equal(call("third", "POST", "/tokens", "{"), 400);
    assert_int_equal(call("fourth", "POST", "/nothing", "{}"), 404);
    assert_int_equal(call("fifth", "GET", "/tokens?q=til", ""), 200);
    assert_int_equal(json_integer_value(json_object_get(answer, "total")), 1);
    assert_true(storage_read_now(gateway.storage, has_position, "first", NULL));

    assert_int_equal(call("sixth", "DELETE", "/tokens/1", ""), 204);
    assert_null(answer);
    assert_true(storage_read_now(gateway.storage, has_position, "sixth", NULL));
}

int main(void)
{
    char path[] = "/tmp/inkrail-test-XXXXXX";
    close(mkstemp(path));
    gateway.loop = uv_default_loop();
    gateway.storage = storage_open(gateway.loop, path, &events, NULL);
    api = api_new(&gateway, api_route_tables);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_call_passes_the_routes_checks_and_commits_with_its_extra_job),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    storage_close(gateway.storage);
    uv_run(gateway.loop, UV_RUN_DEFAULT);
    api_free(api);
    unlink(path);
    return failures;
}
