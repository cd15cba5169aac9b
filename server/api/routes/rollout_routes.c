/* Starting, stopping and listing rollouts of a firmware image. */
#include "proto/board.h"
#include "server/api/api.h"
#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/delivery/views.h"
#include "server/firmware/rollouts.h"
#include "server/firmware/signing.h"
#include "server/storage/audit.h"
#include "server/storage/firmware.h"

#include <inttypes.h>
#include <string.h>

/* How many tags are upgraded before the rest: few, so that a bad image reaches few shelves. */
#define DEFAULT_FIRST_TAGS 3
#define MAX_FIRST_TAGS 1000 /* More than this is no longer a trial. */

struct new_rollout {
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
    struct new_rollout *wanted = api_state(context, sizeof *wanted);
    return check_image(context, db, wanted->image, &wanted->header, error);
}

static bool parse_new_rollout(struct api_request *request, struct error *error)
{
    struct new_rollout *wanted = api_state(request, sizeof *wanted);
    const json_t *body = api_json(request);
    wanted->first = DEFAULT_FIRST_TAGS;
    return fields_known(body, FIELD_NAMES("image", "first", "tags"), error) &&
           field_int(body, "image", FIELD_REQUIRED, 1, INT64_MAX, &wanted->image, error) &&
           field_int(body, "first", FIELD_OPTIONAL, 1, MAX_FIRST_TAGS, &wanted->first, error) &&
           field_json(body, "tags", FIELD_OPTIONAL, JSON_ARRAY, &wanted->named_tags, error) &&
           storage_read_now(api_context(request)->storage, read_header, request, error);
}

static bool add_tag_if_image_fits(void *context, const struct tag_view *tag)
{
    struct new_rollout *wanted = context;
    if (tag->report.board == wanted->header.board && tag->report.firmware < wanted->header.version) {
        wanted->tags = xgrow(wanted->tags, &wanted->capacity, wanted->count + 1, sizeof *wanted->tags);
        wanted->tags[wanted->count++] = tag->id;
    }
    return true;
}

static bool choose_tags(struct delivery *delivery, struct new_rollout *wanted, struct error *error)
{
    const char *board = board_name(wanted->header.board);
    if (!wanted->named_tags)
        delivery_visit_tags(delivery, add_tag_if_image_fits, wanted);
    for (size_t i = 0; i < json_array_size(wanted->named_tags); i++) {
        const char *text = json_string_value(json_array_get(wanted->named_tags, i));
        uint64_t id;
        struct tag_view tag;
        if (!text || !device_id_parse(text, &id) || !delivery_view_tag(delivery, id, &tag))
            return FAIL(error, ERROR_INVALID, "tags[%zu]: is not the id of an enrolled tag", i);
        add_tag_if_image_fits(wanted, &tag);
        /* The count has not grown, so the image does not fit this tag. */
        if (wanted->count <= i)
            return FAIL(error, ERROR_INVALID, "tags[%zu]: has not reported being a %s below version %u", i,
                        board, wanted->header.version);
    }
    return wanted->count > 0 ||
           FAIL(error, ERROR_INVALID, "image: fits no tag: none has reported being a %s below version %u",
                board, wanted->header.version);
}

static void audit_rollout(struct db *db, const char *action, const json_t *rollout)
{
    char *id = xasprintf("%lld", json_integer_value(json_object_get(rollout, "id")));
    storage_audit(db, action, id, "%s version %lld", json_string_value(json_object_get(rollout, "board")),
                  json_integer_value(json_object_get(rollout, "version")));
    free(id);
}

static json_t *emit_and_describe(struct db *db, int64_t id)
{
    storage_emit(db, "firmware.changed", json_pack("{s:I}", "rollout", (json_int_t)id));
    return storage_rollout(db, id);
}

/* Checks the image again inside the write job, since another rollout may have started meanwhile. */
static json_t *add_rollout(struct api_request *request, struct db *db, struct error *error)
{
    struct new_rollout *wanted = api_state(request, sizeof *wanted);
    if (!check_image(request, db, wanted->image, &wanted->header, error))
        return NULL;
    json_t *rollout =
        emit_and_describe(db, storage_add_rollout(db, wanted->image, wanted->first, wanted->tags,
                                                  wanted->count, clock_now(), api_author(request)->name));
    if (rollout)
        audit_rollout(db, "rollout.started", rollout);
    return rollout;
}

static void on_rollout_written(struct api_request *request, json_t *rollout)
{
    rollouts_follow(api_context(request)->rollouts, json_integer_value(json_object_get(rollout, "id")));
}

static void start_rollout(struct api_request *request)
{
    struct new_rollout *wanted = api_state(request, sizeof *wanted);
    struct error error;
    bool chosen = choose_tags(api_context(request)->delivery, wanted, &error);
    api_defer(request, free, wanted->tags);
    if (chosen)
        api_write(request, 201, add_rollout, on_rollout_written);
    else
        api_fail(request, &error);
}

static void post_rollout(struct api_request *request)
{
    api_work(request, parse_new_rollout, start_rollout);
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
    audit_rollout(db, running ? "rollout.resumed" : "rollout.stopped", rollout);
    return true;
}

static json_t *change_rollout(struct api_request *request, struct db *db, struct error *error)
{
    json_t *rollout = get_rollout(request, db, error);
    bool changed = rollout && change_state(request, db, rollout, error);
    int64_t id = json_integer_value(json_object_get(rollout, "id"));
    json_decref(rollout);
    return changed ? emit_and_describe(db, id) : NULL;
}

static void patch_rollout(struct api_request *request)
{
    api_write(request, 200, change_rollout, on_rollout_written);
}

const struct api_route rollout_routes[] = {
    {"GET", "/firmware/rollouts", ROLE_VIEWER, .read = list_rollouts},
    {"POST", "/firmware/rollouts", ROLE_ADMIN, .handle = post_rollout, .body = BODY_JSON,
     .body_limit = BODY_LIMIT_IDS},
    {"GET", "/firmware/rollouts/{id}", ROLE_VIEWER, .read = get_rollout},
    {"PATCH", "/firmware/rollouts/{id}", ROLE_ADMIN, .handle = patch_rollout, .body = BODY_JSON},
    {0},
};
