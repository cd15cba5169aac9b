/* Enrolling, reading, changing and deleting tags. */
#include "server/api/routes/tag_api.h"
#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/render/report.h"
#include "server/storage/audit.h"
#include "server/storage/tags.h"
#include "server/storage/updates.h"
#include "server/tags/enrolment.h"
#include "server/tags/label.h"

struct tag_answer {
    struct tag_view view;
    uint64_t id;
    int64_t update; /* 0 for a read. */
};

static struct tag_answer *answer_of(struct api_request *request)
{
    return api_state(request, sizeof(struct tag_answer));
}

/* Delivery remembers only whether a label had warnings, so the label is drawn again to get their texts. */
static json_t *warnings_of(struct db *db, const struct tag_view *view)
{
    struct label *label = view->is_rendered_without_warnings
                              ? NULL
                              : label_draw_now(db, view->id, view->report.battery_spent, clock_now());
    if (!label)
        return json_array();
    json_t *warnings = render_warnings_json(label);
    if (label->faulty)
        json_array_insert_new(warnings, 0, render_diagnostic_json(&label->fault));
    label_free(label);
    return warnings;
}

static json_t *describe_tag(struct api_request *request, struct db *db, struct error *error)
{
    const struct tag_answer *answer = answer_of(request);
    json_t *tag = tag_json(db, &answer->view);
    if (!tag) {
        error_set(error, ERROR_NOT_FOUND, "id: the tag has just been deleted");
        return NULL;
    }
    json_object_set_new(tag, "warnings", warnings_of(db, &answer->view));
    if (answer->update)
        json_object_set_new(tag, "update", json_integer(answer->update));
    return tag;
}

static void get_tag(struct api_request *request)
{
    if (tag_of_request(request, &answer_of(request)->view))
        api_read(request, describe_tag);
}

static struct enrolment open_enrolment(struct api_request *request, struct db *db, const char *kind)
{
    int64_t now = clock_now();
    return (struct enrolment){.update = storage_update_open(db, kind, api_author(request)->name, now),
                              .now = now};
}

static bool change_one(struct db *db, void *context, struct error *error)
{
    struct api_request *request = context;
    struct tag_answer *answer = answer_of(request);
    json_t *entry = api_json(request);
    uint64_t named;
    if (!tag_id_of_request(request, db, &answer->id, error))
        return false;
    if (json_object_get(entry, "id") && !(field_device_id(entry, "id", &named, NULL) && named == answer->id))
        return FAIL(error, ERROR_INVALID, "id: differs from the one in the path");
    json_object_set_new(entry, "id", device_id_json(answer->id));
    struct enrolment enrolment = open_enrolment(request, db, "link");
    answer->update = enrolment.update;
    return enrolment_change(db, &enrolment, entry, error);
}

static void on_changed(void *request, const struct error *error)
{
    if (error)
        api_fail(request, error);
    else
        get_tag(request);
}

static void patch_tag(struct api_request *request)
{
    storage_write_as(api_context(request)->storage, api_author(request), change_one, on_changed, request);
}

struct ordered_entry {
    uint64_t id;
    size_t index;
};

