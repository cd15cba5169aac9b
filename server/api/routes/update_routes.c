/* Following updates. */
#include "server/api/routes/tag_api.h"
#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/storage/update_progress.h"

#include <string.h>

enum {
    MAX_WAIT_S = 600,
    MAX_WAITING_LISTED = 1000,
};

struct watch {
    struct api_request *request;
    int64_t id;
    int64_t limit;
    int64_t wait_s;
    struct event_listener listener;
    bool is_listening;
    bool has_heard; /* That it is done. */
    bool is_holding;
    json_t *update;
};

static struct watch *watch_of(struct api_request *request)
{
    return api_state(request, sizeof(struct watch));
}

static void free_watch(void *pointer)
{
    struct watch *watch = pointer;
    if (watch->is_listening)
        events_unsubscribe(api_context(watch->request)->events, &watch->listener);
    json_decref(watch->update);
}

static bool read_update(struct db *db, void *context, struct error *error)
{
    struct watch *watch = context;
    json_decref(watch->update);
    watch->update = storage_update_progress(db, watch->id, clock_now());
    if (!watch->update)
        return FAIL(error, ERROR_NOT_FOUND, "id: there is no update %lld", (long long)watch->id);
    bool is_done = json_is_true(json_object_get(watch->update, "done"));
    bool is_answer = is_done || watch->wait_s == 0;
    json_object_set_new(watch->update, "waiting",
                        is_answer && !is_done ? storage_update_waiting(db, watch->id, (int)watch->limit)
                                              : json_array());
    return true;
}

static void explain_wait(struct delivery *delivery, json_t *label)
{
    uint64_t id = 0;
    struct tag_view view = {.state = {STATE_PENDING, REASON_NONE}};
    device_id_parse(json_string_value(json_object_get(label, "id")), &id);
    delivery_view_tag(delivery, id, &view);
    if (json_object_get(label, "starts_at"))
        view.state.reason = REASON_SCHEDULED;
    else if (view.state.reason == REASON_NONE)
        view.state.reason = REASON_CONFIRMING;
    tag_json_set_state(label, view.state);
}

static void on_read(void *context, const struct error *error);

static void read_and_answer(struct api_request *request)
{
    struct watch *watch = watch_of(request);
    watch->wait_s = 0;
    watch->is_holding = false;
    storage_read(api_context(request)->storage, read_update, on_read, watch);
}

static void on_read(void *context, const struct error *error)
{
    struct watch *watch = context;
    struct api_request *request = watch->request;
    struct delivery *delivery = api_context(request)->delivery;
    if (error) {
        api_fail(request, error);
    } else if (watch->wait_s > 0 && json_is_false(json_object_get(watch->update, "done"))) {
        watch->is_holding = true;
        api_long_poll(request, watch->has_heard ? 0 : watch->wait_s * SECOND_MS, read_and_answer);
    } else {
        const json_t *waiting = json_object_get(watch->update, "waiting");
        delivery_catch_up(delivery);
        for (size_t i = 0; i < json_array_size(waiting); i++)
            explain_wait(delivery, json_array_get(waiting, i));
        api_reply(request, 200, json_incref(watch->update));
    }
}

static void on_event(void *context, const char *type, const json_t *data)
{
    struct watch *watch = context;
    if (strcmp(type, "update.done") != 0 || json_integer_value(json_object_get(data, "id")) != watch->id)
        return;
    watch->has_heard = true;
    if (watch->is_holding)
        api_long_poll(watch->request, 0, read_and_answer);
}

static void get_update(struct api_request *request)
{
    struct error error;
    struct watch *watch = watch_of(request);
    *watch =
        (struct watch){.request = request, .limit = MAX_WAITING_LISTED, .listener = {on_event, watch, NULL}};
    api_defer(request, free_watch, watch);
    if (!api_param_id(request, "id", &watch->id, &error) ||
        !api_query_int(request, "wait", 0, INT32_MAX, &watch->wait_s, &error) ||
        !api_query_int(request, "limit", 0, MAX_WAITING_LISTED, &watch->limit, &error)) {
        api_fail(request, &error);
        return;
    }
    if (watch->wait_s > MAX_WAIT_S)
        watch->wait_s = MAX_WAIT_S;
    watch->is_listening = watch->wait_s > 0;
    if (watch->is_listening)
        events_subscribe(api_context(request)->events, &watch->listener);
    storage_read(api_context(request)->storage, read_update, on_read, watch);
}

static json_t *list_updates(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    bool done = false;
    int64_t before = INT64_MAX;
    if (!api_page_by_id(request, &page, &before, error) || !api_query_flag(request, "done", &done, error))
        return NULL;
    enum update_filter filter = !api_query(request, "done") ? UPDATES_ALL
                                : done                      ? UPDATES_DONE
                                                            : UPDATES_RUNNING;
    return api_list_by(&page, storage_updates(db, filter, page.q, before, page.limit + 1, clock_now()),
                       storage_update_count(db, filter, page.q), "id");
}

const struct api_route update_routes[] = {
    {"GET", "/updates", ROLE_VIEWER, .read = list_updates},
    {"GET", "/updates/{id}", ROLE_VIEWER, .handle = get_update},
    {0},
};
