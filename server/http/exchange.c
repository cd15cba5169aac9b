/* One request from its headers to the last byte of its response. */
#include "server/http/internal.h"

#include "server/base/file.h"
#include "server/base/number.h"

#include <fcntl.h>
#include <jansson.h>
#include <string.h>
#include <unistd.h>

enum {
    /* A refused body up to this size is read all the same, which keeps the connection usable. */
    SMALL_BODY = 64 << 10,
    /* libmicrohttpd cannot respond in the middle of a body, so after a failure the rest is read and
     * discarded. This is more than any route accepts; past it, the connection is closed. */
    MAX_DISCARDED = 1 << 30,
    /* Over all requests: four of the largest. Small bodies are still accepted past it. */
    MAX_BODY_BYTES_IN_MEMORY = 256 << 20,
    /* How much libmicrohttpd takes from a stream at once: one TLS record. */
    STREAM_BLOCK = 16 << 10,
};

struct http_exchange {
    struct connection *connection;
    const char *method;
    char client[ADDRESS_TEXT_SIZE]; /* Not the connection's: a proxy sends many clients' requests over one. */

    size_t limit; /* For the request's body, like the next five members. */
    size_t size;
    size_t discarded;
    struct buffer memory;
    int file;
    struct error failure;
    bool was_received;

    json_t *headers;
    int status; /* 0 until there is a response. */
    struct MHD_Response *response;
    uint64_t response_size;

    struct buffer stream;
    size_t stream_sent;
    void (*drained)(void *request);
    ssize_t stream_ending; /* 0 while the stream is open; then what to tell libmicrohttpd when all is sent. */
};

const char *http_method(const struct http_exchange *exchange)
{
    return exchange->method;
}

const char *http_target(const struct http_exchange *exchange)
{
    return exchange->connection->target;
}

const char *http_header(const struct http_exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection->mhd, MHD_HEADER_KIND, name);
}

const char *http_cookie(const struct http_exchange *exchange, const char *name)
{
    return MHD_lookup_connection_value(exchange->connection->mhd, MHD_COOKIE_KIND, name);
}

const char *http_client_address(const struct http_exchange *exchange)
{
    return exchange->client;
}

bool http_is_secure(const struct http_exchange *exchange)
{
    return exchange->connection->server->options.certificate_file;
}

struct http_body http_body(const struct http_exchange *exchange)
{
    return (struct http_body){exchange->memory.data ? exchange->memory.data : "", exchange->file,
                              exchange->size};
}

/* From Content-Length. -1 when the body comes in chunks, and INT64_MAX when the header is no number. */
static int64_t declared_size(const struct http_exchange *exchange)
{
    int64_t size = 0;
    const char *length = http_header(exchange, "Content-Length");
    if (http_header(exchange, "Transfer-Encoding"))
        return -1;
    return !length || number_parse(length, 0, INT64_MAX, &size) ? size : INT64_MAX;
}

static void fail_too_large(struct http_exchange *exchange)
{
    error_set(&exchange->failure, ERROR_TOO_LARGE, "the body is larger than this route's limit of %zu bytes",
              exchange->limit);
}

/* The file loses its name at once, so that a crash leaves nothing behind. */
static void open_upload_file(struct http_exchange *exchange)
{
    char *path = xasprintf("%s/upload-XXXXXX", exchange->connection->server->options.upload_folder);
    exchange->file = mkostemp(path, O_CLOEXEC);
    if (exchange->file >= 0)
        unlink(path);
    else
        error_set_errno(&exchange->failure, "cannot keep the upload");
    free(path);
}

void http_expect_body(struct http_exchange *exchange, size_t limit, bool to_file)
{
    exchange->limit = limit;
    if (declared_size(exchange) > (int64_t)limit)
        fail_too_large(exchange);
    else if (to_file)
        open_upload_file(exchange);
}

static void drop_body(struct http_exchange *exchange)
{
    exchange->connection->server->body_bytes -= exchange->memory.size;
    buffer_free(&exchange->memory);
    if (exchange->file >= 0)
        close(exchange->file);
    exchange->file = -1;
}

