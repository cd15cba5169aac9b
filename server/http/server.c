/* The listening socket, the running of libmicrohttpd from the loop, and the limits on connections. */
#include "server/http/internal.h"

#include "server/http/certificate.h"

#include <poll.h>
#include <unistd.h>

enum {
    CHECK_PERIOD_MS = 1000, /* Deadlines are given in whole seconds. */
    /* For clients to read their last responses; a stalled one must not hold up a stop. */
    CLOSE_GRACE_MS = 3000,
    LINGER_MS = 10000, /* For a client that is still sending to notice our refusal. */
};

static void run_daemon(struct http_server *server);

static void on_readable(uv_poll_t *handle, int status, int events)
{
    (void)status, (void)events;
    run_daemon(handle->data);
}

static void on_timeout(uv_timer_t *handle)
{
    run_daemon(handle->data);
}

static void on_run_soon(uv_idle_t *handle)
{
    run_daemon(handle->data);
}

static void on_handle_closed(uv_handle_t *handle)
{
    struct http_server *server = handle->data;
    if (--server->open_handles > 0)
        return;
    MHD_stop_daemon(server->daemon);
    linger_stop(server, UINT64_MAX);
    certificate_unload();
    server->closed(server->options.context);
    free(server);
}

static void close_handles(struct http_server *server)
{
    void *handles[] = {&server->poll, &server->timeout, &server->run_soon, &server->check_timer};
    server->open_handles = COUNT_OF(handles);
    for (size_t i = 0; i < COUNT_OF(handles); i++)
        uv_close(handles[i], on_handle_closed);
}

/* Work that is due now goes through the idle handle: a timer of 0 ms would starve libuv 1.44, and arming
 * the timer here would overwrite the wake-up of a connection that a handler has just resumed. */
static void run_daemon(struct http_server *server)
{
    uv_idle_stop(&server->run_soon);
    MHD_run(server->daemon);
    uv_timer_stop(&server->timeout);
    MHD_UNSIGNED_LONG_LONG wait;
    if (server->closed && server->exchange_count == 0)
        close_handles(server);
    else if (MHD_get_timeout(server->daemon, &wait) != MHD_YES)
        return;
    else if (wait == 0)
        uv_idle_start(&server->run_soon, on_run_soon);
    else
        uv_timer_start(&server->timeout, on_timeout, wait, 0);
}

struct connection *connection_of(struct MHD_Connection *mhd)
{
    return MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

void connection_set_deadline(struct connection *connection)
{
    const struct http_server *server = connection->server;
    connection->deadline = uv_now(server->poll.loop) + (uint64_t)server->options.idle_seconds * 1000;
}

void connection_suspend(struct connection *connection)
{
    connection->is_suspended = true;
    MHD_suspend_connection(connection->mhd);
}

void connection_resume(struct connection *connection)
{
    if (!connection->is_suspended)
        return;
    connection->is_suspended = false;
    MHD_resume_connection(connection->mhd);
    uv_idle_start(&connection->server->run_soon, on_run_soon); /* Resuming wakes nothing by itself. */
}

/* libmicrohttpd then sees the end of the socket, and closes and frees the connection itself. */
static void shut_down(struct connection *connection)
{
    if (connection->is_shut_down)
        return;
    connection->is_shut_down = true;
    connection->server->connection_count--;
    shutdown(connection->socket, SHUT_RDWR);
}

/* libmicrohttpd does not watch a suspended connection, so we ask the socket ourselves. */
static bool has_client_left(const struct connection *connection)
{
    return poll(&(struct pollfd){connection->socket, .events = POLLRDHUP}, 1, 0) > 0;
}

/* We keep our own deadlines, since libmicrohttpd's timeout restarts with each byte: a client that sent one
 * byte now and then could keep its connection for ever. */
static void check_connections(uv_timer_t *handle)
{
    struct http_server *server = handle->data;
    uint64_t now = uv_now(handle->loop);
    bool grace_is_over = server->closed && now >= server->close_deadline;
    for (struct connection *connection = server->connections; connection; connection = connection->next) {
        if ((connection->deadline && now >= connection->deadline) ||
            (grace_is_over && !connection->is_suspended))
            shut_down(connection);
        else if (connection->is_suspended && has_client_left(connection))
            server->options.handlers.client_left(connection->request);
    }
    if (now > LINGER_MS)
        linger_stop(server, now - LINGER_MS);
}

/* Closes the connection with the earliest deadline. The new one is closed only when all the others are
 * waiting for our response. */
static void make_room(struct connection *added)
{
    struct connection *slowest = added;
    for (struct connection *other = added->next; other; other = other->next) {
        if (other->deadline && !other->is_shut_down &&
            (slowest == added || other->deadline <= slowest->deadline))
            slowest = other;
    }
    shut_down(slowest);
}

static struct connection *add_connection(struct http_server *server, struct MHD_Connection *mhd)
{
    struct connection *connection = xcalloc(1, sizeof *connection);
    connection->server = server;
    connection->mhd = mhd;
    connection->socket = MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    const void *client = MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    uv_ip_name(client, connection->peer, sizeof connection->peer);
    connection_set_deadline(connection);

