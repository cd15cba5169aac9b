#include "server/link/byte_stream.h"

#include "proto/link/framing.h"
#include "server/base/address.h"

#include <fcntl.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

enum {
    /* Ten seconds of the serial line. A peer that is this far behind has stopped reading. */
    MAX_BACKLOG = 1 << 20,
    /* The most that one TLS record holds. */
    READ_SIZE = 16384,
};

struct byte_stream {
    union {
        uv_handle_t handle;
        uv_stream_t any;
        uv_tcp_t tcp;
        uv_pipe_t port;
    } as;
    uv_connect_t connecting;
    struct byte_stream_owner owner;
    struct tls *tls;
    struct buffer outgoing;
    char *address;
    char *cause; /* Set once it is closing. */
    char incoming[READ_SIZE];
};

struct writing {
    uv_write_t request;
    char *bytes;
};

static void on_closed(uv_handle_t *handle)
{
    struct byte_stream *stream = handle->data;
    stream->owner.closed(stream->owner.context, stream->cause);
    tls_free(stream->tls);
    buffer_free(&stream->outgoing);
    free(stream->address);
    free(stream->cause);
    free(stream);
}

void byte_stream_close(struct byte_stream *stream, const char *cause)
{
    if (stream->cause)
        return;
    stream->cause = xstrdup(cause);
    /* Closing a port waits for its output, and a stalled one would hold up the loop. */
    uv_os_fd_t descriptor;
    if (!stream->tls && uv_fileno(&stream->as.handle, &descriptor) == 0)
        tcflush(descriptor, TCOFLUSH);
    uv_close(&stream->as.handle, on_closed);
}

/* Closes the stream if libuv's result is a failure. */
static bool succeeded(struct byte_stream *stream, int result)
{
    if (result < 0)
        byte_stream_close(stream, result == UV_EOF ? "closed by the other end" : uv_strerror(result));
    return result >= 0;
}

static void on_written(uv_write_t *request, int result)
{
    struct writing *writing = CONTAINER_OF(request, struct writing, request);
    succeeded(request->handle->data, result);
    free(writing->bytes);
    free(writing);
}

static void flush(struct byte_stream *stream)
{
    if (stream->cause || stream->outgoing.size == 0)
        return;
    if (uv_stream_get_write_queue_size(&stream->as.any) > MAX_BACKLOG) {
        byte_stream_close(stream, "the other end has stopped reading");
        return;
    }
    struct writing *writing = xmalloc(sizeof *writing);
    unsigned size = (unsigned)stream->outgoing.size;
    writing->bytes = buffer_take(&stream->outgoing);
    uv_buf_t buffer = uv_buf_init(writing->bytes, size);
    if (!succeeded(stream, uv_write(&writing->request, &stream->as.any, &buffer, 1, on_written))) {
        free(writing->bytes);
        free(writing);
    }
}

void byte_stream_write(struct byte_stream *stream, const void *bytes, size_t size)
{
    struct error error;
    if (stream->cause)
        return;
    if (!stream->tls)
        buffer_add(&stream->outgoing, bytes, size);
    else if (tls_is_established(stream->tls) && !tls_send(stream->tls, bytes, size, &error))
        byte_stream_close(stream, error.message);
    flush(stream);
}

static void receive_tls(struct byte_stream *stream, const void *bytes, size_t size)
{
    struct error error;
    struct buffer plain = {0};
    bool was_established = tls_is_established(stream->tls);
    bool good = tls_receive(stream->tls, bytes, size, &plain, &error);
    flush(stream);
    if (!good)
        byte_stream_close(stream, error.message);
    if (!stream->cause && !was_established && tls_is_established(stream->tls))
        stream->owner.secured(stream->owner.context);
    if (!stream->cause && plain.size > 0)
        stream->owner.received(stream->owner.context, (const uint8_t *)plain.data, plain.size);
    buffer_free(&plain);
}

static void provide_buffer(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    struct byte_stream *stream = handle->data;
    (void)suggested;
    *buffer = uv_buf_init(stream->incoming, sizeof stream->incoming);
}

