/* A small HTTP server on libmicrohttpd, driven from the caller's loop. */
#pragma once

#include <jansson.h>

#include "server/base/error.h"

#define HTTP_MAX_BODY_BYTES 4096

/* Valid during the handler, which answers it exactly once. */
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

/* Call http_run when this is readable, and within the milliseconds that it last gave (-1 for no limit). */
int http_descriptor(const struct http_server *server);
int http_run(struct http_server *server);

/* NULL if the request has no such parameter. */
const char *http_query(const struct http_request *request, const char *name);

/* A list whose items are made as the client takes them, so that a long one does not stop the caller's
 * loop. `context` must outlive the server. */
struct http_list {
    json_t *(*item)(void *context, size_t index);
    void *context;
    size_t first;
    size_t end;
    size_t total;
};

void http_answer_list(struct http_request *request, struct http_list list);

/* The first copies the bytes; the second takes the document. A problem is an RFC 9457 document, and gives
 * false so that a failing check can return it. */
void http_answer(struct http_request *request, unsigned status, const char *type, const void *bytes,
                 size_t length);
void http_answer_json(struct http_request *request, json_t *document);
bool http_problem(struct http_request *request, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
