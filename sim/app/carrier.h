/* What joins a node's serial lines to a real gateway: a byte stream that never blocks. */
#pragma once

#include <sys/types.h>

#include "server/base/error.h"
#include "sim/store/store.h"

struct carrier {
    void *context;
    const char *name;
    /* Opens the stream, or goes on opening it; true once it can carry bytes. */
    bool (*open)(void *context);
    void (*close)(void *context);
    /* Both give the bytes moved, which may be 0, or -1 once the stream has broken. After a write of 0
     * the same bytes must be offered again. */
    ssize_t (*read)(void *context, uint8_t *bytes, size_t capacity);
    ssize_t (*write)(void *context, const uint8_t *bytes, size_t length);
    /* What to poll for input; -1 while closed. */
    int (*descriptor)(void *context);
    void (*free)(void *context);
};

/* Connects to `address`, which is HOST:PORT, with the access point's id and key. Blocks while the host is
 * looked up. The node must outlive the stream. */
bool carrier_tls(struct carrier *carrier, const struct sim_node *access_point, const char *address,
                 struct error *error);

/* Makes a pseudo-terminal and a symbolic link to it at `path`, which must outlive the stream. */
bool carrier_pty(struct carrier *carrier, const char *path, struct error *error);