static void store_body_piece(struct http_exchange *exchange, const char *data, size_t size)
{
    struct http_server *server = exchange->connection->server;
    exchange->size += size;
    if (exchange->size > exchange->limit) {
        fail_too_large(exchange);
    } else if (exchange->file >= 0) {
        if (!file_write_all(exchange->file, data, size))
            error_set_errno(&exchange->failure, "cannot keep the upload");
    } else if (exchange->size > SMALL_BODY && server->body_bytes > MAX_BODY_BYTES_IN_MEMORY) {
        error_set(&exchange->failure, ERROR_UNAVAILABLE,
                  "too many large requests at once; try again shortly");
    } else {
        buffer_add(&exchange->memory, data, size);
        server->body_bytes += size;
    }
    if (exchange->failure.kind)
        drop_body(exchange);
}

static void extend_deadline(struct connection *connection, uint64_t bytes)
{
    connection->deadline += bytes * 1000 / HTTP_MIN_BYTES_PER_SECOND;
}

/* Returns false when the connection should be closed. */
static bool handle_body_piece(struct http_exchange *exchange, const char *data, size_t size)
{
    extend_deadline(exchange->connection, size);
    if (exchange->status || exchange->failure.kind)
        exchange->discarded += size;
    else
        store_body_piece(exchange, data, size);
    return exchange->discarded <= MAX_DISCARDED;
}

/* Runs when no more of the body will be read, and again after each resume. Calls `received` the first
 * time, and then either queues the response or suspends the connection until there is one. */
static enum MHD_Result finish_request(struct http_exchange *exchange)
{
    struct connection *connection = exchange->connection;
    connection->deadline = 0;
    if (!exchange->status && !exchange->was_received) {
        exchange->was_received = true;
        if (exchange->file >= 0)
            lseek(exchange->file, 0, SEEK_SET);
        connection->server->options.handlers.received(connection->request,
                                                      exchange->failure.kind ? &exchange->failure : NULL);
    }
    if (!exchange->status) {
        connection_suspend(connection);
        return MHD_YES;
    }
    if (exchange->response_size != MHD_SIZE_UNKNOWN) {
        connection_set_deadline(connection);
        extend_deadline(connection, exchange->response_size);
    }
    return MHD_queue_response(connection->mhd, exchange->status, exchange->response);
}

/* A proxy may add a header line of its own after the client's. The lines then count as one list. */
static enum MHD_Result join_forwarded_for(void *joined, enum MHD_ValueKind kind, const char *name,
                                          const char *value)
{
    (void)kind;
    if (value && strcasecmp(name, "X-Forwarded-For") == 0)
        buffer_printf(joined, "%s%s", ((struct buffer *)joined)->size ? "," : "", value);
    return MHD_YES;
}

static void find_client(struct http_exchange *exchange)
{
    const struct connection *connection = exchange->connection;
    struct buffer forwarded_for = {0};
    MHD_get_connection_values(connection->mhd, MHD_HEADER_KIND, join_forwarded_for, &forwarded_for);
    trusted_proxies_find_client(connection->server->options.trusted_proxies, connection->peer,
                                forwarded_for.data, exchange->client);
    buffer_free(&forwarded_for);
}

static enum MHD_Result begin_exchange(struct connection *connection, const char *method, void **state)
{
    struct http_server *server = connection->server;
    struct http_exchange *exchange = xcalloc(1, sizeof *exchange);
    *state = exchange;
    server->exchange_count++;
    exchange->connection = connection;
    exchange->method = method;
    exchange->file = -1;
    exchange->headers = json_object();
    find_client(exchange);
    connection_set_deadline(connection);
    connection->request = server->options.handlers.began(server->options.context, exchange);

    /* Responding before the body is read makes libmicrohttpd close the connection. So a refusal goes out
     * at once only if the body may be large or cannot be kept. */
    int64_t size = declared_size(exchange);
    connection->has_unread_body =
        exchange->failure.kind || (exchange->status && (size < 0 || size > SMALL_BODY));
    return connection->has_unread_body ? finish_request(exchange) : MHD_YES;
}

/* libmicrohttpd calls this once for the headers, once for each piece of the body, and then with no data. */
enum MHD_Result exchange_advance(void *unused, struct MHD_Connection *mhd, const char *url,
                                 const char *method, const char *version, const char *data, size_t *size,
                                 void **state)
{
    (void)unused, (void)url, (void)version;
    if (!*state)
        return begin_exchange(connection_of(mhd), method, state);
    if (*size == 0)
        return finish_request(*state);
    bool go_on = handle_body_piece(*state, data, *size);
    *size = 0;
    return go_on ? MHD_YES : MHD_NO;
}

