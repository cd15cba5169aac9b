/* An HTTP and HTTPS server: libmicrohttpd, driven from a libuv loop. All of it is for the loop's thread. */
#pragma once

#include "server/base/address.h"
#include "server/http/proxies.h"

#include <stdint.h>
#include <uv.h>

enum {
    /* Past this many, the connection that has kept us waiting longest is closed. */
    HTTP_MAX_CONNECTIONS = 1000,
    /* A body, either way, gets the idle time and a second more for each of these. */
    HTTP_MIN_BYTES_PER_SECOND = 4096,
};

struct http_server;

/* One request and its response. It is the server's, and is gone after `ended`. */
struct http_exchange;

struct http_handlers {
    /* The headers are here. Either respond, or call http_expect_body(). Returns the `request` for the rest.
     */
    void *(*began)(void *context, struct http_exchange *exchange);
    /* The body is here, unless `error` says why not. Respond now or later. */
    void (*received)(void *request, const struct error *error);
    /* The client has hung up while we keep it waiting. A response is still owed. May come repeatedly. */
    void (*abandoned)(void *request);
    /* Never comes between `received` and the response, nor while a stream waits for its next piece. */
    void (*ended)(void *request);
};

struct http_options {
    struct sockaddr_storage address;
    const char *certificate_file; /* With key_file, for HTTPS; else NULL. All three texts are borrowed. */
    const char *key_file;
    const char *spool_folder;
    const struct trusted_proxies *trusted_proxies; /* Borrowed; may be empty, but not NULL. */
    int idle_seconds;
    struct http_handlers handlers;
    void *context;
};

struct http_server *http_server_open(uv_loop_t *loop, const struct http_options *options,
                                     struct error *error);

/* With the port that was chosen, when 0 was asked for. */
const struct sockaddr_storage *http_server_address(const struct http_server *server);
size_t http_server_connections(const struct http_server *server);

/* Reads the certificate and key again. On failure the old ones stay in use. */
bool http_server_reload(struct http_server *server, struct error *error);

/* Stops accepting, waits for every response that is owed, gives clients a moment to take them, then frees
 * the server and calls `closed`. */
void http_server_close(struct http_server *server, void (*closed)(void *context));

/* The request. All is lent, and can be read from any thread while the response is owed. */

const char *http_method(const struct http_exchange *exchange);
const char *http_target(const struct http_exchange *exchange); /* Path and query, still encoded. */
const char *http_header(const struct http_exchange *exchange, const char *name);
const char *http_cookie(const struct http_exchange *exchange, const char *name);
bool http_is_secure(const struct http_exchange *exchange);

/* Without the port. Behind a trusted proxy it comes from X-Forwarded-For: see proxies.h. */
const char *http_client_address(const struct http_exchange *exchange);

/* Has the body kept in memory, or spooled to a file with no name. */
void http_expect_body(struct http_exchange *exchange, size_t limit, bool spool);

struct http_body {
    const char *data; /* When kept in memory. */
    int file;         /* When spooled; else -1. */
    size_t size;
};

struct http_body http_body(const struct http_exchange *exchange);

/* The response. */

/* Replaces an earlier header of that name. Copies both texts. */
void http_set_header(struct http_exchange *exchange, const char *name, const char *value);

/* Takes `data`, which came from malloc() or is NULL. */
void http_respond(struct http_exchange *exchange, int status, void *data, size_t size);

/* Takes the descriptor. */
void http_respond_file(struct http_exchange *exchange, int file, size_t size);

/* Starts a 200 response of unknown length. `drained`, if given, is called for more when all has been sent.
 * For HEAD only the headers go out: what is written is dropped, and `ended` follows by itself. */
void http_respond_stream(struct http_exchange *exchange, void (*drained)(void *request));
void http_stream_write(struct http_exchange *exchange, const void *data, size_t size);
size_t http_stream_backlog(const struct http_exchange *exchange);

/* Unless `complete`, the connection is broken off, so that the client does not take a part for the whole. */
void http_stream_end(struct http_exchange *exchange, bool complete);