static void on_read(uv_stream_t *handle, ssize_t size, const uv_buf_t *buffer)
{
    struct byte_stream *stream = handle->data;
    if (!succeeded(stream, (int)size) || size == 0)
        return;
    if (stream->tls)
        receive_tls(stream, buffer->base, (size_t)size);
    else
        stream->owner.received(stream->owner.context, (const uint8_t *)buffer->base, (size_t)size);
}

static bool start_reading(struct byte_stream *stream)
{
    if (stream->tls)
        uv_tcp_nodelay(&stream->as.tcp, 1);
    return succeeded(stream, uv_read_start(&stream->as.any, provide_buffer, on_read));
}

static struct byte_stream *new_byte_stream(const struct byte_stream_owner *owner)
{
    struct byte_stream *stream = xcalloc(1, sizeof *stream);
    stream->owner = *owner;
    stream->as.handle.data = stream;
    return stream;
}

_Static_assert(LINK_BAUD == 1000000, "termios names its speeds, and B1000000 is used below");

static bool set_up_port(int descriptor, struct error *error)
{
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return FAIL(error, ERROR_INVALID, "not a serial port");
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0)
        return FAIL(error, ERROR_CONFLICT, "in use by another program");
    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CSTOPB | CRTSCTS);
    settings.c_iflag &= ~(tcflag_t)IXOFF;
    if (cfsetspeed(&settings, B1000000) != 0 || tcsetattr(descriptor, TCSANOW, &settings) != 0)
        return FAIL_ERRNO(error, "cannot set 1 Mbaud");
    tcflush(descriptor, TCIOFLUSH);
    return true;
}

struct byte_stream *byte_stream_open_serial(uv_loop_t *loop, const char *path,
                                            const struct byte_stream_owner *owner, struct error *error)
{
    int descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        error_set_errno(error, "cannot open");
        return NULL;
    }
    if (!set_up_port(descriptor, error)) {
        close(descriptor);
        return NULL;
    }
    struct byte_stream *stream = new_byte_stream(owner);
    stream->address = xstrdup(path);
    uv_pipe_init(loop, &stream->as.port, 0);
    if (succeeded(stream, uv_pipe_open(&stream->as.port, descriptor)))
        start_reading(stream);
    else
        close(descriptor);
    return stream;
}

struct byte_stream *byte_stream_accept(uv_stream_t *server, tls_key_finder find_key,
                                       const struct byte_stream_owner *owner)
{
    struct byte_stream *stream = new_byte_stream(owner);
    stream->tls = tls_server(find_key, owner->context, &stream->outgoing);
    uv_tcp_init(server->loop, &stream->as.tcp);

    struct sockaddr_storage address;
    int size = sizeof address;
    char text[ADDRESS_TEXT_SIZE] = "";
    if (succeeded(stream, uv_accept(server, &stream->as.any)) &&
        succeeded(stream, uv_tcp_getpeername(&stream->as.tcp, (struct sockaddr *)&address, &size))) {
        address_format(text, &address);
        start_reading(stream);
    }
    stream->address = xstrdup(text);
    return stream;
}

static void on_connected(uv_connect_t *request, int result)
{
    struct byte_stream *stream = request->handle->data;
    if (succeeded(stream, result) && start_reading(stream))
        receive_tls(stream, NULL, 0);
}

struct byte_stream *byte_stream_connect(uv_loop_t *loop, const struct sockaddr_storage *address, uint64_t id,
                                        const uint8_t key[LINK_KEY_BYTES],
                                        const struct byte_stream_owner *owner)
{
    char text[ADDRESS_TEXT_SIZE];
    struct byte_stream *stream = new_byte_stream(owner);
    stream->address = xstrdup(address_format(text, address));
    stream->tls = tls_client(id, key, &stream->outgoing);
    uv_tcp_init(loop, &stream->as.tcp);
    succeeded(stream, uv_tcp_connect(&stream->connecting, &stream->as.tcp, (const struct sockaddr *)address,
                                     on_connected));
    return stream;
}

const char *byte_stream_address(const struct byte_stream *stream)
{
    return stream->address;
}

bool byte_stream_identity(const struct byte_stream *stream, uint64_t *id)
{
    if (!stream->tls)
        return false;
    *id = tls_identity(stream->tls);
    return true;
}
