/* A picture that a tag shows in place of a product's label. */
#include "server/api/routes/design.h"
#include "server/base/device_id.h"
#include "server/storage/assets.h"
#include "server/storage/updates.h"
#include "server/templates/tag_picture.h"

struct picture_upload {
    struct tag_record tag;
    struct tag_picture picture;
};

static bool parse_id(struct api_request *request, uint64_t *id, struct error *error)
{
    return device_id_parse(api_param(request, "id"), id) ||
           FAIL(error, ERROR_NOT_FOUND, "there is no such tag: an id is 16 hex digits");
}

static bool find_tag(struct db *db, void *request, struct error *error)
{
    struct picture_upload *upload = api_state(request, sizeof *upload);
    uint64_t id;
    return parse_id(request, &id, error) && tag_for_picture(db, id, &upload->tag, error);
}

static bool prepare_upload(struct api_request *request, struct error *error)
{
    struct picture_upload *upload = api_state(request, sizeof *upload);
    size_t size;
    const void *file = api_bytes(request, &size);
    return storage_read_now(api_context(request)->storage, find_tag, request, error) &&
           tag_picture_prepare(&upload->tag, file, size, &upload->picture, error);
}

static json_t *redraw(struct api_request *request, struct db *db, uint64_t id)
{
    struct edit edit = design_edit(request, db);
    int64_t update = storage_update_open(db, "picture", edit.author, edit.now);
    storage_update_tag(db, update, id);
    return json_pack("{s:I}", "update", (json_int_t)update);
}

static json_t *write_picture(struct api_request *request, struct db *db, struct error *error)
{
    const struct picture_upload *upload = api_state(request, sizeof *upload);
    if (!find_tag(db, request, error)) /* It may have been linked or deleted meanwhile. */
        return NULL;
    storage_tag_picture_save(db, upload->tag.id, upload->picture.png, upload->picture.size);
    json_t *answer = redraw(request, db, upload->tag.id);
    json_object_set(answer, "warnings", upload->picture.warnings);
    return answer;
}

static void save_prepared(struct api_request *request)
{
    api_write(request, 200, write_picture, NULL);
}

static void free_upload(void *upload)
{
    tag_picture_free(&((struct picture_upload *)upload)->picture);
}

static void put_picture(struct api_request *request)
{
    api_defer(request, free_upload, api_state(request, sizeof(struct picture_upload)));
    api_work(request, prepare_upload, save_prepared);
}

static json_t *remove_picture(struct api_request *request, struct db *db, struct error *error)
{
    uint64_t id;
    if (!parse_id(request, &id, error))
        return NULL;
    if (storage_tag_picture_delete(db, id))
        return redraw(request, db, id);
    error_set(error, ERROR_NOT_FOUND, "there is no picture for the tag %s", device_id_format(id).digits);
    return NULL;
}

static void delete_picture(struct api_request *request)
{
    api_write(request, 200, remove_picture, NULL);
}

const struct api_route tag_pictures_routes[] = {
    {"PUT", "/tags/{id}/picture", ROLE_PRICER, .handle = put_picture, .body = BODY_BYTES,
     .body_limit = PICTURE_FILE_MAX_BYTES},
    {"DELETE", "/tags/{id}/picture", ROLE_PRICER, .handle = delete_picture},
    {0},
};
