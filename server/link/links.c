#include "server/link/links.h"

#include "proto/link/framing.h"
#include "server/base/address.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/link/byte_stream.h"

#include <string.h>
#include <sys/queue.h>

enum {
    /* How often silence is checked for, a hello repeated and a missing serial port tried again. */
    TICK_MS = 500,
    /* A handshake costs the loop some milliseconds before the peer has proved anything. */
    MAX_HANDSHAKES_PER_TICK = 16,
    /* Connections that have not said hello yet. Each holds a TLS context. */
    MAX_UNIDENTIFIED = 64,
};

struct serial_port {
    char *path;
    struct peer *peer;
    bool has_logged_failure; /* So that a port that stays away is logged once. */
    SLIST_ENTRY(serial_port) next;
};

struct peer {
    struct links *links;
    struct byte_stream *stream;
    struct serial_port *port; /* NULL on TLS. */
    struct link_deframer deframer;
    struct buffer outbox;
    uint64_t heard_at;
    bool has_said_hello;
    bool is_closed_by_owner;
    TAILQ_ENTRY(peer) next;
};

struct links {
    struct links_owner owner;
    uv_tcp_t listener;
    uv_timer_t tick;
    char address[ADDRESS_TEXT_SIZE];
    SLIST_HEAD(, serial_port) ports;
    TAILQ_HEAD(, peer) peers; /* The oldest first. */
    unsigned handshakes;      /* Since the last tick. */
    unsigned open_handles;    /* The struct is freed when the last has closed. */
};

static void release_handle(struct links *links)
{
    if (--links->open_handles > 0)
        return;
    while (!SLIST_EMPTY(&links->ports)) {
        struct serial_port *port = SLIST_FIRST(&links->ports);
        SLIST_REMOVE_HEAD(&links->ports, next);
        free(port->path);
        free(port);
    }
    free(links);
}

struct buffer *links_peer_outbox(struct peer *peer)
{
    return &peer->outbox;
}

void links_peer_flush(struct peer *peer)
{
    if (peer->outbox.size == 0)
        return;
    byte_stream_write(peer->stream, peer->outbox.data, peer->outbox.size);
    buffer_truncate(&peer->outbox, 0);
}

void links_peer_close(struct peer *peer, const char *cause)
{
    peer->is_closed_by_owner = true;
    byte_stream_close(peer->stream, cause);
}

const char *links_peer_address(const struct peer *peer)
{
    return byte_stream_address(peer->stream);
}

bool links_peer_is_serial(const struct peer *peer)
{
    return peer->port != NULL;
}

static void send_hello(void *context)
{
    struct peer *peer = context;
    link_codec_add_hello(&peer->outbox);
    links_peer_flush(peer);
}

static bool accept_hello(struct peer *peer, struct peer_hello *hello)
{
    if (hello->version != LINK_VERSION) {
        byte_stream_close(peer->stream, "the peer speaks another version of the link");
        return false;
    }
    byte_stream_identity(peer->stream, &hello->id);
    peer->has_said_hello = true;
    if (peer->port)
        peer->port->has_logged_failure = false;
    return true;
}

static void on_received(void *context, const uint8_t *bytes, size_t size)
{
    struct peer *peer = context;
    struct links *links = peer->links;
    for (size_t length;
         !peer->is_closed_by_owner && (length = link_deframe(&peer->deframer, &bytes, &size)) > 0;) {
        struct peer_message message;
        if (!link_codec_read(&message, peer->deframer.payload, length))
            continue;
        if (message.kind == PEER_HELLO ? !accept_hello(peer, &message.hello) : !peer->has_said_hello)
            continue;
        peer->heard_at = uv_now(links->tick.loop);
        links->owner.received(links->owner.context, peer, &message);
    }
}

static void on_closed(void *context, const char *cause)
{
    struct peer *peer = context;
    struct links *links = peer->links;
    if (!peer->is_closed_by_owner && !(peer->port && peer->port->has_logged_failure))
        log_warn(peer->has_said_hello ? "link lost" : "link refused", "address=%s cause=%s",
                 links_peer_address(peer), cause);
    if (peer->port) {
        peer->port->peer = NULL;
        peer->port->has_logged_failure = true;
    }
    if (peer->has_said_hello && !peer->is_closed_by_owner)
        links->owner.lost(links->owner.context, peer);
    TAILQ_REMOVE(&links->peers, peer, next);
    buffer_free(&peer->outbox);
    free(peer);
    release_handle(links);
}

static bool find_key(void *context, uint64_t id, uint8_t key[LINK_KEY_BYTES])
{
    const struct links_owner *owner = &((struct peer *)context)->links->owner;
    return owner->find_key(owner->context, id, key);
}

static struct byte_stream_owner owned_by(struct peer *peer)
{
    return (struct byte_stream_owner){peer, send_hello, on_received, on_closed};
}

