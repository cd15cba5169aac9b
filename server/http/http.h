/* An HTTP and HTTPS server: libmicrohttpd, driven from a libuv loop. It is for the loop's thread, except
 * where it says otherwise. A process can have only one server with HTTPS (see certificate.h). */
#pragma once

#include "server/base/address.h"
#include "server/http/proxies.h"

#include <stdint.h>
#include <uv.h>

enum {
    /* Bounds memory and descriptors. Past it, the connection whose client is nearest to its deadline is
     * closed. */
    HTTP_MAX_CONNECTIONS = 1000,
    /* The slowest client allowed: sending or receiving a body may take the idle time, and one second more
     * for each this many bytes. Any working network is faster. */
    HTTP_MIN_BYTES_PER_SECOND = 4096,
};

struct http_server;

/* One request and its response. The server owns it, and frees it after `ended`. */
struct http_exchange;

struct http_handlers {
    /* The headers have arrived. Either respond, or call http_expect_body(). What this returns is passed to
     * the other handlers as `request`. */
    void *(*began)(void *context, struct http_exchange *exchange);
    /* The body has arrived, or `error` says why it has not. Respond now or later. */
    void (*received)(void *request, const struct error *error);
    /* The client has closed its connection while waiting for us. The handler must still respond, or end
     * its stream. May be called repeatedly. */
    void (*client_left)(void *request);
    /* The exchange is over: free `request`. Never called between `received` and the response, nor while a
     * stream waits for its next piece, so work in progress can rely on the request. */
    void (*ended)(void *request);
};

struct http_options {
    struct sockaddr_storage address;
    const char *certificate_file; /* With key_file, for HTTPS; else NULL. All three texts are borrowed. */
    const char *key_file;
    const char *upload_folder;                     /* For bodies that are kept in a file. */
    const struct trusted_proxies *trusted_proxies; /* Borrowed; may be empty, but not NULL. */
    int idle_seconds; /* How long a client may take to send its headers, or stay silent. */
    struct http_handlers handlers;
    void *context;
};

/* Starts listening. The server frees itself after http_server_close(). */
struct http_server *http_server_open(uv_loop_t *loop, const struct http_options *options,
                                     struct error *error);

/* With the port that was chosen, when 0 was asked for. */
const struct sockaddr_storage *http_server_address(const struct http_server *server);
size_t http_server_connections(const struct http_server *server);

/* Reads the certificate and key again. On failure the old ones stay in use. */
bool http_server_reload(struct http_server *server, struct error *error);

/* Stops accepting connections, waits until every request has its response, and gives clients a few seconds
 * to read them. Then calls `closed` with the options' `context`, and frees the server. */
void http_server_close(struct http_server *server, void (*closed)(void *context));

/* The request. The texts belong to the exchange, and any thread may read them until there is a response. A
 * header or cookie that is absent gives NULL. */

const char *http_method(const struct http_exchange *exchange);
const char *http_target(const struct http_exchange *exchange); /* Path and query, still encoded. */
const char *http_header(const struct http_exchange *exchange, const char *name);
const char *http_cookie(const struct http_exchange *exchange, const char *name);
bool http_is_secure(const struct http_exchange *exchange);

/* Without the port. Behind a trusted proxy it comes from X-Forwarded-For: see proxies.h. */
const char *http_client_address(const struct http_exchange *exchange);

/* Accepts a body of up to `limit` bytes, kept in memory or, with `to_file`, in a temporary file. */
void http_expect_body(struct http_exchange *exchange, size_t limit, bool to_file);

struct http_body {
    const char *data; /* When kept in memory. */
    int file;         /* When kept in a file, which the exchange closes; else -1. */
    size_t size;
};

struct http_body http_body(const struct http_exchange *exchange);

/* The response. */

/* Replaces an earlier header of that name. Copies both texts. */
void http_set_header(struct http_exchange *exchange, const char *name, const char *value);

/* Takes ownership of `data`, which came from malloc() or is NULL. */
void http_respond(struct http_exchange *exchange, int status, void *data, size_t size);

/* Responds with 200, and closes the descriptor afterwards. */
void http_respond_file(struct http_exchange *exchange, int file, size_t size);

/* Starts a 200 response of unknown length. `drained`, if given, is called for more when all has been sent.
 * For HEAD only the headers go out: what is written is dropped, and `ended` follows by itself. */
void http_respond_stream(struct http_exchange *exchange, void (*drained)(void *request));
void http_stream_write(struct http_exchange *exchange, const void *data, size_t size);

/* How many written bytes have not been sent yet. Writing copies the data, and never refuses any. */
size_t http_stream_backlog(const struct http_exchange *exchange);

/* Unless `complete`, the connection is closed without a last chunk, so the client knows that data is
 * missing. */
void http_stream_end(struct http_exchange *exchange, bool complete);
