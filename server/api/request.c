/* Reading a request. */
#include "server/api/request.h"

#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/base/log.h"
#include "server/base/number.h"
#include "server/base/utf8.h"

#include <ctype.h>
#include <inttypes.h>
#include <malloc.h>
#include <string.h>

enum {
    PAGE_DEFAULT = 100,     /* More than a screenful. */
    PAGE_MAX = 1000,        /* Bounds the time and memory of one read job. */
    MAX_SEARCH_BYTES = 500, /* Far more than anyone types. */
    /* Freeing the JSON of a larger body would hold up the loop. */
    FREE_OFF_LOOP_FROM = 256 << 10,
};

struct deferred {
    void (*release)(void *);
    void *pointer;
    struct deferred *next;
};

struct api_request *request_new(struct api *api)
{
    struct api_request *request = xcalloc(1, sizeof *request);
    request->api = api;
    request->began_at = clock_steady();
    request->body.file = -1;
    return request;
}

/* The JSON may be NULL. */
static void free_json(uv_work_t *work)
{
    json_decref(work->data);
    /* Each thread has its own heap, so the next large body would else come on top of this one's memory. */
    malloc_trim(0);
}

static void free_work(uv_work_t *work, int status)
{
    (void)status;
    free(work);
}

void request_free(struct api_request *request)
{
    for (struct deferred *deferred; (deferred = request->deferred); free(deferred)) {
        request->deferred = deferred->next;
        deferred->release(deferred->pointer);
    }
    if (request->body.size >= FREE_OFF_LOOP_FROM) {
        uv_work_t *work = xmalloc(sizeof *work);
        work->data = request->json;
        uv_queue_work(request->api->context->loop, work, free_json, free_work);
    } else {
        json_decref(request->json);
    }
    route_match_free(&request->match);
    buffer_free(&request->call_answer);
    free(request->state);
    free(request);
}

void *api_state(struct api_request *request, size_t size)
{
    if (!request->state) {
        request->state = xcalloc(1, size);
        request->state_size = size;
    }
    if (size != request->state_size) {
        log_error("a handler asked for its state with two sizes", "first=%zu second=%zu", request->state_size,
                  size);
        abort();
    }
    return request->state;
}

void api_defer(struct api_request *request, void (*release)(void *), void *pointer)
{
    struct deferred deferred = {release, pointer, request->deferred};
    request->deferred = xmemdup(&deferred, sizeof deferred);
}

const struct api_context *api_context(const struct api_request *request)
{
    return request->api->context;
}

const struct author *api_author(const struct api_request *request)
{
    return &request->author;
}

enum role api_role(const struct api_request *request)
{
    return request->caller.role;
}

const char *api_param(const struct api_request *request, const char *name)
{
    return json_string_value(json_object_get(request->match.params, name));
}

bool api_param_id(const struct api_request *request, const char *name, int64_t *id, struct error *error)
{
    const char *text = api_param(request, name);
    return number_parse(text, 1, INT64_MAX, id) ||
           FAIL(error, ERROR_NOT_FOUND, "%s: there is none called \"%.100s\"", name, text);
}

const char *api_header(const struct api_request *request, const char *name)
{
    return request->exchange ? http_header(request->exchange, name) : NULL;
}

json_t *api_queries(const struct api_request *request)
{
    return request->match.queries;
}

const char *api_query(const struct api_request *request, const char *name)
{
    return json_string_value(json_object_get(request->match.queries, name));
}

bool api_query_int(const struct api_request *request, const char *name, int64_t min, int64_t max,
                   int64_t *value, struct error *error)
{
    const char *text = api_query(request, name);
    return !text || number_parse(text, min, max, value) ||
           FAIL(error, ERROR_INVALID, "%s: must be a whole number from %" PRId64 " to %" PRId64, name, min,
                max);
}

bool api_query_flag(const struct api_request *request, const char *name, bool *value, struct error *error)
{
    const char *text = api_query(request, name);
    if (!text)
        return true;
    *value = strcmp(text, "1") == 0 || strcmp(text, "true") == 0;
    return *value || strcmp(text, "0") == 0 || strcmp(text, "false") == 0 ||
           FAIL(error, ERROR_INVALID, "%s: must be 1, true, 0 or false", name);
}

json_t *api_json(const struct api_request *request)
{
    return request->json;
}

const void *api_bytes(const struct api_request *request, size_t *size)
{
    *size = request->body.size;
    return request->body.data;
}

void api_empty_json(struct api_request *request)
{
    json_array_clear(request->json);
    if (request->body.size >= FREE_OFF_LOOP_FROM)
        malloc_trim(0);
}

int api_file(const struct api_request *request, size_t *size)
{
    *size = request->body.size;
    return request->body.file;
}

bool page_refuse_cursor(struct error *error)
{
    return FAIL_FIELD(error, ERROR_INVALID, "after", "must be the \"next\" of an earlier page of this list");
}

/* No list has a key with a NUL, another control character or invalid UTF-8. */
static bool may_be_key(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (iscntrl((unsigned char)text[i]))
            return false;
    }
    return utf8_is_valid(text, size);
}

/* A cursor is the previous page's last key in hex, so that it needs no escaping in a query. */
static bool parse_cursor(struct api_request *request, const char *cursor, const char **key,
                         struct error *error)
{
    size_t size = strlen(cursor) / 2;
    char *decoded = xcalloc(size + 1, 1);
    api_defer(request, free, decoded);
    *key = decoded;
    return (hex_decode(decoded, size, cursor) && may_be_key(decoded, size)) || page_refuse_cursor(error);
}

bool api_page(struct api_request *request, struct page *page, struct error *error)
{
    int64_t limit = PAGE_DEFAULT;
    const char *cursor = api_query(request, "after");
    const char *q = api_query(request, "q");
    if (!api_query_int(request, "limit", 1, PAGE_MAX, &limit, error))
        return false;
    if (q && strlen(q) > MAX_SEARCH_BYTES)
        return FAIL(error, ERROR_INVALID, "q: is longer than %d bytes", MAX_SEARCH_BYTES);
    *page = (struct page){.limit = (int)limit, .q = q && *q ? q : NULL};
    return !cursor || !*cursor || parse_cursor(request, cursor, &page->after, error);
}

bool api_page_by_id(struct api_request *request, struct page *page, int64_t *after_id, struct error *error)
{
    return api_page(request, page, error) &&
           (!page->after || number_parse(page->after, 0, INT64_MAX, after_id) || page_refuse_cursor(error));
}

json_t *api_list(json_t *items, int64_t total, const char *last_key)
{
    char *cursor =
        last_key ? hex_encode(xmalloc(2 * strlen(last_key) + 1), last_key, strlen(last_key)) : NULL;
    json_t *list = json_pack("{s:o, s:I, s:s?}", "items", items, "total", (json_int_t)total, "next", cursor);
    free(cursor);
    return list;
}

json_t *api_list_by(const struct page *page, json_t *items, int64_t total, const char *key)
{
    if (json_array_size(items) <= (size_t)page->limit)
        return api_list(items, total, NULL);
    while (json_array_size(items) > (size_t)page->limit)
        json_array_remove(items, json_array_size(items) - 1);
    const json_t *last = json_object_get(json_array_get(items, page->limit - 1), key);
    char number[sizeof "-9223372036854775808"];
    snprintf(number, sizeof number, "%" JSON_INTEGER_FORMAT, json_integer_value(last));
    return api_list(items, total, json_is_string(last) ? json_string_value(last) : number);
}
