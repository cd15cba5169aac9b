/* Leads a request from the HTTP server to its route's handler: identifies the caller, checks the role, and
 * receives and parses the body. Also opens and closes the API. */
#include "server/api/request.h"

#include "server/base/document.h"

#include <string.h>

enum {
    /* A smaller body is parsed on the loop, where it need not queue behind rendering in the worker pool. */
    PARSE_OFF_LOOP_FROM = 32 << 10
};

static void refuse_unrouted(struct api_request *request, const char *method)
{
    if (!*request->match.allowed) {
        api_refuse(request, ERROR_NOT_FOUND, "there is no such route; /openapi.json lists them all");
        return;
    }
    api_set_header(request, "Allow", request->match.allowed);
    api_refuse(request, ERROR_WRONG_METHOD, "this route takes %s, not %.20s", request->match.allowed, method);
}

bool request_admit(struct api_request *request, const char *method, const struct error *target_error)
{
    const struct api_route *route = request->match.route;
    if (request->api->stopping)
        api_refuse(request, ERROR_UNAVAILABLE, "the gateway is stopping");
    else if (!route)
        refuse_unrouted(request, method);
    else if (request->caller.role < route->role)
        api_refuse(request, ERROR_FORBIDDEN, "this needs the role %s, and yours is %s",
                   role_name(route->role), role_name(request->caller.role));
    else if (target_error)
        api_fail(request, target_error);
    else
        return true;
    return false;
}

static void call_handler(struct api_request *request)
{
    const struct api_route *route = request->match.route;
    if (route->read)
        api_read(request, route->read);
    else
        route->handle(request);
}

static bool parse_body(struct api_request *request, struct error *error)
{
    request->json = document_parse(request->body.data, request->body.size, error);
    return request->json || FAIL_WITHIN(error, "body: ");
}

void request_run(struct api_request *request)
{
    struct error error;
    bool is_json = request->match.route->body == BODY_JSON;
    if (is_json && request->body.size >= PARSE_OFF_LOOP_FROM)
        api_work(request, parse_body, call_handler);
    else if (is_json && !parse_body(request, &error))
        api_fail(request, &error);
    else
        call_handler(request);
}

/* The strictest values. A route that needs others, as the dashboard's does, replaces them. */
static void set_default_headers(struct http_exchange *exchange)
{
    http_set_header(exchange, "Cache-Control", "no-store");
    http_set_header(exchange, "Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
    http_set_header(exchange, "X-Content-Type-Options", "nosniff");
    http_set_header(exchange, "Cross-Origin-Resource-Policy", "same-origin");
}

static bool check_encoding(const struct http_exchange *exchange, struct error *error)
{
    const char *encoding = http_header(exchange, "Content-Encoding");
    return !encoding || strcasecmp(encoding, "identity") == 0 ||
           FAIL(error, ERROR_UNSUPPORTED, "Content-Encoding: send the body uncompressed");
}

static void *on_began(void *context, struct http_exchange *exchange)
{
    struct api *api = context;
    struct api_request *request = request_new(api);
    request->exchange = exchange;
    request->author.name = request->caller.name;
    request->author.client = http_client_address(exchange);
    set_default_headers(exchange);

    struct error target_error, error;
    const char *method = http_method(exchange);
    bool readable = route_match(api->tables, method, http_target(exchange), &request->match, &target_error) &&
                    check_encoding(exchange, &target_error);
    const struct api_route *route = request->match.route;
    /* An unknown route needs credentials too, so that a stranger gets 401 for everything below /api. */
    if (!caller_check(request, !route || route->role != ROLE_NONE, &error))
        api_fail(request, &error);
    else if (request_admit(request, method, readable ? NULL : &target_error) && route)
        http_expect_body(exchange, route_body_limit(route), route->body == BODY_FILE);
    return request;
}

static void on_received(void *context, const struct error *error)
{
    struct api_request *request = context;
    request->body = http_body(request->exchange);
    if (error)
        api_fail(request, error);
    else
        request_run(request);
}

static void on_client_left(void *context)
{
    struct api_request *request = context;
    if (request->on_client_left)
        request->on_client_left(request);
}

static void on_ended(void *request)
{
    request_free(request);
}

struct api *api_new(const struct api_context *context, const struct api_route *const tables[])
{
    struct api api = {.context = context, .tables = tables};
    return xmemdup(&api, sizeof api);
}

bool api_listen(struct api *api, struct http_options options, struct error *error)
{
    options.handlers = (struct http_handlers){on_began, on_received, on_client_left, on_ended};
    options.context = api;
    api->server = http_server_open(api->context->loop, &options, error);
    return api->server;
}

struct http_server *api_http_server(const struct api *api)
{
    return api->server;
}

static void on_server_closed(void *context)
{
    struct api *api = context;
    api->server = NULL;
    api->closed(api->context->gateway);
}

void api_close(struct api *api, void (*closed)(void *gateway))
{
    api->stopping = true;
    api->closed = closed;
    long_poll_expire_all(api);
    if (api->server)
        http_server_close(api->server, on_server_closed);
    else
        closed(api->context->gateway);
}

void api_free(struct api *api)
{
    map_free(&api->long_polls, NULL);
    map_free(&api->token_uses, free);
    free(api);
}
