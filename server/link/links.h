/* The gateway's end of the link: a TLS listener, serial ports that are reopened when they come back, and
 * a peer for each connection. Everything here runs on the loop. */
#pragma once

#include "server/link/link_codec.h"
#include "server/link/tls.h"

#include <uv.h>

struct links;
struct peer;

struct links_owner {
    void *context;
    tls_key_finder find_key;
    /* A peer's first message is a hello. On TLS, the id in it is replaced by the one that its key proved. */
    void (*received)(void *context, struct peer *peer, const struct peer_message *message);
    /* For a peer that has said hello and was not closed by the owner. It must not be used afterwards. */
    void (*lost)(void *context, struct peer *peer);
};

/* Copies `owner`. NULL when the address cannot be listened on. */
struct links *links_open(uv_loop_t *loop, const char *listen_address, const struct links_owner *owner,
                         struct error *error);
void links_add_serial_port(struct links *links, const char *path);

/* Closes every connection that uses this access point's key, as links_peer_close() does. */
void links_revoke(struct links *links, uint64_t id);

/* HOST:PORT, with the port that was bound. */
const char *links_address(const struct links *links);

/* No callback follows. The memory goes once the loop has closed the handles. */
void links_close(struct links *links);

/* Add frames to this with link_codec.h, then flush. The owner sends the heartbeats. */
struct buffer *links_peer_outbox(struct peer *peer);
void links_peer_flush(struct peer *peer);

/* The peer must not be used afterwards. */
void links_peer_close(struct peer *peer, const char *cause);

/* A serial port's path, or the peer's HOST:PORT. */
const char *links_peer_address(const struct peer *peer);
bool links_peer_is_serial(const struct peer *peer);