static void add_peer(struct links *links, struct peer *peer)
{
    peer->links = links;
    peer->heard_at = uv_now(links->tick.loop);
    TAILQ_INSERT_TAIL(&links->peers, peer, next);
    links->open_handles++;
}

void links_revoke(struct links *links, uint64_t id)
{
    struct peer *peer;
    TAILQ_FOREACH (peer, &links->peers, next) {
        uint64_t identity;
        if (byte_stream_identity(peer->stream, &identity) && identity == id)
            links_peer_close(peer, "its key was revoked");
    }
}

/* Closes the oldest, so that idle connections cannot keep an access point out. */
static void limit_unidentified(struct links *links)
{
    struct peer *peer;
    struct peer *oldest = NULL;
    unsigned count = 0;
    TAILQ_FOREACH (peer, &links->peers, next) {
        if (!peer->port && !peer->has_said_hello && !peer->is_closed_by_owner && count++ == 0)
            oldest = peer;
    }
    if (count > MAX_UNIDENTIFIED)
        links_peer_close(oldest, "too many connections");
}

static void on_connection(uv_stream_t *listener, int result)
{
    struct links *links = listener->data;
    if (result < 0)
        return;
    struct peer *peer = xcalloc(1, sizeof *peer);
    struct byte_stream_owner owner = owned_by(peer);
    peer->stream = byte_stream_accept(listener, find_key, &owner);
    add_peer(links, peer);
    if (++links->handshakes > MAX_HANDSHAKES_PER_TICK)
        links_peer_close(peer, "too many connections");
    limit_unidentified(links);
}

static void open_port(struct links *links, struct serial_port *port)
{
    struct error error;
    struct peer *peer = xcalloc(1, sizeof *peer);
    struct byte_stream_owner owner = owned_by(peer);
    peer->stream = byte_stream_open_serial(links->tick.loop, port->path, &owner, &error);
    if (!peer->stream) {
        if (!port->has_logged_failure)
            log_warn("waiting for a serial port", "port=%s cause=%s", port->path, error.message);
        port->has_logged_failure = true;
        free(peer);
        return;
    }
    peer->port = port;
    port->peer = peer;
    add_peer(links, peer);
    send_hello(peer);
}

static void on_tick(uv_timer_t *tick)
{
    struct links *links = tick->data;
    struct peer *peer;
    struct serial_port *port;
    links->handshakes = 0;
    TAILQ_FOREACH (peer, &links->peers, next) {
        if (uv_now(tick->loop) - peer->heard_at > LINK_SILENCE_S * SECOND_MS)
            byte_stream_close(peer->stream, "silent for too long");
        else if (!peer->has_said_hello)
            send_hello(peer);
    }
    SLIST_FOREACH (port, &links->ports, next) {
        if (!port->peer)
            open_port(links, port);
    }
}

void links_add_serial_port(struct links *links, const char *path)
{
    struct serial_port *port = xcalloc(1, sizeof *port);
    port->path = xstrdup(path);
    SLIST_INSERT_HEAD(&links->ports, port, next);
    open_port(links, port);
}

static int listen_at(struct links *links, struct sockaddr_storage *address)
{
    int size = sizeof *address;
    int result = uv_tcp_bind(&links->listener, (struct sockaddr *)address, 0);
    if (result == 0)
        result = uv_listen((uv_stream_t *)&links->listener, MAX_UNIDENTIFIED, on_connection);
    if (result == 0)
        result = uv_tcp_getsockname(&links->listener, (struct sockaddr *)address, &size);
    return result;
}

struct links *links_open(uv_loop_t *loop, const char *listen_address, const struct links_owner *owner,
                         struct error *error)
{
    struct sockaddr_storage address;
    if (!address_parse(listen_address, &address, error))
        return NULL;

    struct links *links = xcalloc(1, sizeof *links);
    links->owner = *owner;
    TAILQ_INIT(&links->peers);
    uv_tcp_init(loop, &links->listener);
    uv_timer_init(loop, &links->tick);
    links->listener.data = links->tick.data = links;
    links->open_handles = 2;

    int result = listen_at(links, &address);
    if (result < 0) {
        error_set(error, ERROR_UNAVAILABLE, "cannot listen on %s: %s", listen_address, uv_strerror(result));
        links_close(links);
        return NULL;
    }
    address_format(links->address, &address);
    uv_timer_start(&links->tick, on_tick, TICK_MS, TICK_MS);
    return links;
}

const char *links_address(const struct links *links)
{
    return links->address;
}

static void on_handle_closed(uv_handle_t *handle)
{
    release_handle(handle->data);
}

void links_close(struct links *links)
{
    struct peer *peer;
    TAILQ_FOREACH (peer, &links->peers, next) {
        links_peer_close(peer, "the gateway is stopping");
    }
    uv_close((uv_handle_t *)&links->listener, on_handle_closed);
    uv_close((uv_handle_t *)&links->tick, on_handle_closed);
}
