#include "sim/app/http.h"

#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/address.h"
#include "server/base/buffer.h"

#define IDLE_TIMEOUT_S 60u
#define ITEMS_PER_PIECE 64 /* Of a list, before the simulation gets its next turn. */
/* Twelve digits print 0.1 as 0.1, not as 0.10000000000000001. */
#define JSON_STYLE (JSON_COMPACT | JSON_REAL_PRECISION(12))
/* A body that is too long is still read, up to this size, before it is refused: many clients read no
 * response until they have sent everything. */
#define MAX_DRAINED_BYTES (1 << 20)

struct http_server {
    struct MHD_Daemon *daemon;
    http_handler *handler;
    void *context;
};

static void queue(struct http_request *request, unsigned status, const char *type,
                  struct MHD_Response *response)
{
    if (!response)
        return;
    MHD_add_response_header(response, "Content-Type", type);
    MHD_add_response_header(response, "Cache-Control", "no-store");
    MHD_add_response_header(response, "Content-Security-Policy", "default-src 'self'; img-src 'self' data:");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    request->answered = MHD_queue_response(request->connection, status, response) == MHD_YES;
    MHD_destroy_response(response);
}

void http_answer(struct http_request *request, unsigned status, const char *type, const void *bytes,
                 size_t length)
{
    queue(request, status, type,
          MHD_create_response_from_buffer(length, (void *)bytes, MHD_RESPMEM_MUST_COPY));
}

struct list_writer {
    struct http_list list;
    size_t next; /* The next item's index; list.end + 1 once the closing text is written. */
    struct buffer unsent;
};

static int add_json(const char *text, size_t length, void *buffer)
{
    buffer_add(buffer, text, length);
    return 0;
}

static void write_piece(struct list_writer *writer)
{
    const struct http_list *list = &writer->list;
    if (writer->next == list->first)
        buffer_add_text(&writer->unsent, "{\"items\":[");
    for (size_t count = 0; count < ITEMS_PER_PIECE && writer->next < list->end; count++, writer->next++) {
        json_t *item = list->item(list->context, writer->next);
        if (writer->next > list->first)
            buffer_add_byte(&writer->unsent, ',');
        json_dump_callback(item, add_json, &writer->unsent, JSON_STYLE);
        json_decref(item);
    }
    if (writer->next == list->end) {
        buffer_printf(&writer->unsent, "],\"total\":%zu}", list->total);
        writer->next++;
    }
}

static ssize_t read_list(void *context, uint64_t position, char *bytes, size_t capacity)
{
    struct list_writer *writer = context;
    (void)position;
    if (writer->unsent.size == 0) {
        if (writer->next > writer->list.end)
            return MHD_CONTENT_READER_END_OF_STREAM;
        write_piece(writer);
    }
    size_t length = writer->unsent.size < capacity ? writer->unsent.size : capacity;
    memcpy(bytes, writer->unsent.data, length);
    buffer_consume(&writer->unsent, length);
    return (ssize_t)length;
}

static void free_list_writer(void *context)
{
    struct list_writer *writer = context;
    buffer_free(&writer->unsent);
    free(writer);
}

void http_answer_list(struct http_request *request, struct http_list list)
{
    struct list_writer *writer = xmalloc(sizeof *writer);
    *writer = (struct list_writer){.list = list, .next = list.first};
    struct MHD_Response *response =
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BUFSIZ, read_list, writer, free_list_writer);
    if (!response)
        free(writer);
    queue(request, MHD_HTTP_OK, "application/json", response);
}

static void answer_document(struct http_request *request, unsigned status, const char *type, json_t *document)
{
    char *text = json_dumps(document, JSON_STYLE);
    if (text)
        http_answer(request, status, type, text, strlen(text));
    free(text);
    json_decref(document);
}

void http_answer_json(struct http_request *request, json_t *document)
{
    answer_document(request, MHD_HTTP_OK, "application/json", document);
}

