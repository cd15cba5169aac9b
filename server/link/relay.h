/* A pipe from a serial port to a gateway's TLS link, for an access point on another computer. Either end
 * may come and go. */
#pragma once

#include "server/link/tls.h"

struct relay_options {
    const char *port;
    const char *link; /* HOST:PORT, looked up anew for each attempt. */
    uint64_t id;
    uint8_t key[LINK_KEY_BYTES];
};

/* Returns after SIGTERM or SIGINT. */
void relay_run(const struct relay_options *options);