    connection->next = server->connections;
    if (connection->next)
        connection->next->previous = connection;
    server->connections = connection;
    if (++server->connection_count > HTTP_MAX_CONNECTIONS)
        make_room(connection);
    return connection;
}

static void remove_connection(struct http_server *server, struct connection *connection)
{
    if (connection->has_unread_body && !connection->is_shut_down)
        linger_start(server, connection->socket);
    *(connection->previous ? &connection->previous->next : &server->connections) = connection->next;
    if (connection->next)
        connection->next->previous = connection->previous;
    server->connection_count -= !connection->is_shut_down;
    free(connection->target);
    free(connection);
}

static void on_connection(void *server, struct MHD_Connection *mhd, void **state,
                          enum MHD_ConnectionNotificationCode code)
{
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *state = add_connection(server, mhd);
    else
        remove_connection(server, *state);
}

/* The only chance to see the target before libmicrohttpd decodes it, which would turn %2F into a slash. */
static void *on_request_line(void *unused, const char *target, struct MHD_Connection *mhd)
{
    (void)unused;
    struct connection *connection = connection_of(mhd);
    free(connection->target);
    connection->target = xstrdup(target ? target : "");
    return NULL;
}

static int listen_at(struct sockaddr_storage *address, struct error *error)
{
    int on = 1;
    socklen_t size = sizeof *address;
    int listener = socket(address->ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 && setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(listener, (struct sockaddr *)address, size) == 0 && listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, (struct sockaddr *)address, &size) == 0)
        return listener;
    char text[ADDRESS_TEXT_SIZE];
    error_set_errno(error, "cannot listen on %s", address_format(text, address));
    if (listener >= 0)
        close(listener);
    return -1;
}

static struct MHD_Daemon *start_daemon(struct http_server *server, int listener)
{
    bool secure = server->options.certificate_file;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        /* With room for those that make_room() has shut down but that are not closed yet. */
        {MHD_OPTION_CONNECTION_LIMIT, HTTP_MAX_CONNECTIONS + 100, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, server->options.idle_seconds, NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)on_connection, server},
        {MHD_OPTION_URI_LOG_CALLBACK, (intptr_t)on_request_line, NULL},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)exchange_end, NULL},
        {secure ? MHD_OPTION_HTTPS_CERT_CALLBACK : MHD_OPTION_END, 0, (void *)certificate_retrieve},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags = MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (secure ? MHD_USE_TLS : 0);
    return MHD_start_daemon(flags, 0, NULL, NULL, exchange_advance, NULL, MHD_OPTION_ARRAY, options,
                            MHD_OPTION_END);
}

static void attach_to_loop(struct http_server *server, uv_loop_t *loop)
{
    uv_poll_init(loop, &server->poll,
                 MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    uv_timer_init(loop, &server->timeout);
    uv_idle_init(loop, &server->run_soon);
    uv_timer_init(loop, &server->check_timer);
    server->poll.data = server->timeout.data = server->run_soon.data = server->check_timer.data = server;
    uv_poll_start(&server->poll, UV_READABLE, on_readable);
    uv_timer_start(&server->check_timer, check_connections, CHECK_PERIOD_MS, CHECK_PERIOD_MS);
    uv_idle_start(&server->run_soon, on_run_soon);
}

struct http_server *http_server_open(uv_loop_t *loop, const struct http_options *options, struct error *error)
{
    struct http_server *server = xcalloc(1, sizeof *server);
    server->options = *options;
    int listener = http_server_reload(server, error) ? listen_at(&server->options.address, error) : -1;
    if (listener >= 0 && !(server->daemon = start_daemon(server, listener)))
        error_set(error, ERROR_INTERNAL, "cannot start the HTTP server");
    if (!server->daemon) {
        certificate_unload();
        free(server);
        return NULL;
    }
    attach_to_loop(server, loop);
    return server;
}

const struct sockaddr_storage *http_server_address(const struct http_server *server)
{
    return &server->options.address;
}

size_t http_server_connections(const struct http_server *server)
{
    return server->connection_count;
}

bool http_server_reload(struct http_server *server, struct error *error)
{
    const struct http_options *options = &server->options;
    return !options->certificate_file ||
           certificate_load(options->certificate_file, options->key_file, error);
}

void http_server_close(struct http_server *server, void (*closed)(void *context))
{
    server->closed = closed;
    server->close_deadline = uv_now(server->poll.loop) + CLOSE_GRACE_MS;
    int listener = MHD_quiesce_daemon(server->daemon);
    if (listener >= 0)
        close(listener);
    uv_idle_start(&server->run_soon, on_run_soon);
}
