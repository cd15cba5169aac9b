/* Registering, listing and revoking access points. */
#include "server/api/api.h"
#include "server/base/address.h"
#include "server/base/device_id.h"
#include "server/base/hex.h"
#include "server/base/utf8.h"
#include "server/crypto/crypto.h"
#include "server/delivery/views.h"
#include "server/storage/access_points.h"
#include "server/storage/audit.h"

#include <string.h>

enum {
    MAX_ACCESS_POINTS = 256, /* Far more than a store needs, and few enough to list on the loop. */
    MAX_NAME_BYTES = 200,    /* It is shown in a table's cell. */
    /* The band's edges, in MHz above 2400. */
    LOWEST_CHANNEL = 2,
    HIGHEST_CHANNEL = 80,
};

static json_t *record_json(const struct access_point_record *record)
{
    return json_pack("{s:o, s:s, s:i}", "id", device_id_json(record->id), "name", record->name, "channel",
                     record->channel);
}

/* Adds what only the running gateway knows, such as whether it is online. For the loop's thread. */
static void add_live_fields(struct api_request *request, json_t *item)
{
    uint64_t id = 0;
    device_id_parse(json_string_value(json_object_get(item, "id")), &id);
    struct access_point_view view = delivery_view_access_point(api_context(request)->delivery, id);
    utf8_repair(view.address);
    json_object_update_new(
        item, json_pack("{s:s, s:s, s:s, s:s?, s:o, s:I, s:o}", "kind", view.is_wired_tag ? "wired" : "radio",
                        "state", view.is_online ? "online" : "offline", "carrier",
                        view.is_serial ? "serial" : "tls", "address", view.is_online ? view.address : NULL,
                        "firmware", view.is_online ? json_integer(view.firmware) : json_null(), "tags",
                        (json_int_t)view.tag_count, "last_seen", instant_json(view.last_seen)));
}

struct access_point_listing {
    struct page page;
    json_t *items;
    int64_t total;
};

static void add_to_page(void *context, const struct access_point_record *record)
{
    struct access_point_listing *listing = context;
    const struct page *page = &listing->page;
    struct device_id_text id = device_id_format(record->id);
    if (page->q && !strcasestr(record->name, page->q) && !strcasestr(id.digits, page->q))
        return;
    listing->total++;
    if ((!page->after || strcmp(id.digits, page->after) > 0) &&
        json_array_size(listing->items) <= (size_t)page->limit)
        json_array_append_new(listing->items, record_json(record));
}

static bool read_page(struct db *db, void *listing, struct error *error)
{
    (void)error;
    storage_access_points(db, add_to_page, listing);
    return true;
}

static bool parse_page(struct api_request *request, struct page *page, struct error *error)
{
    uint64_t id;
    return api_page(request, page, error) &&
           (!page->after || device_id_parse(page->after, &id) || page_refuse_cursor(error));
}

static void list_access_points(struct api_request *request)
{
    struct error error;
    struct access_point_listing listing = {.items = json_array()};
    if (!parse_page(request, &listing.page, &error) ||
        !storage_read_now(api_context(request)->storage, read_page, &listing, &error)) {
        json_decref(listing.items);
        api_fail(request, &error);
        return;
    }
    for (size_t i = 0; i < json_array_size(listing.items); i++)
        add_live_fields(request, json_array_get(listing.items, i));
    api_reply(request, 200, api_list_by(&listing.page, listing.items, listing.total, "id"));
}

static bool find_in_path(struct api_request *request, struct db *db, struct access_point_record *record,
                         struct error *error)
{
    uint64_t id;
    return (device_id_parse(api_param(request, "id"), &id) && storage_access_point(db, id, record)) ||
           FAIL(error, ERROR_NOT_FOUND, "id: there is no access point \"%s\"", api_param(request, "id"));
}

static bool read_one(struct db *db, void *request, struct error *error)
{
    struct access_point_record record;
    if (!find_in_path(request, db, &record, error))
        return false;
    *(json_t **)api_state(request, sizeof(json_t *)) = record_json(&record);
    return true;
}

static void get_access_point(struct api_request *request)
{
    struct error error;
    json_t **item = api_state(request, sizeof(json_t *));
    if (!storage_read_now(api_context(request)->storage, read_one, request, &error)) {
        json_decref(*item);
        api_fail(request, &error);
        return;
    }
    add_live_fields(request, *item);
    api_reply(request, 200, *item);
}

static bool parse_fields(const json_t *body, struct access_point_record *record, struct error *error)
{
    int64_t channel = record->channel;
    enum field_need need = json_object_get(body, "name") ? FIELD_REQUIRED : FIELD_OPTIONAL;
    if (!field_text(body, "name", need, MAX_NAME_BYTES, &record->name, error) ||
        !field_int(body, "channel", FIELD_OPTIONAL, LOWEST_CHANNEL, HIGHEST_CHANNEL, &channel, error))
        return false;
    record->channel = (uint8_t)channel;
    return true;
}

