/* Answering a request. */
#include "server/api/request.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/utf8.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

static const struct {
    int status;
    const char *title;
} problems[] = {
    [ERROR_NONE] = {500, "Internal Server Error"},
    [ERROR_MALFORMED] = {400, "Bad Request"},
    [ERROR_UNAUTHORIZED] = {401, "Unauthorized"},
    [ERROR_FORBIDDEN] = {403, "Forbidden"},
    [ERROR_NOT_FOUND] = {404, "Not Found"},
    [ERROR_WRONG_METHOD] = {405, "Method Not Allowed"},
    [ERROR_CONFLICT] = {409, "Conflict"},
    [ERROR_PRECONDITION] = {412, "Precondition Failed"},
    [ERROR_TOO_LARGE] = {413, "Content Too Large"},
    [ERROR_UNSUPPORTED] = {415, "Unsupported Media Type"},
    [ERROR_INVALID] = {422, "Unprocessable Content"},
    [ERROR_RATE_LIMITED] = {429, "Too Many Requests"},
    [ERROR_INTERNAL] = {500, "Internal Server Error"},
    [ERROR_UNAVAILABLE] = {503, "Service Unavailable"},
    [ERROR_DISK_FULL] = {507, "Insufficient Storage"},
    [ERROR_USAGE] = {400, "Bad Request"},
};

static int add_text(const char *text, size_t size, void *buffer)
{
    buffer_add(buffer, text, size);
    return 0;
}

/* 15 digits are what a double holds exactly, so that 0.1 is not written as 0.10000000000000001. */
char *api_serialise(const json_t *json)
{
    struct buffer text = {0};
    json_dump_callback(json, add_text, &text, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    buffer_add_byte(&text, '\n');
    return buffer_take(&text);
}

void api_set_header(struct api_request *request, const char *name, const char *value)
{
    if (request->exchange)
        http_set_header(request->exchange, name, value);
}

void request_set_file_name(struct api_request *request, const char *file_name)
{
    char *disposition = xasprintf("attachment; filename=\"%s\"", file_name);
    api_set_header(request, "Content-Disposition", disposition);
    free(disposition);
}

/* The log gets the route's pattern and not the target, so that nothing a client typed reaches it. */
static const char *route_name(const struct api_request *request)
{
    return request->match.route ? request->match.route->path : "none";
}

void request_answered(struct api_request *request, int status)
{
    long_poll_cancel(request);
    request->status = status;
    if (!request->exchange)
        return;
    request->api->responses[status / 100]++;
    log_debug("request", "method=%s route=%s status=%d ms=%" PRId64 " caller=%s client=%s",
              http_method(request->exchange), route_name(request), status, clock_steady() - request->began_at,
              request->caller.name, http_client_address(request->exchange));
}

void request_send(struct api_request *request, int status, const char *content_type, void *data, size_t size)
{
    request_answered(request, status);
    if (request->exchange) {
        if (content_type)
            api_set_header(request, "Content-Type", content_type);
        http_respond(request->exchange, status, data, size);
        return;
    }
    if (content_type && strstr(content_type, "json"))
        buffer_add(&request->call_answer, data, size);
    free(data);
    call_finish(request);
}

static void send_json(struct api_request *request, int status, const char *content_type, json_t *body)
{
    char *text = api_serialise(body);
    json_decref(body);
    request_send(request, status, content_type, text, strlen(text));
}

void api_reply(struct api_request *request, int status, json_t *body)
{
    if (status == 204) {
        json_decref(body);
        request_send(request, status, NULL, NULL, 0);
    } else if (body) {
        send_json(request, status, "application/json", body);
    } else {
        api_refuse(request, ERROR_INTERNAL, "the answer could not be put into JSON");
    }
}

void api_reply_bytes(struct api_request *request, const char *content_type, void *data, size_t size)
{
    request_send(request, 200, content_type, data, size);
}

void api_fail_with(struct api_request *request, const struct error *error, json_t *more)
{
    int status = problems[error->kind].status;
    if (status >= 500 && !request->api->stopping)
        log_error("request failed", "route=%s status=%d cause=%s", route_name(request), status,
                  error->message);
    if (error->kind == ERROR_UNAUTHORIZED)
        api_set_header(request, "WWW-Authenticate", "Bearer");
    if (error->kind == ERROR_UNAVAILABLE)
        api_set_header(request, "Retry-After", "1");
    json_t *problem = json_pack("{s:s, s:s, s:i, s:s}", "type", "about:blank", "title",
                                problems[error->kind].title, "status", status, "detail", error->message);
    json_object_update_missing_new(problem, more);
    send_json(request, status, "application/problem+json", problem);
}

void api_fail(struct api_request *request, const struct error *error)
{
    api_fail_with(request, error, NULL);
}

void api_refuse(struct api_request *request, enum error_kind kind, const char *format, ...)
{
    struct error error = {.kind = kind};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    utf8_repair(error.message);
    api_fail(request, &error);
}

enum error_kind error_kind_of_status(int status)
{
    for (enum error_kind kind = ERROR_MALFORMED; kind < ERROR_USAGE; kind++) {
        if (problems[kind].status == status)
            return kind;
    }
    return ERROR_INTERNAL;
}
