/* Locating, redrawing, releasing and deleting tags, one or many at a time. */
#include "server/api/routes/tag_api.h"
#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/base/document.h"
#include "server/storage/audit.h"
#include "server/storage/tags.h"
#include "server/storage/updates.h"

enum {
    FORCE_BODY_LIMIT = 1024 /* The body is at most {"force": true}, and is parsed on the loop. */
};

/* In the order of the names in select_from_body(). */
enum action {
    ACTION_LOCATE,
    ACTION_REFRESH,
    ACTION_DELETE,
    ACTION_RELEASE,
};

struct selection {
    uint64_t *ids;
    size_t count;
    bool force;
};

static struct selection *selection_of(struct api_request *request)
{
    return api_state(request, sizeof(struct selection));
}

static struct selection *select_tags(struct api_request *request, size_t count)
{
    struct selection *selection = selection_of(request);
    selection->ids = xcalloc(count + 1, sizeof *selection->ids);
    selection->count = count;
    api_defer(request, free, selection->ids);
    return selection;
}

static void locate(struct api_request *request)
{
    const struct selection *selection = selection_of(request);
    struct delivery *delivery = api_context(request)->delivery;
    json_int_t online = 0;
    for (size_t i = 0; i < selection->count; i++) {
        struct tag_view view;
        online += delivery_view_tag(delivery, selection->ids[i], &view) && view.is_online;
        delivery_locate(delivery, selection->ids[i]);
    }
    api_reply(request, 200, json_pack("{s:I, s:I}", "tags", (json_int_t)selection->count, "online", online));
}

static json_t *redraw(struct api_request *request, struct db *db, struct error *error)
{
    const struct selection *selection = selection_of(request);
    int64_t update = storage_update_open(db, "refresh", api_author(request)->name, clock_now());
    (void)error;
    for (size_t i = 0; i < selection->count; i++)
        storage_tag_redraw(db, update, selection->ids[i], selection->force);
    return json_pack("{s:I, s:I}", "tags", (json_int_t)selection->count, "update", (json_int_t)update);
}

static json_t *release(struct api_request *request, struct db *db, struct error *error)
{
    const struct selection *selection = selection_of(request);
    int64_t update = storage_update_open(db, "release", api_author(request)->name, clock_now());
    (void)error;
    for (size_t i = 0; i < selection->count; i++) {
        storage_tag_release(db, update, selection->ids[i]);
        storage_audit(db, "tag.released", device_id_format(selection->ids[i]).digits, NULL);
    }
    return json_pack("{s:I, s:I}", "tags", (json_int_t)selection->count, "update", (json_int_t)update);
}

static json_t *delete_all(struct api_request *request, struct db *db, struct error *error)
{
    const struct selection *selection = selection_of(request);
    int64_t now = clock_now();
    json_int_t deleted = 0;
    (void)error;
    for (size_t i = 0; i < selection->count; i++) {
        if (!storage_tag_delete(db, selection->ids[i], selection->force, now))
            continue;
        storage_audit(db, "tag.deleted", device_id_format(selection->ids[i]).digits,
                      selection->force ? "for good" : NULL);
        deleted++;
    }
    return json_pack("{s:I}", "tags", deleted);
}

static void on_deleted(struct api_request *request, json_t *answer)
{
    const struct selection *selection = selection_of(request);
    (void)answer;
    for (size_t i = 0; i < selection->count; i++)
        delivery_forget_tag(api_context(request)->delivery, selection->ids[i]);
}

/* Answers 404 and returns false when there is no such tag. */
static bool select_from_path(struct api_request *request)
{
    struct tag_view view;
    if (!tag_of_request(request, &view))
        return false;
    select_tags(request, 1)->ids[0] = view.id;
    return true;
}

static void locate_tag(struct api_request *request)
{
    if (select_from_path(request))
        locate(request);
}

/* From the query or the body. The body is optional, so the route takes bytes and parses them here. */
static bool parse_force(struct api_request *request, bool *force, struct error *error)
{
    size_t size;
    const char *text = api_bytes(request, &size);
    if (!api_query_flag(request, "force", force, error))
        return false;
    if (size == 0)
        return true;
    json_t *body = document_parse(text, size, error);
    bool is_good = body && fields_known(body, FIELD_NAMES("force"), error) &&
                   field_bool(body, "force", FIELD_OPTIONAL, force, error);
    json_decref(body);
    return is_good;
}

static void refresh_tag(struct api_request *request)
{
    struct error error;
    if (!select_from_path(request))
        return;
    if (parse_force(request, &selection_of(request)->force, &error))
        api_write(request, 200, redraw, NULL);
    else
        api_fail(request, &error);
}

static bool select_from_body(struct api_request *request, int *action, struct error *error)
{
    const json_t *body = api_json(request);
    json_t *ids = NULL;
    if (!fields_known(body, FIELD_NAMES("action", "ids", "force"), error) ||
        !field_choice(body, "action", FIELD_REQUIRED, FIELD_NAMES("locate", "refresh", "delete", "release"),
                      action, error) ||
        !field_bool(body, "force", FIELD_OPTIONAL, &selection_of(request)->force, error) ||
        !field_json(body, "ids", FIELD_REQUIRED, JSON_ARRAY, &ids, error) || !fields_batch(ids, error))
        return false;
    struct selection *selection = select_tags(request, json_array_size(ids));
    for (size_t i = 0; i < selection->count; i++) {
        struct tag_view view;
        uint64_t *id = &selection->ids[i];
        if (!device_id_parse(json_string_value(json_array_get(ids, i)), id))
            return FAIL(error, ERROR_INVALID, "ids[%zu]: must be a string of 16 hex digits", i);
        bool may_be_deleted = *action == ACTION_DELETE && selection->force;
        if (!may_be_deleted && !delivery_view_tag(api_context(request)->delivery, *id, &view))
            return FAIL(error, ERROR_INVALID, "ids[%zu]: tag %s is not enrolled", i,
                        device_id_format(*id).digits);
    }
    return true;
}

static void act_on_tags(struct api_request *request)
{
    struct error error;
    int action = ACTION_LOCATE;
    if (!select_from_body(request, &action, &error))
        api_fail(request, &error);
    else if (action == ACTION_LOCATE)
        locate(request);
    else if (action == ACTION_REFRESH)
        api_write(request, 200, redraw, NULL);
    else if (api_role(request) < ROLE_ADMIN)
        api_refuse(request, ERROR_FORBIDDEN, "action: only an administrator may %s tags",
                   action == ACTION_DELETE ? "delete" : "release");
    else if (action == ACTION_RELEASE)
        api_write(request, 200, release, NULL);
    else
        api_write(request, 200, delete_all, on_deleted);
}

const struct api_route tag_action_routes[] = {
    {"POST", "/tags/{id}/locate", ROLE_PRICER, .handle = locate_tag},
    {"POST", "/tags/{id}/refresh", ROLE_PRICER, .handle = refresh_tag, .body = BODY_BYTES,
     .body_limit = FORCE_BODY_LIMIT},
    {"POST", "/tags/actions", ROLE_PRICER, .handle = act_on_tags, .body = BODY_JSON,
     .body_limit = BODY_LIMIT_IDS},
    {0},
};
