/* Serial cables from the gateway to simulated access points and wired tags. cable.c takes the place of
 * server/link/byte_stream.c, so the gateway's link code runs unchanged above it. */
#pragma once

#include "server/base/buffer.h"
#include "sim/store/store.h"

struct cable {
    /* Its faults, which may be changed at any time. Call cable_pump() afterwards. */
    bool is_unplugged; /* The port is gone. */
    bool is_stalled;   /* Bytes wait, in both directions, as behind a relay on a bad network. */
    bool is_noisy;     /* Bytes are damaged now and then. */

    /* The cable's own. */
    char name[32]; /* The path for delivery_add_serial_port(). */
    struct sim_node *node;
    struct byte_stream *stream; /* NULL while the gateway does not have the port open. */
    struct buffer unsent;
    struct sim_timer timer;
    struct cable *next;
};

/* The cable must not be moved until it is released. */
void cable_attach(struct cable *cable, struct sim_node *node);
void cable_release(struct cable *cable);

/* Has the bytes that are waiting moved on. */
void cable_pump(struct cable *cable);
