/* Puts a limit on every wait of one libnats connection.
 *
 * libnats 3.4 waits for ever in a TLS handshake, and spins with growing memory if the server falls silent
 * after its greeting. It does end any wait when its socket closes. So a thread watches that socket, and shuts
 * it down when a limit has passed. The library does not give the socket out, so it is found by the address at
 * its other end: the process must have only one connection to that address and port.
 *
 * Call these from the thread that uses the connection. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    LINE_HANDSHAKE_MS = 5000, /* From dialling to being logged in. */
    LINE_SILENCE_MS = 15000,  /* After that. Send pings more often, so that a sound line is never silent. */
};

struct line_watch;

/* Call it just before dialling. `address` is numeric, and is copied. The socket is also shut down once
 * `stopping` is set, which may be NULL and is borrowed. */
struct line_watch *line_watch_start(const char *address, uint16_t port, const atomic_bool *stopping);
void line_watch_logged_in(struct line_watch *watch);

/* Whether more than pings has arrived in the last `ms` milliseconds. */
bool line_watch_is_busy(const struct line_watch *watch, int64_t ms);

/* Why the socket was shut down, as static text; NULL if it was not. `watch` may be NULL. */
const char *line_watch_cause(const struct line_watch *watch);

/* Ends the thread and frees the watch, which may be NULL. */
void line_watch_stop(struct line_watch *watch);
