/* Uploading, listing and deleting signed firmware images. rollout_routes.c sends them to tags. */
#include "proto/board.h"
#include "server/api/api.h"
#include "server/base/clock.h"
#include "server/firmware/signing.h"
#include "server/storage/audit.h"
#include "server/storage/firmware.h"

#include <inttypes.h>

struct firmware_upload {
    struct image_header header;
    struct key_name signer;
};

static json_t *list_images(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t before = INT64_MAX;
    if (!api_page_by_id(request, &page, &before, error))
        return NULL;
    int64_t total;
    json_t *images = storage_images(db, before, page.q, page.limit + 1, &total);
    return api_list_by(&page, images, total, "id");
}

static bool verify_upload(struct api_request *request, struct error *error)
{
    struct firmware_upload *upload = api_state(request, sizeof *upload);
    size_t size;
    const void *bytes = api_bytes(request, &size);
    return signing_verify(api_context(request)->data_dir, bytes, size, &upload->header, &upload->signer,
                          error);
}

static void audit_image(struct db *db, const char *action, const json_t *image)
{
    storage_audit(db, action, json_string_value(json_object_get(image, "board")), "version %lld",
                  json_integer_value(json_object_get(image, "version")));
}

static json_t *add_image(struct api_request *request, struct db *db, struct error *error)
{
    const struct firmware_upload *upload = api_state(request, sizeof *upload);
    uint8_t digest[SHA256_SIZE];
    struct stored_image image = {board_name(upload->header.board), upload->header.version, digest,
                                 .signer = upload->signer.digits};
    image.bytes = api_bytes(request, &image.size);
    crypto_sha256(image.bytes, image.size, digest);
    json_t *added = storage_image(db, storage_add_image(db, &image, clock_now(), api_author(request)->name));
    if (added)
        audit_image(db, "firmware.uploaded", added);
    else
        error_set(error, ERROR_CONFLICT, "image: another image for %s has version %u already", image.board,
                  image.version);
    storage_emit(db, "firmware.changed", json_object());
    return added;
}

static void store_upload(struct api_request *request)
{
    api_write(request, 201, add_image, NULL);
}

static void post_image(struct api_request *request)
{
    api_work(request, verify_upload, store_upload);
}

static json_t *get_image(struct api_request *request, struct db *db, struct error *error)
{
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    json_t *image = storage_image(db, id);
    if (!image)
        error_set(error, ERROR_NOT_FOUND, "id: there is no image %" PRId64, id);
    return image;
}

static json_t *remove_image(struct api_request *request, struct db *db, struct error *error)
{
    json_t *image = get_image(request, db, error);
    if (!image)
        return NULL;
    int64_t id = json_integer_value(json_object_get(image, "id"));
    audit_image(db, "firmware.deleted", image);
    json_decref(image);
    if (storage_image_is_rolling_out(db, id)) {
        error_set(error, ERROR_CONFLICT, "id: image %" PRId64 " is being rolled out; stop that first", id);
        return NULL;
    }
    storage_delete_image(db, id);
    storage_emit(db, "firmware.changed", json_object());
    return json_null();
}

static void delete_image(struct api_request *request)
{
    api_write(request, 204, remove_image, NULL);
}

const struct api_route firmware_routes[] = {
    {"GET", "/firmware", ROLE_VIEWER, .read = list_images},
    {"POST", "/firmware", ROLE_ADMIN, .handle = post_image, .body = BODY_BYTES,
     .body_limit = IMAGE_MAX_BYTES},
    {"GET", "/firmware/{id}", ROLE_VIEWER, .read = get_image},
    {"DELETE", "/firmware/{id}", ROLE_ADMIN, .handle = delete_image},
    {0},
};
