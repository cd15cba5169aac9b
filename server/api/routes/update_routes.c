/* Listing updates, and waiting for one to be done with ?wait=. */
#include "server/api/routes/tag_api.h"
#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/storage/update_progress.h"

#include <limits.h>
#include <string.h>

enum {
    MAX_WAIT_S = 600,          /* A longer wait is shortened to this. A proxy's timeout must be longer. */
    MAX_WAITING_LISTED = 1000, /* Like the largest page of a list. */
    /* A till that knows nothing of `withdrawn` asks again at once, for ever, so it is made to wait this long.
     */
    WITHDRAWN_WAIT_S = 3,
};

struct update_poll {
    struct api_request *request;
    int64_t id;
    int64_t limit;
    int64_t wait_s;
    struct event_listener listener;
    bool is_subscribed;
    bool has_finished; /* It is done or withdrawn, perhaps since the first read began. */
    bool is_long_polling;
    json_t *update;
};

static struct update_poll *poll_of(struct api_request *request)
{
    return api_state(request, sizeof(struct update_poll));
}

static void free_poll(void *pointer)
{
    struct update_poll *poll = pointer;
    if (poll->is_subscribed)
        events_unsubscribe(api_context(poll->request)->events, &poll->listener);
    json_decref(poll->update);
}

static bool read_update(struct db *db, void *context, struct error *error)
{
    struct update_poll *poll = context;
    json_decref(poll->update);
    poll->update = storage_update_progress(db, poll->id, clock_now(), INT_MAX);
    if (!poll->update)
        return FAIL(error, ERROR_NOT_FOUND, "id: there is no update %lld", (long long)poll->id);
    bool is_done = json_is_true(json_object_get(poll->update, "done"));
    bool is_answer = is_done || poll->wait_s == 0;
    json_object_set_new(poll->update, "waiting",
                        is_answer && !is_done ? storage_update_waiting(db, poll->id, (int)poll->limit)
                                              : json_array());
    return true;
}

/* Says why this label keeps the update from being done. With no other reason, that is "confirming". */
static void add_waiting_reason(struct delivery *delivery, json_t *label)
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
    struct update_poll *poll = poll_of(request);
    poll->wait_s = 0;
    poll->is_long_polling = false;
    storage_read(api_context(request)->storage, read_update, on_read, poll);
}

static void on_read(void *context, const struct error *error)
{
    struct update_poll *poll = context;
    struct api_request *request = poll->request;
    struct delivery *delivery = api_context(request)->delivery;
    if (error) {
        api_fail(request, error);
    } else if (poll->wait_s > 0 && json_is_false(json_object_get(poll->update, "done"))) {
        poll->is_long_polling = true;
        if (json_is_true(json_object_get(poll->update, "withdrawn")) && poll->wait_s > WITHDRAWN_WAIT_S)
            poll->wait_s = WITHDRAWN_WAIT_S;
        api_long_poll(request, poll->has_finished ? 0 : poll->wait_s * SECOND_MS, read_and_answer);
    } else {
        const json_t *waiting = json_object_get(poll->update, "waiting");
        delivery_catch_up(delivery);
        for (size_t i = 0; i < json_array_size(waiting); i++)
            add_waiting_reason(delivery, json_array_get(waiting, i));
        api_reply(request, 200, json_incref(poll->update));
    }
}

static void on_event(void *context, const char *type, const json_t *data)
{
    struct update_poll *poll = context;
    bool is_final = strcmp(type, "update.done") == 0 || strcmp(type, "update.withdrawn") == 0;
    if (!is_final || json_integer_value(json_object_get(data, "id")) != poll->id)
        return;
    poll->has_finished = true;
    if (poll->is_long_polling)
        api_long_poll(poll->request, 0, read_and_answer);
}

static void get_update(struct api_request *request)
{
    struct error error;
    struct update_poll *poll = poll_of(request);
    *poll = (struct update_poll){
        .request = request, .limit = MAX_WAITING_LISTED, .listener = {on_event, poll, NULL}};
    api_defer(request, free_poll, poll);
    if (!api_param_id(request, "id", &poll->id, &error) ||
        !api_query_int(request, "wait", 0, INT32_MAX, &poll->wait_s, &error) ||
        !api_query_int(request, "limit", 0, MAX_WAITING_LISTED, &poll->limit, &error)) {
        api_fail(request, &error);
        return;
    }
    if (poll->wait_s > MAX_WAIT_S)
        poll->wait_s = MAX_WAIT_S;
    /* Subscribing before the first read means that the event cannot be missed in between. */
    poll->is_subscribed = poll->wait_s > 0;
    if (poll->is_subscribed)
        events_subscribe(api_context(request)->events, &poll->listener);
    storage_read(api_context(request)->storage, read_update, on_read, poll);
}

static json_t *list_updates(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    bool done = false;
    bool withdrawn = false;
    int64_t before = INT64_MAX;
    if (!api_page_by_id(request, &page, &before, error) || !api_query_flag(request, "done", &done, error) ||
        !api_query_flag(request, "withdrawn", &withdrawn, error))
        return NULL;
    enum update_filter filter = withdrawn                     ? UPDATES_WITHDRAWN
                                : !api_query(request, "done") ? UPDATES_ALL
                                : done                        ? UPDATES_DONE
                                                              : UPDATES_RUNNING;
    return api_list_by(&page, storage_updates(db, filter, page.q, before, page.limit + 1, clock_now()),
                       storage_update_count(db, filter, page.q), "id");
}

const struct api_route update_routes[] = {
    {"GET", "/updates", ROLE_VIEWER, .read = list_updates},
    {"GET", "/updates/{id}", ROLE_VIEWER, .handle = get_update},
    {0},
};
