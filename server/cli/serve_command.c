/* `inkrail serve`: the flags of the gateway itself. Its services add their own. */
#include "server/cli/command.h"
#include "server/gateway/gateway.h"

static const struct flag serve_flags[] = {
    {"data", "DIR", "Folder for the database and admin.token; made at the first start", .required = true},
    {"listen", "HOST:PORT", "Address of the API and the dashboard", .fallback = "127.0.0.1:8080"},
    {"tls-cert", "FILE", .help = "Serve HTTPS with this PEM certificate chain; SIGHUP reads it again"},
    {"tls-key", "FILE", .help = "The certificate's private key, in PEM"},
    {"trusted-proxy", "RANGE", "Believe X-Forwarded-For from this IP address or CIDR range", .repeats = true},
    {"idle-timeout", "SECONDS", "Close an HTTP connection that stalls this long", .fallback = "30"},
    {"log-level", "LEVEL", "debug (every request), info, warn or error", .fallback = "info"},
    {0},
};

const struct command serve_command = {
    .name = "serve",
    .summary = "Run the gateway",
    .flags = serve_flags,
    .runs_gateway = true,
    .run = gateway_serve,
};
