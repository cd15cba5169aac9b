/* An access point's TLS connection: a non-blocking socket under the TLS that `inkrail relay` uses. */
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/link/tls.h"
#include "sim/app/byte_stream.h"

/* A handshake takes tens of milliseconds; this only ends one with a peer that never answers. */
#define HANDSHAKE_TIMEOUT_MS (20 * SECOND_MS)

struct tls_stream {
    const struct sim_node *access_point;
    struct addrinfo *addresses;
    const struct addrinfo *next_address; /* NULL to start again with the first. */
    int64_t handshake_deadline;
    int socket;             /* -1 while closed. */
    struct tls *tls;        /* NULL while closed. */
    struct buffer outgoing; /* Encrypted, and not yet accepted by the socket. */
    struct buffer incoming; /* Decrypted, and not yet read by the caller. */
};

static bool would_block(void)
{
    return errno == EAGAIN || errno == EINTR;
}

/* Sends as much of `outgoing` as the socket accepts. False if the connection has broken. */
static bool flush(struct tls_stream *stream)
{
    if (stream->outgoing.size == 0)
        return true;
    ssize_t sent = send(stream->socket, stream->outgoing.data, stream->outgoing.size, MSG_NOSIGNAL);
    if (sent < 0)
        return would_block();
    buffer_consume(&stream->outgoing, (size_t)sent);
    return true;
}

/* Reads the socket only until `incoming` holds something, so that TCP holds back a gateway that sends
 * faster than the access point reads. False if the connection has broken. */
static bool receive(struct tls_stream *stream)
{
    while (stream->incoming.size == 0) {
        uint8_t bytes[SIM_LINE_CAPACITY];
        ssize_t length = recv(stream->socket, bytes, sizeof bytes, 0);
        if (length < 0)
            return would_block();
        if (length == 0 || !tls_receive(stream->tls, bytes, (size_t)length, &stream->incoming, NULL))
            return false;
    }
    return true;
}

static void close_tls(void *context)
{
    struct tls_stream *stream = context;
    if (stream->socket >= 0)
        close(stream->socket);
    stream->socket = -1;
    tls_free(stream->tls);
    stream->tls = NULL;
    buffer_free(&stream->outgoing);
    buffer_free(&stream->incoming);
}

/* Each attempt uses the host's next address. A refused connection shows in a later send or recv. */
static bool start_connecting(struct tls_stream *stream)
{
    const struct addrinfo *address = stream->next_address ? stream->next_address : stream->addresses;
    stream->next_address = address->ai_next;
    stream->socket = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (stream->socket < 0)
        return false;
    setsockopt(stream->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    (void)connect(stream->socket, address->ai_addr, address->ai_addrlen);
    stream->handshake_deadline = clock_steady() + HANDSHAKE_TIMEOUT_MS;
    stream->tls =
        tls_client(stream->access_point->device.id, stream->access_point->link_key, &stream->outgoing);
    /* Receiving nothing makes the client write its first handshake message. */
    return tls_receive(stream->tls, NULL, 0, &stream->incoming, NULL);
}

static bool open_tls(void *context)
{
    struct tls_stream *stream = context;
    bool alive = (stream->tls || start_connecting(stream)) && receive(stream) && flush(stream);
    if (alive && tls_is_established(stream->tls))
        return true;
    if (!alive || clock_steady() > stream->handshake_deadline)
        close_tls(stream);
    return false;
}

static ssize_t read_tls(void *context, uint8_t *bytes, size_t capacity)
{
    struct tls_stream *stream = context;
    /* The end of the last write may still be waiting, with no further write to push it out. */
    if (!flush(stream) || !receive(stream))
        return -1;
    size_t length = stream->incoming.size < capacity ? stream->incoming.size : capacity;
    if (length > 0) {
        memcpy(bytes, stream->incoming.data, length);
        buffer_consume(&stream->incoming, length);
    }
    return (ssize_t)length;
}

static ssize_t write_tls(void *context, const uint8_t *bytes, size_t length)
{
    struct tls_stream *stream = context;
    if (!flush(stream))
        return -1;
    if (stream->outgoing.size > 0)
        return 0;
    return tls_send(stream->tls, bytes, length, NULL) && flush(stream) ? (ssize_t)length : -1;
}

static int descriptor(void *context)
{
    const struct tls_stream *stream = context;
    return stream->socket;
}

static void free_tls(void *context)
{
    struct tls_stream *stream = context;
    close_tls(stream);
    freeaddrinfo(stream->addresses);
    free(stream);
}

/* address_parse() gives only one of a host's addresses, and the gateway may listen on any of them. */
static struct addrinfo *resolve_all(const char *address)
{
    const char *colon = strrchr(address, ':');
    if (!colon)
        return NULL;
    size_t bracket = address[0] == '[' && colon[-1] == ']';
    char *host = xstrndup(address + bracket, (size_t)(colon - address) - 2 * bracket);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *list;
    int status = getaddrinfo(host, colon + 1, &hints, &list);
    free(host);
    return status == 0 ? list : NULL;
}

bool tls_stream_new(struct sim_byte_stream *out, const struct sim_node *access_point, const char *address,
                    struct error *error)
{
    struct addrinfo *addresses = resolve_all(address);
    if (!addresses)
        return FAIL(error, ERROR_INVALID, "cannot find the link's host, %s", address);
    struct tls_stream *stream = xmalloc(sizeof *stream);
    *stream = (struct tls_stream){.access_point = access_point, .addresses = addresses, .socket = -1};
    *out = (struct sim_byte_stream){stream,   "tls",     open_tls,   close_tls,
                                    read_tls, write_tls, descriptor, free_tls};
    return true;
}
