#include "proto/board.h"
#include "server/api/api.h"
#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/delivery/views.h"
#include "server/firmware/rollouts.h"
#include "server/firmware/signing.h"
#include "server/storage/firmware.h"

#include <inttypes.h>
#include <string.h>

#define DEFAULT_FIRST 3
#define MOST_FIRST 1000

struct plan {
    int64_t image;
    int64_t first;
    json_t *named_tags; /* The request's; NULL for every tag that the image fits. */
    struct image_header header;
    uint64_t *tags;
    size_t count;
    size_t capacity;
};

static json_t *list_rollouts(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t before = INT64_MAX;
    if (!api_page_by_id(request, &page, &before, error))
        return NULL;
    int64_t total;
    json_t *items = storage_rollouts(db, before, page.q, page.limit + 1, &total);
    return api_list_by(&page, items, total, "id");
}

static json_t *get_rollout(struct api_request *request, struct db *db, struct error *error)
{
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    json_t *rollout = storage_rollout(db, id);
    if (!rollout)
        error_set(error, ERROR_NOT_FOUND, "id: there is no rollout %" PRId64, id);
    return rollout;
}

/* The signature is checked again, since its key may have been removed since the upload. */
static bool check_image(struct api_request *request, struct db *db, int64_t id, struct image_header *header,
                        struct error *error)
{
    struct buffer image = {0};
    struct key_name signer;
    bool good =
        storage_image_bytes(db, id, &image)
            ? signing_verify(api_context(request)->data_dir, image.data, image.size, header, &signer, error)
            : FAIL(error, ERROR_INVALID, "image: there is no image %" PRId64, id);
    buffer_free(&image);
    int64_t running = good ? storage_running_rollout_like(db, id) : 0;
    if (running)
        return FAIL(error, ERROR_CONFLICT,
                    "image: rollout %" PRId64 " is running for this board; stop that first", running);
    return good;
}

static bool read_header(struct db *db, void *context, struct error *error)
{
    struct plan *plan = api_state(context, sizeof *plan);
    return check_image(context, db, plan->image, &plan->header, error);
}

static bool read_plan(struct api_request *request, struct error *error)
{
    struct plan *plan = api_state(request, sizeof *plan);
    const json_t *body = api_json(request);
    plan->first = DEFAULT_FIRST;
    return fields_known(body, FIELD_NAMES("image", "first", "tags"), error) &&
           field_int(body, "image", FIELD_REQUIRED, 1, INT64_MAX, &plan->image, error) &&
           field_int(body, "first", FIELD_OPTIONAL, 1, MOST_FIRST, &plan->first, error) &&
           field_json(body, "tags", FIELD_OPTIONAL, JSON_ARRAY, &plan->named_tags, error) &&
           storage_read_now(api_context(request)->storage, read_header, request, error);
}

static bool take_if_it_fits(void *context, const struct tag_view *tag)
{
    struct plan *plan = context;
    if (tag->report.board == plan->header.board && tag->report.firmware < plan->header.version) {
        plan->tags = xgrow(plan->tags, &plan->capacity, plan->count + 1, sizeof *plan->tags);
        plan->tags[plan->count++] = tag->id;
    }
    return true;
}

static bool choose_tags(struct delivery *delivery, struct plan *plan, struct error *error)
{
    const char *board = board_name(plan->header.board);
    if (!plan->named_tags)
        delivery_visit_tags(delivery, take_if_it_fits, plan);
    for (size_t i = 0; i < json_array_size(plan->named_tags); i++) {
        const char *text = json_string_value(json_array_get(plan->named_tags, i));
        uint64_t id;
        struct tag_view tag;
        if (!text || !device_id_parse(text, &id) || !delivery_view_tag(delivery, id, &tag))
            return FAIL(error, ERROR_INVALID, "tags[%zu]: is not the id of an enrolled tag", i);
        take_if_it_fits(plan, &tag);
        if (plan->count <= i)
            return FAIL(error, ERROR_INVALID, "tags[%zu]: has not reported being a %s below version %u", i,
                        board, plan->header.version);
    }
    return plan->count > 0 ||
           FAIL(error, ERROR_INVALID, "image: fits no tag: none has reported being a %s below version %u",
                board, plan->header.version);
}

static json_t *announced(struct db *db, int64_t id)
{
    storage_emit(db, "firmware.changed", json_pack("{s:I}", "rollout", (json_int_t)id));
    return storage_rollout(db, id);
}

static json_t *add_rollout(struct api_request *request, struct db *db, struct error *error)
{
    struct plan *plan = api_state(request, sizeof *plan);
    if (!check_image(request, db, plan->image, &plan->header, error))
        return NULL;
    return announced(db, storage_add_rollout(db, plan->image, plan->first, plan->tags, plan->count,
                                             clock_now(), api_author(request)->name));
}

static void follow(struct api_request *request, json_t *rollout)
{
    rollouts_follow(api_context(request)->rollouts, json_integer_value(json_object_get(rollout, "id")));
}

static void start_rollout(struct api_request *request)
{
    struct plan *plan = api_state(request, sizeof *plan);
    struct error error;
    bool chosen = choose_tags(api_context(request)->delivery, plan, &error);
    api_defer(request, free, plan->tags);
    if (chosen)
        api_write(request, 201, add_rollout, follow);
    else
        api_fail(request, &error);
}

static void post_rollout(struct api_request *request)
{
    api_work(request, read_plan, start_rollout);
}

static bool change_state(struct api_request *request, struct db *db, const json_t *rollout,
                         struct error *error)
{
    static const char *const states[] = {"stopped", "running", NULL};
    const char *state = json_string_value(json_object_get(rollout, "state"));
    int running = 0;
    struct image_header header;
    if (!fields_known(api_json(request), FIELD_NAMES("state"), error) ||
        !field_choice(api_json(request), "state", FIELD_REQUIRED, states, &running, error))
        return false;
    if (strcmp(state, "done") == 0)
        return FAIL(error, ERROR_CONFLICT, "state: the rollout is done");
    if (strcmp(state, states[running]) == 0)
        return true;
    if (running &&
        !check_image(request, db, json_integer_value(json_object_get(rollout, "image")), &header, error))
        return false;
    char *reason = running ? NULL : xasprintf("stopped by %s", api_author(request)->name);
    storage_set_rollout_state(db, json_integer_value(json_object_get(rollout, "id")), states[running],
                              reason);
    free(reason);
    return true;
}

static json_t *change_rollout(struct api_request *request, struct db *db, struct error *error)
{
    json_t *rollout = get_rollout(request, db, error);
    bool changed = rollout && change_state(request, db, rollout, error);
    int64_t id = json_integer_value(json_object_get(rollout, "id"));
    json_decref(rollout);
    return changed ? announced(db, id) : NULL;
}

static void patch_rollout(struct api_request *request)
{
    api_write(request, 200, change_rollout, follow);
}

const struct api_route rollout_routes[] = {
    {"GET", "/firmware/rollouts", ROLE_VIEWER, .read = list_rollouts},
    {"POST", "/firmware/rollouts", ROLE_ADMIN, .handle = post_rollout, .body = BODY_JSON,
     .body_limit = 4 * MEBIBYTE},
    {"GET", "/firmware/rollouts/{id}", ROLE_VIEWER, .read = get_rollout},
    {"PATCH", "/firmware/rollouts/{id}", ROLE_ADMIN, .handle = patch_rollout, .body = BODY_JSON},
    {0},
};
