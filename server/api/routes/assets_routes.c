/* The pictures that templates can use, such as a logo. An upload is converted in the worker pool, then
 * saved. */
#include "server/api/routes/design.h"
#include "server/storage/assets.h"
#include "server/storage/audit.h"

static json_t *list_assets(struct api_request *request, struct db *db, struct error *error)
{
    return design_list(request, storage_assets(db), "name", error);
}

static void free_file(void *file)
{
    buffer_free(file);
}

static bool read_file(struct db *db, void *request, struct error *error)
{
    const char *name = api_param(request, "name");
    return storage_asset_file(db, name, api_state(request, sizeof(struct buffer))) ||
           FAIL(error, ERROR_NOT_FOUND, "there is no asset \"%s\"", name);
}

static void send_file(void *request, const struct error *error)
{
    struct buffer *file = api_state(request, sizeof *file);
    size_t size = file->size;
    if (error)
        api_fail(request, error);
    else
        api_reply_bytes(request, "image/png", buffer_take(file), size);
}

static void get_asset(struct api_request *request)
{
    api_defer(request, free_file, api_state(request, sizeof(struct buffer)));
    storage_read(api_context(request)->storage, read_file, send_file, request);
}

static void publish_change(struct api_request *request, json_t *answer)
{
    (void)answer;
    events_publish(api_context(request)->events, "assets.changed",
                   json_pack("{s:s}", "name", api_param(request, "name")));
}

static bool prepare_upload(struct api_request *request, struct error *error)
{
    size_t size;
    const void *file = api_bytes(request, &size);
    return design_name_check(api_param(request, "name"), error) &&
           asset_prepare(file, size, api_state(request, sizeof(struct prepared_asset)), error);
}

static json_t *write_asset(struct api_request *request, struct db *db, struct error *error)
{
    const char *name = api_param(request, "name");
    struct edit edit = design_edit(request, db);
    int64_t update = asset_save(&edit, name, api_state(request, sizeof(struct prepared_asset)), error);
    storage_audit(db, "asset.saved", name, NULL);
    json_t *answer = update ? storage_asset(db, name) : NULL;
    json_object_set_new(answer, "update", json_integer(update));
    return answer;
}

static void save_prepared(struct api_request *request)
{
    api_write(request, 200, write_asset, publish_change);
}

static void put_asset(struct api_request *request)
{
    struct prepared_asset *asset = api_state(request, sizeof *asset);
    api_defer(request, free_file, &asset->png);
    api_work(request, prepare_upload, save_prepared);
}

static json_t *remove_asset(struct api_request *request, struct db *db, struct error *error)
{
    storage_audit(db, "asset.deleted", api_param(request, "name"), NULL);
    return asset_delete(db, api_param(request, "name"), error) ? json_null() : NULL;
}

static void delete_asset(struct api_request *request)
{
    api_write(request, 204, remove_asset, publish_change);
}

const struct api_route assets_routes[] = {
    {"GET", "/assets", ROLE_VIEWER, .read = list_assets},
    {"GET", "/assets/{name}", ROLE_VIEWER, .handle = get_asset},
    {"PUT", "/assets/{name}", ROLE_ADMIN, .handle = put_asset, .body = BODY_BYTES,
     .body_limit = PICTURE_FILE_MAX_BYTES},
    {"DELETE", "/assets/{name}", ROLE_ADMIN, .handle = delete_asset},
    {0},
};
