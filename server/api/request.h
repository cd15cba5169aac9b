/* The inside of a request, shared by the files of this folder. A handler needs only api.h, unless it works
 * with HTTP itself, as an event stream does. For the loop's thread.
 *
 * The API owns each request, and frees it when its response has ended or its api_call() is done. */
#pragma once

#include "server/api/api_server.h"
#include "server/api/caller.h"
#include "server/api/router.h"
#include "server/auth/credentials.h"
#include "server/base/map.h"
#include "server/http/http.h"

struct api {
    const struct api_context *context;
    const struct api_route *const *tables;
    struct http_server *server;
    bool stopping;
    void (*closed)(void *gateway);
    struct map long_polls; /* Every struct long_poll, keyed by its own address. */
    struct map token_uses; /* Token id -> when its use was last recorded. */
    uint64_t responses[6]; /* Counts, indexed by the status's first digit. */
    size_t event_streams;
};

struct api_request {
    struct api *api;
    struct http_exchange *exchange; /* NULL for api_call(). */
    struct route_match match;
    struct caller caller;
    struct author author;
    int64_t began_at; /* On the steady clock. */

    struct http_body body;
    json_t *json;
    void *state;
    size_t state_size;
    struct deferred *deferred;
    api_handler on_client_left; /* Called if the client leaves. NULL unless the request is only waiting. */
    struct long_poll *long_poll;
    struct download *download;
    int status; /* 0 until it is answered. */

    /* For api_call(). */
    api_call_done call_done;
    void *call_context;
    struct buffer call_answer;
};

NEVER_NULL struct api_request *request_new(struct api *api);
void request_free(struct api_request *request);

/* Returns whether the request may go on to its handler, and otherwise answers it: the gateway is stopping,
 * there is no such route, the role is too low, or `target_error` is set because the target was unreadable. */
bool request_admit(struct api_request *request, const char *method, const struct error *target_error);

/* Parses the body and calls the route's handler. */
void request_run(struct api_request *request);

/* Sends the answer. Takes ownership of `data`, which came from malloc() or is NULL. */
void request_send(struct api_request *request, int status, const char *content_type, void *data, size_t size);

/* Counts and logs an answer. request_send() calls it; a handler that responds through http.h must do so. */
void request_answered(struct api_request *request, int status);

/* Names the file that a browser should save the answer as. */
void request_set_file_name(struct api_request *request, const char *file_name);

/* Ends the request's wait, if it has one, without calling `expired`. */
void long_poll_cancel(struct api_request *request);

/* Has every waiting request expire in the next turn of the loop. */
void long_poll_expire_all(struct api *api);

/* Passes the answer to the caller of api_call(), from a later turn of the loop. */
void call_finish(struct api_request *request);

/* JSON on one line, with a line end, as new text for the caller to free. For any thread. */
NEVER_NULL char *api_serialise(const json_t *json);