void exchange_end(void *unused, struct MHD_Connection *mhd, void **state, enum MHD_RequestTerminationCode why)
{
    (void)unused, (void)mhd, (void)why;
    struct http_exchange *exchange = *state;
    if (!exchange)
        return;
    struct http_server *server = exchange->connection->server;
    server->options.handlers.ended(exchange->connection->request);
    server->exchange_count--;
    connection_set_deadline(exchange->connection);
    if (exchange->response)
        MHD_destroy_response(exchange->response);
    drop_body(exchange);
    buffer_free(&exchange->stream);
    json_decref(exchange->headers);
    free(exchange);
    *state = NULL;
}

void http_set_header(struct http_exchange *exchange, const char *name, const char *value)
{
    json_object_set_new_nocheck(exchange->headers, name, json_string_nocheck(value));
}

static void respond(struct http_exchange *exchange, int status, uint64_t size, struct MHD_Response *response)
{
    const char *name;
    json_t *value;
    /* libmicrohttpd leaves out a header that holds a line break. */
    json_object_foreach (exchange->headers, name, value)
        MHD_add_response_header(response, name, json_string_value(value));
    exchange->status = status;
    exchange->response = response;
    exchange->response_size = size;
    connection_resume(exchange->connection);
}

void http_respond(struct http_exchange *exchange, int status, void *data, size_t size)
{
    respond(exchange, status, size, MHD_create_response_from_buffer_with_free_callback(size, data, free));
}

void http_respond_file(struct http_exchange *exchange, int file, size_t size)
{
    respond(exchange, MHD_HTTP_OK, size, MHD_create_response_from_fd(size, file));
}

size_t http_stream_backlog(const struct http_exchange *exchange)
{
    return exchange->stream.size - exchange->stream_sent;
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room)
{
    (void)position;
    struct http_exchange *exchange = context;
    if (!http_stream_backlog(exchange) && !exchange->stream_ending && exchange->drained)
        exchange->drained(exchange->connection->request);
    size_t size = http_stream_backlog(exchange) < room ? http_stream_backlog(exchange) : room;
    if (size == 0) {
        if (!exchange->stream_ending)
            connection_suspend(exchange->connection);
        return exchange->stream_ending;
    }
    memcpy(out, exchange->stream.data + exchange->stream_sent, size);
    exchange->stream_sent += size;
    /* Sent bytes are dropped only once they are half of the buffer, which keeps the copying linear. */
    if (exchange->stream_sent >= http_stream_backlog(exchange)) {
        buffer_consume(&exchange->stream, exchange->stream_sent);
        exchange->stream_sent = 0;
    }
    return (ssize_t)size;
}

static ssize_t read_nothing(void *context, uint64_t position, char *out, size_t room)
{
    (void)context, (void)position, (void)out, (void)room;
    return MHD_CONTENT_READER_END_OF_STREAM;
}

void http_respond_stream(struct http_exchange *exchange, void (*drained)(void *request))
{
    /* libmicrohttpd 0.9.75 ends a response of unknown length with a last chunk even for HEAD, and the client
     * takes those bytes for the start of its next response. So HEAD is answered as for HTTP/1.0: with no
     * chunks and no length, and then the connection is closed. */
    if (strcmp(exchange->method, "HEAD") == 0) {
        struct MHD_Response *response =
            MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_nothing, NULL, NULL);
        MHD_set_response_options(response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
        respond(exchange, MHD_HTTP_OK, 0, response);
        return;
    }
    exchange->drained = drained;
    respond(exchange, MHD_HTTP_OK, MHD_SIZE_UNKNOWN,
            MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, exchange, NULL));
}

void http_stream_write(struct http_exchange *exchange, const void *data, size_t size)
{
    buffer_add(&exchange->stream, data, size);
    connection_resume(exchange->connection);
}

void http_stream_end(struct http_exchange *exchange, bool complete)
{
    exchange->stream_ending = complete ? MHD_CONTENT_READER_END_OF_STREAM : MHD_CONTENT_READER_END_WITH_ERROR;
    connection_resume(exchange->connection);
}
