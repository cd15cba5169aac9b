/* The byte stream between a node's serial lines and a real gateway: a TLS connection or a pseudo-terminal.
 * Its functions never block. The owner calls `free` once, which also closes it. */
#pragma once

#include <sys/types.h>

#include "server/base/error.h"
#include "sim/store/store.h"

struct sim_byte_stream {
    void *context;
    const char *name; /* "tls" or "serial", as the API shows it. */
    /* Starts or continues opening the stream. True once it can carry bytes; until then, call it again. */
    bool (*open)(void *context);
    void (*close)(void *context);
    /* Both return the number of bytes moved, which may be 0, or -1 once the stream has broken. Bytes that
     * were not written must be passed again. */
    ssize_t (*read)(void *context, uint8_t *bytes, size_t capacity);
    ssize_t (*write)(void *context, const uint8_t *bytes, size_t length);
    /* The descriptor to poll for input; -1 while closed. */
    int (*descriptor)(void *context);
    void (*free)(void *context);
};

/* Connects to `address`, which is HOST:PORT, with the access point's id and key. Blocks while the host is
 * looked up. The node must outlive the stream. */
bool tls_stream_new(struct sim_byte_stream *stream, const struct sim_node *access_point, const char *address,
                    struct error *error);

/* Makes a pseudo-terminal and a symbolic link to it at `path`, which must outlive the stream. */
bool pty_stream_new(struct sim_byte_stream *stream, const char *path, struct error *error);