static int compare_entries(const void *a, const void *b)
{
    const struct ordered_entry *first = a;
    const struct ordered_entry *second = b;
    if (first->id != second->id)
        return first->id < second->id ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

/* In the order of their ids, a large batch visits each page of the database once. The caller frees the
 * result. */
static struct ordered_entry *order_by_id(const json_t *entries)
{
    size_t count = json_array_size(entries);
    struct ordered_entry *order = xcalloc(count + 1, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        order[i].index = i;
        device_id_parse(json_string_value(json_object_get(json_array_get(entries, i), "id")), &order[i].id);
    }
    qsort(order, count, sizeof *order, compare_entries);
    return order;
}

static json_t *apply_entries(struct api_request *request, struct db *db, const char *kind,
                             bool (*apply)(struct db *, struct enrolment *, const json_t *, struct error *),
                             struct error *error)
{
    const json_t *entries = api_json(request);
    if (!fields_batch(entries, error))
        return NULL;
    struct enrolment enrolment = open_enrolment(request, db, kind);
    struct ordered_entry *order = order_by_id(entries);
    size_t refused = SIZE_MAX;
    /* After a refusal, earlier entries are still tried, so that the error is about the first bad one. */
    for (size_t i = 0; i < json_array_size(entries); i++) {
        size_t index = order[i].index;
        if (index < refused && !apply(db, &enrolment, json_array_get(entries, index), error))
            refused = index;
    }
    free(order);
    if (refused != SIZE_MAX) {
        error_prefix(error, "[%zu].", refused);
        return NULL;
    }
    if (enrolment.created > 0) /* Delivery needs the room as soon as this is committed. */
        api_empty_json(request);
    return json_pack("{s:I, s:I, s:I, s:I}", "created", (json_int_t)enrolment.created, "updated",
                     (json_int_t)enrolment.updated, "unchanged", (json_int_t)enrolment.unchanged, "update",
                     (json_int_t)enrolment.update);
}

static json_t *enrol_all(struct api_request *request, struct db *db, struct error *error)
{
    return apply_entries(request, db, "enrol", enrolment_add, error);
}

static json_t *change_all(struct api_request *request, struct db *db, struct error *error)
{
    return apply_entries(request, db, "link", enrolment_change, error);
}

static void post_tags(struct api_request *request)
{
    api_write(request, 200, enrol_all, NULL);
}

static void patch_tags(struct api_request *request)
{
    api_write(request, 200, change_all, NULL);
}

static json_t *replace_job(struct api_request *request, struct db *db, struct error *error)
{
    uint64_t id;
    uint64_t successor;
    if (!tag_id_of_request(request, db, &id, error) ||
        !fields_known(api_json(request), FIELD_NAMES("with"), error) ||
        !field_device_id(api_json(request), "with", &successor, error))
        return NULL;
    struct enrolment enrolment = open_enrolment(request, db, "replace");
    if (!enrolment_replace(db, &enrolment, id, successor, error))
        return NULL;
    return json_pack("{s:I}", "update", (json_int_t)enrolment.update);
}

static void replace_tag(struct api_request *request)
{
    api_write(request, 200, replace_job, NULL);
}

static json_t *delete_one(struct api_request *request, struct db *db, struct error *error)
{
    struct tag_answer *answer = answer_of(request);
    bool force = false;
    if (!api_query_flag(request, "force", &force, error))
        return NULL;
    if (!device_id_parse(api_param(request, "id"), &answer->id) ||
        !storage_tag_delete(db, answer->id, force, clock_now())) {
        tag_fail_unknown(request, error);
        return NULL;
    }
    storage_audit(db, "tag.deleted", device_id_format(answer->id).digits, force ? "for good" : NULL);
    return json_null();
}

static void on_deleted(struct api_request *request, json_t *answer)
{
    (void)answer;
    delivery_forget_tag(api_context(request)->delivery, answer_of(request)->id);
}

static void delete_tag(struct api_request *request)
{
    api_write(request, 204, delete_one, on_deleted);
}

const struct api_route tag_routes[] = {
    {"POST", "/tags", ROLE_ADMIN, .handle = post_tags, .body = BODY_JSON, .body_limit = BODY_LIMIT_BATCH},
    {"PATCH", "/tags", ROLE_PRICER, .handle = patch_tags, .body = BODY_JSON, .body_limit = BODY_LIMIT_BATCH},
    {"GET", "/tags/{id}", ROLE_VIEWER, .handle = get_tag},
    {"PATCH", "/tags/{id}", ROLE_PRICER, .handle = patch_tag, .body = BODY_JSON},
    {"DELETE", "/tags/{id}", ROLE_ADMIN, .handle = delete_tag},
    {"POST", "/tags/{id}/replace", ROLE_PRICER, .handle = replace_tag, .body = BODY_JSON},
    {0},
};
