/* A small HTTP server on libmicrohttpd, driven from the caller's poll loop, on one thread. The gateway's
 * server/http is not used here because it needs a libuv loop. */
#pragma once

#include <jansson.h>

#include "server/base/error.h"

#define HTTP_MAX_BODY_BYTES 4096

/* Owned by the server, and valid during the handler, which must answer it exactly once. */
struct http_request {
    struct MHD_Connection *connection;
    const char *method;
    const char *path;
    char body[HTTP_MAX_BODY_BYTES];
    size_t body_length;
    bool answered;
};

typedef void http_handler(void *context, struct http_request *request);

struct http_server;

/* Listens on `address`, which is HOST:PORT. http_stop() frees the server. */
struct http_server *http_start(const char *address, http_handler *handler, void *context,
                               struct error *error);
void http_stop(struct http_server *server);
unsigned http_port(const struct http_server *server);

/* Call http_run() when the descriptor is readable, and at the latest after the number of milliseconds that
 * it last returned (-1 for no limit). */
int http_descriptor(const struct http_server *server);
int http_run(struct http_server *server);

/* NULL if the request has no such parameter. */
const char *http_query(const struct http_request *request, const char *name);

/* Items `first` up to but not including `end`, out of `total`. `item` returns a new JSON value, and is
 * called only as the client reads, so that a long list does not hold up the simulation. `context` must
 * outlive the server. */
struct http_list {
    json_t *(*item)(void *context, size_t index);
    void *context;
    size_t first;
    size_t end;
    size_t total;
};

void http_answer_list(struct http_request *request, struct http_list list);

/* Copies the bytes. */
void http_answer(struct http_request *request, unsigned status, const char *type, const void *bytes,
                 size_t length);

/* Status 200. Takes ownership of `document`. */
void http_answer_json(struct http_request *request, json_t *document);

/* An RFC 9457 problem document. Returns false, so that a failing check can return it. */
bool http_problem(struct http_request *request, unsigned status, const char *format, ...) PRINTF_LIKE(3);
