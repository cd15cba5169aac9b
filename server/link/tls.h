/* The link's TLS 1.2, with no I/O of its own. The identity is an access point's id in lower-case hex. */
#pragma once

#include "proto/link/message.h"
#include "server/base/buffer.h"
#include "server/base/error.h"

#include <stdint.h>

struct tls;

/* False for an access point that is not registered. */
typedef bool (*tls_key_finder)(void *context, uint64_t id, uint8_t key[LINK_KEY_BYTES]);

/* Both append what is to be sent to `outgoing`, which must outlive the result. */
struct tls *tls_server(tls_key_finder find_key, void *context, struct buffer *outgoing);
struct tls *tls_client(uint64_t id, const uint8_t key[LINK_KEY_BYTES], struct buffer *outgoing);
void tls_free(struct tls *tls);

/* Takes bytes from the other end, if any, moves the handshake on, and appends what they held to `plain`.
 * After a failure the connection is of no more use. */
bool tls_receive(struct tls *tls, const void *bytes, size_t size, struct buffer *plain, struct error *error);

bool tls_is_established(const struct tls *tls);

/* Only once it is established. */
bool tls_send(struct tls *tls, const void *bytes, size_t size, struct error *error);

/* 0 until the client has named itself. */
uint64_t tls_identity(const struct tls *tls);
