/* GET /events: the event bus as server-sent events. */
#include "server/api/request.h"

#include <string.h>

enum {
    MAX_STREAMS = 256,     /* About a quarter of the connections; long polls may take half. */
    MAX_BACKLOG = 1 << 20, /* Bytes that one stalled client may keep in memory. */
    /* Keeps proxies from closing a quiet stream, and finds a client that has vanished. */
    HEARTBEAT_MS = 10000,
};

struct stream {
    struct api_request *request;
    struct event_listener listener;
    uv_timer_t heartbeat;
    bool has_ended;
};

static void end_stream(struct stream *stream)
{
    stream->has_ended = true;
    http_stream_end(stream->request->exchange, true);
}

/* The stream of a client that falls far behind is ended. The dashboard then reconnects and reloads its
 * data. */
static void send_text(struct stream *stream, const char *text)
{
    if (http_stream_backlog(stream->request->exchange) > MAX_BACKLOG)
        end_stream(stream);
    if (!stream->has_ended)
        http_stream_write(stream->request->exchange, text, strlen(text));
}

/* Ends the stream once its token or session is no longer valid. */
static void check_caller(struct stream *stream)
{
    if (!caller_is_current(api_context(stream->request)->storage, &stream->request->caller))
        end_stream(stream);
}

static void on_heartbeat(uv_timer_t *timer)
{
    check_caller(timer->data);
    send_text(timer->data, ":\n\n"); /* A comment line, which clients ignore. */
}

static void on_event(void *context, const char *type, const json_t *data)
{
    struct stream *stream = context;
    if (strcmp(type, "users.changed") == 0 || strcmp(type, "tokens.changed") == 0 ||
        strcmp(type, "sessions.changed") == 0)
        check_caller(stream);

    json_t *event = json_pack("{s:s}", "type", type);
    json_object_update_missing(event, (json_t *)data);
    char *line = api_serialise(event);
    char *text = xasprintf("event: %s\ndata: %s\n", type, line);
    send_text(stream, text);
    free(text);
    free(line);
    json_decref(event);

    if (strcmp(type, "gateway.stopping") == 0)
        end_stream(stream);
}

static void on_client_left(struct api_request *request)
{
    http_stream_end(request->exchange, false);
}

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

static void close_stream(void *context)
{
    struct stream *stream = context;
    struct api *api = stream->request->api;
    api->event_streams--;
    events_unsubscribe(api->context->events, &stream->listener);
    uv_close((uv_handle_t *)&stream->heartbeat, on_closed);
}

static void get_events(struct api_request *request)
{
    struct api *api = request->api;
    if (!request->exchange || api->stopping || api->event_streams == MAX_STREAMS) {
        api_refuse(request, ERROR_UNAVAILABLE, "no more event streams can be opened now; the limit is %d",
                   MAX_STREAMS);
        return;
    }
    struct stream *stream = xmalloc(sizeof *stream);
    *stream = (struct stream){request, {on_event, .context = stream}, .heartbeat.data = stream};
    api->event_streams++;
    events_subscribe(api->context->events, &stream->listener);
    uv_timer_init(api->context->loop, &stream->heartbeat);
    uv_timer_start(&stream->heartbeat, on_heartbeat, HEARTBEAT_MS, HEARTBEAT_MS);
    api_defer(request, close_stream, stream);

    api_set_header(request, "Content-Type", "text/event-stream");
    api_set_header(request, "X-Accel-Buffering", "no"); /* Or nginx holds events back. */
    request_answered(request, 200);
    request->on_client_left = on_client_left;
    http_respond_stream(request->exchange, NULL);
    send_text(stream, "retry: 1000\n\n"); /* Browsers then reconnect after a second. */
}

const struct api_route events_routes[] = {
    {"GET", "/events", ROLE_VIEWER, .handle = get_events},
    {0},
};
