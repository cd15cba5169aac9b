/* Lingering close: see linger_start() in internal.h. */
#include "server/http/internal.h"

#include <fcntl.h>
#include <unistd.h>

enum {
    MAX_LINGERING = 64 /* Each costs a descriptor. Past this, a client may see a reset and not our refusal. */
};

struct lingering_socket {
    uv_tcp_t socket;
    struct http_server *server;
    uint64_t begun;
    struct lingering_socket *next;
};

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

static void close_entry(struct lingering_socket *entry)
{
    struct lingering_socket **link = &entry->server->lingering;
    while (*link != entry)
        link = &(*link)->next;
    *link = entry->next;
    entry->server->lingering_count--;
    uv_close((uv_handle_t *)&entry->socket, on_closed);
}

static void give_discard_buffer(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer)
{
    (void)handle, (void)wanted;
    /* The size that libuv asks for. All sockets share it, since nobody reads it. */
    static char discarded[65536];
    *buffer = uv_buf_init(discarded, sizeof discarded);
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer)
{
    (void)buffer;
    if (size < 0)
        close_entry(stream->data);
}

void linger_start(struct http_server *server, int socket)
{
    int copy = server->lingering_count < MAX_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy < 0)
        return;
    uv_loop_t *loop = server->poll.loop;
    struct lingering_socket *entry = xmalloc(sizeof *entry);
    *entry = (struct lingering_socket){.server = server, .begun = uv_now(loop), .next = server->lingering};
    server->lingering = entry;
    server->lingering_count++;
    uv_tcp_init(loop, &entry->socket);
    entry->socket.data = entry;
    if (uv_tcp_open(&entry->socket, copy) != 0)
        close(copy);
    if (uv_read_start((uv_stream_t *)&entry->socket, give_discard_buffer, on_read) != 0)
        close_entry(entry);
}

void linger_stop(struct http_server *server, uint64_t begun_before)
{
    for (struct lingering_socket *entry = server->lingering, *next; entry; entry = next) {
        next = entry->next;
        if (entry->begun < begun_before)
            close_entry(entry);
    }
}
