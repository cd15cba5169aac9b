/* Finds a host's addresses, with a limit on the wait. The C library's own look-up cannot be interrupted, and
 * takes half a minute when the line is down. Blocks; safe on any thread. */
#pragma once

#include "server/base/error.h"

#include <netinet/in.h>
#include <stdatomic.h>

enum {
    MAX_ADDRESSES = 8
};

struct addresses {
    char texts[MAX_ADDRESSES][INET6_ADDRSTRLEN + 16]; /* With room for an interface, as in fe80::1%eth0. */
    size_t count;
};

/* Gives up after `limit_ms`, or once `stopping` is set. That may be NULL. */
bool host_lookup(const char *host, int64_t limit_ms, const atomic_bool *stopping, struct addresses *addresses,
                 struct error *error);