bool http_problem(struct http_request *request, unsigned status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *detail = json_vsprintf(format, arguments);
    va_end(arguments);
    answer_document(request, status, "application/problem+json",
                    json_pack("{ss si so}", "title", MHD_get_reason_phrase_for(status), "status", (int)status,
                              "detail", detail ? detail : json_string("The request is not UTF-8.")));
    return false;
}

const char *http_query(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

/* The API has no token, so a page of another site, open in a browser on this machine, could otherwise
 * change the simulation. */
static bool is_cross_site_write(const struct http_request *request)
{
    const char *site = MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, "Sec-Fetch-Site");
    return strcmp(request->method, "GET") != 0 && site && strcmp(site, "cross-site") == 0;
}

static bool announces_huge_body(const struct http_request *request)
{
    const char *length = MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, "Content-Length");
    return length && strtoull(length, NULL, 10) > MAX_DRAINED_BYTES;
}

/* libmicrohttpd calls this once with the headers, once for each piece of the body, and once more at the
 * end. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *upload,
                                  size_t *upload_length, void **state)
{
    const struct http_server *server = context;
    struct http_request *request = *state;
    (void)version;
    if (!request) {
        request = *state = xcalloc(1, sizeof *request);
        request->connection = connection;
        request->method = strcmp(method, "HEAD") == 0 ? "GET" : method;
        request->path = path;
        if (!announces_huge_body(request))
            return MHD_YES;
        request->body_length = MAX_DRAINED_BYTES;
    } else if (*upload_length) {
        if (request->body_length + *upload_length <= HTTP_MAX_BODY_BYTES)
            memcpy(request->body + request->body_length, upload, *upload_length);
        request->body_length += *upload_length;
        *upload_length = 0;
        return request->body_length <= MAX_DRAINED_BYTES ? MHD_YES : MHD_NO;
    }
    if (request->body_length > HTTP_MAX_BODY_BYTES)
        http_problem(request, MHD_HTTP_CONTENT_TOO_LARGE, "The body is over %d bytes.", HTTP_MAX_BODY_BYTES);
    else if (is_cross_site_write(request))
        http_problem(request, MHD_HTTP_FORBIDDEN, "Another site's page may not change the simulation.");
    else
        server->handler(server->context, request);
    return request->answered ? MHD_YES : MHD_NO;
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason)
{
    (void)context;
    (void)connection;
    (void)reason;
    free(*state);
    *state = NULL;
}

static int listen_on(const char *text, struct error *error)
{
    struct sockaddr_storage address;
    if (!address_parse(text, &address, error)) {
        error_prefix(error, "cannot listen on ");
        return -1;
    }
    int listener = socket(address.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(listener, (const struct sockaddr *)&address, sizeof address) != 0 ||
        listen(listener, SOMAXCONN) != 0) {
        error_set_errno(error, "cannot listen on %s", text);
        if (listener >= 0)
            close(listener);
        listener = -1;
    }
    return listener;
}

struct http_server *http_start(const char *address, http_handler *handler, void *context, struct error *error)
{
    int listener = listen_on(address, error);
    if (listener < 0)
        return NULL;
    struct http_server *server = xmalloc(sizeof *server);
    *server = (struct http_server){.handler = handler, .context = context};
    server->daemon =
        MHD_start_daemon(MHD_USE_EPOLL, 0, NULL, NULL, on_request, server, MHD_OPTION_LISTEN_SOCKET, listener,
                         MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL, MHD_OPTION_CONNECTION_TIMEOUT,
                         IDLE_TIMEOUT_S, MHD_OPTION_END);
    if (server->daemon)
        return server;
    error_set(error, ERROR_INTERNAL, "cannot start the HTTP server");
    free(server);
    return NULL;
}

void http_stop(struct http_server *server)
{
    MHD_stop_daemon(server->daemon);
    free(server);
}

unsigned http_port(const struct http_server *server)
{
    return MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_BIND_PORT)->port;
}

int http_descriptor(const struct http_server *server)
{
    return MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
}

int http_run(struct http_server *server)
{
    MHD_UNSIGNED_LONG_LONG milliseconds;
    MHD_run(server->daemon);
    return MHD_get_timeout(server->daemon, &milliseconds) == MHD_YES ? (int)milliseconds : -1;
}
