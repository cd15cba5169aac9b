/* A stream of bytes on the loop: a serial port, or TLS over TCP. A stream frees itself after `closed`,
 * which comes exactly once, from a later turn of the loop than whatever caused it. */
#pragma once

#include "server/link/tls.h"

#include <uv.h>

struct byte_stream;

struct byte_stream_owner {
    void *context;
    void (*secured)(void *context); /* The TLS handshake is over. */
    void (*received)(void *context, const uint8_t *bytes, size_t size);
    void (*closed)(void *context, const char *cause);
};

/* Opens the port at 1 Mbaud, 8N1, for this process alone. */
struct byte_stream *byte_stream_open_serial(uv_loop_t *loop, const char *path,
                                            const struct byte_stream_owner *owner, struct error *error);

/* Takes the connection that waits at `server`. `find_key` gets the owner's context. */
struct byte_stream *byte_stream_accept(uv_stream_t *server, tls_key_finder find_key,
                                       const struct byte_stream_owner *owner);

struct byte_stream *byte_stream_connect(uv_loop_t *loop, const struct sockaddr_storage *address, uint64_t id,
                                        const uint8_t key[LINK_KEY_BYTES],
                                        const struct byte_stream_owner *owner);

/* Copies the bytes. They are dropped if the handshake is not over, and the stream closes when the other
 * end has left a mebibyte unread. */
void byte_stream_write(struct byte_stream *stream, const void *bytes, size_t size);

/* Nothing is received afterwards. Only the first cause counts. */
void byte_stream_close(struct byte_stream *stream, const char *cause);

/* The port's path, or the other end's HOST:PORT. */
const char *byte_stream_address(const struct byte_stream *stream);

/* The id that the client has named, and proved once the handshake is over. False on a serial port. */
bool byte_stream_identity(const struct byte_stream *stream, uint64_t *id);
