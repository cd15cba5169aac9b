/* Listing, adding, testing and deleting webhooks. server/webhooks/ makes their calls. */
#include "server/api/api.h"
#include "server/base/clock.h"
#include "server/storage/audit.h"
#include "server/storage/webhooks.h"
#include "server/webhooks/sender.h"
#include "server/webhooks/webhooks.h"

#include <inttypes.h>
#include <string.h>

enum {
    MAX_WEBHOOKS = 32,   /* Each can occupy a thread. */
    MAX_URL_BYTES = 2000 /* About what every server and proxy accepts. */
};

static json_t *list_webhooks(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t after = 0;
    if (!api_page_by_id(request, &page, &after, error))
        return NULL;
    int64_t total;
    json_t *webhooks = storage_webhooks(db, after, page.q, page.limit + 1, &total);
    return api_list_by(&page, webhooks, total, "id");
}

static json_t *get_webhook(struct api_request *request, struct db *db, struct error *error)
{
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    json_t *webhook = storage_webhook(db, id);
    if (!webhook)
        error_set(error, ERROR_NOT_FOUND, "id: there is no webhook %" PRId64, id);
    return webhook;
}

static int64_t id_of(const json_t *webhook)
{
    return json_integer_value(json_object_get(webhook, "id"));
}

/* Names only the host, since a URL's password, path or query may be a secret. */
static void audit_webhook(struct db *db, const char *action, const json_t *webhook)
{
    const char *url = json_string_value(json_object_get(webhook, "url"));
    if (!url)
        return; /* The job's SQL has failed. */
    const char *start = url + strcspn(url, "/");
    start += strspn(start, "/");
    const char *end = start + strcspn(start, "/?#");
    const char *at = memrchr(start, '@', end - start);
    char *host = at ? xstrndup(at + 1, end - at - 1) : xstrndup(start, end - start);
    storage_audit(db, action, host, "webhook %" PRId64, id_of(webhook));
    free(host);
}

/* Gives a new array with each type once; all of them when the field is absent. */
static json_t *parse_event_types(const json_t *body, struct error *error)
{
    json_t *asked = NULL;
    if (!field_json(body, "events", FIELD_OPTIONAL, JSON_ARRAY, &asked, error))
        return NULL;
    unsigned chosen = asked ? 0 : (1u << WEBHOOK_DEFAULT_EVENTS) - 1; /* A bit for each type. */
    for (size_t i = 0; i < json_array_size(asked); i++) {
        int type = 0;
        json_t *one = json_pack("{s:O}", "events", json_array_get(asked, i));
        bool known = field_choice(one, "events", FIELD_OPTIONAL, webhook_event_types, &type, error);
        json_decref(one);
        if (!known)
            return NULL;
        chosen |= 1u << type;
    }
    if (!chosen) {
        error_set(error, ERROR_INVALID, "events: must not be empty");
        return NULL;
    }
    json_t *types = json_array();
    for (int type = 0; webhook_event_types[type]; type++) {
        if (chosen & 1u << type)
            json_array_append_new(types, json_string(webhook_event_types[type]));
    }
    return types;
}

static bool check_below_limit(struct db *db, struct error *error)
{
    int64_t total;
    json_decref(storage_webhooks(db, 0, NULL, 0, &total));
    return total < MAX_WEBHOOKS ||
           FAIL(error, ERROR_CONFLICT, "there are %d webhooks, the limit", MAX_WEBHOOKS);
}

static json_t *add_webhook(struct api_request *request, struct db *db, struct error *error)
{
    const json_t *body = api_json(request);
    const char *url = NULL;
    if (!fields_known(body, FIELD_NAMES("url", "events"), error) ||
        !field_text(body, "url", FIELD_REQUIRED, MAX_URL_BYTES, &url, error) ||
        !webhook_check_url(url, error) || !check_below_limit(db, error))
        return NULL;
    json_t *types = parse_event_types(body, error);
    if (!types)
        return NULL;
    char secret[WEBHOOK_SECRET_SIZE];
    webhook_make_secret(secret);
    json_t *webhook = storage_webhook(db, storage_add_webhook(db, url, types, secret, clock_now()));
    json_decref(types);
    audit_webhook(db, "webhook.added", webhook);
    json_object_set_new(webhook, "secret", json_string(secret));
    storage_emit(db, "webhooks.changed", json_object());
    return webhook;
}

static void post_webhook(struct api_request *request)
{
    api_write(request, 201, add_webhook, NULL);
}

static json_t *remove_webhook(struct api_request *request, struct db *db, struct error *error)
{
    json_t *webhook = get_webhook(request, db, error);
    if (webhook) {
        storage_delete_webhook(db, id_of(webhook));
        audit_webhook(db, "webhook.deleted", webhook);
        storage_emit(db, "webhooks.changed", json_object());
    }
    return webhook;
}

static void on_removed(struct api_request *request, json_t *webhook)
{
    webhooks_forget(api_context(request)->webhooks, id_of(webhook));
}

static void delete_webhook(struct api_request *request)
{
    api_write(request, 204, remove_webhook, on_removed);
}

static json_t *queue_test(struct api_request *request, struct db *db, struct error *error)
{
    json_t *webhook = get_webhook(request, db, error);
    if (!webhook)
        return NULL;
    int64_t id = id_of(webhook);
    audit_webhook(db, "webhook.tested", webhook);
    json_decref(webhook);
    json_t *nothing = json_object();
    storage_queue_call(db, id, "webhook.test", nothing);
    storage_emit(db, "webhooks.changed", nothing);
    return storage_webhook(db, id);
}

static void on_test_queued(struct api_request *request, json_t *webhook)
{
    webhooks_retry(api_context(request)->webhooks, id_of(webhook));
}

static void test_webhook(struct api_request *request)
{
    api_write(request, 202, queue_test, on_test_queued);
}

const struct api_route webhooks_routes[] = {
    {"GET", "/webhooks", ROLE_ADMIN, .read = list_webhooks},
    {"POST", "/webhooks", ROLE_ADMIN, .handle = post_webhook, .body = BODY_JSON},
    {"GET", "/webhooks/{id}", ROLE_ADMIN, .read = get_webhook},
    {"DELETE", "/webhooks/{id}", ROLE_ADMIN, .handle = delete_webhook},
    {"POST", "/webhooks/{id}/test", ROLE_ADMIN, .handle = test_webhook},
    {0},
};