/* The name may point into the row that was read, which the write invalidates. So the answer's copy is
 * saved. */
static json_t *save(struct db *db, const char *action, const struct access_point_record *record)
{
    json_t *answer = record_json(record);
    struct access_point_record saved = *record;
    saved.name = json_string_value(json_object_get(answer, "name"));
    storage_set_access_point(db, &saved);
    storage_audit(db, action, device_id_format(saved.id).digits, "%s, channel %d", saved.name, saved.channel);
    return answer;
}

/* Registering a known id again keeps its name and channel, and only gives it a new key. */
static bool find_or_make_record(struct db *db, const json_t *body, struct access_point_record *record,
                                struct error *error)
{
    uint64_t id;
    crypto_random(&id, sizeof id);
    if (!fields_known(body, FIELD_NAMES("id", "name", "channel", "key"), error) ||
        (json_object_get(body, "id") && !field_device_id(body, "id", &id, error)))
        return false;
    if (storage_access_point(db, id, record))
        return true;
    if (storage_access_point_count(db) >= MAX_ACCESS_POINTS)
        return FAIL(error, ERROR_CONFLICT, "a gateway takes at most %d access points", MAX_ACCESS_POINTS);
    *record = (struct access_point_record){
        .id = id, .name = "Access point", .channel = storage_least_used_channel(db)};
    return true;
}

static json_t *register_job(struct api_request *request, struct db *db, struct error *error)
{
    const json_t *body = api_json(request);
    struct access_point_record record;
    char key[2 * sizeof record.key + 1];
    if (!find_or_make_record(db, body, &record, error) || !parse_fields(body, &record, error))
        return NULL;
    record.has_key = true;
    crypto_random(record.key, sizeof record.key);
    if (!field_hex(body, "key", FIELD_OPTIONAL, record.key, sizeof record.key, error))
        return NULL;
    json_t *answer = save(db, "access_point.registered", &record);
    json_object_set_new(answer, "key", json_string(hex_encode(key, record.key, sizeof record.key)));
    return answer;
}

static void on_saved(struct api_request *request, json_t *answer)
{
    delivery_reload_access_points(api_context(request)->delivery);
    if (json_is_object(answer))
        add_live_fields(request, answer);
}

/* The address that an access point should connect to. If the link listens on every interface, that is the
 * host name by which this request reached the gateway. */
static json_t *link_address(struct api_request *request)
{
    const char *address = delivery_link_address(api_context(request)->delivery);
    const char *host = api_header(request, "Host");
    if (!address_is_wildcard(address) || !host || !utf8_is_valid(host, strlen(host)))
        return json_string(address);
    size_t length = host[0] == '[' ? strcspn(host, "]") + 1 : strcspn(host, ":");
    return json_sprintf("%.*s%s", (int)length, host, strrchr(address, ':'));
}

static void on_registered(struct api_request *request, json_t *answer)
{
    on_saved(request, answer);
    json_object_set_new(answer, "link", link_address(request));
}

static void post_access_point(struct api_request *request)
{
    api_write(request, 201, register_job, on_registered);
}

static json_t *patch_job(struct api_request *request, struct db *db, struct error *error)
{
    struct access_point_record record;
    if (!find_in_path(request, db, &record, error) ||
        !fields_known(api_json(request), FIELD_NAMES("name", "channel"), error) ||
        !parse_fields(api_json(request), &record, error))
        return NULL;
    return save(db, "access_point.changed", &record);
}

static void patch_access_point(struct api_request *request)
{
    api_write(request, 200, patch_job, on_saved);
}

static json_t *delete_job(struct api_request *request, struct db *db, struct error *error)
{
    struct access_point_record record;
    if (!find_in_path(request, db, &record, error))
        return NULL;
    storage_audit(db, "access_point.deleted", device_id_format(record.id).digits, "%s", record.name);
    storage_delete_access_point(db, record.id);
    return json_null();
}

static void delete_access_point(struct api_request *request)
{
    uint64_t id = 0;
    device_id_parse(api_param(request, "id"), &id);
    struct access_point_view view = delivery_view_access_point(api_context(request)->delivery, id);
    if (view.is_online && view.is_serial)
        api_refuse(request, ERROR_CONFLICT,
                   "it is on a serial port of the gateway, and needs no key: unplug it first");
    else
        api_write(request, 204, delete_job, on_saved);
}

const struct api_route access_point_routes[] = {
    {"GET", "/access-points", ROLE_VIEWER, .handle = list_access_points},
    {"POST", "/access-points", ROLE_ADMIN, .handle = post_access_point, .body = BODY_JSON},
    {"GET", "/access-points/{id}", ROLE_VIEWER, .handle = get_access_point},
    {"PATCH", "/access-points/{id}", ROLE_ADMIN, .handle = patch_access_point, .body = BODY_JSON},
    {"DELETE", "/access-points/{id}", ROLE_ADMIN, .handle = delete_access_point},
    {0},
};
