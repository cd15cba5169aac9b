/* The insides of the API's plumbing. Handlers need only api.h, unless they deal in HTTP itself. */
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
    struct map long_polls; /* Of the requests in api_long_poll(). */
    struct map token_uses; /* Token id -> when its use was last recorded. */
    uint64_t responses[6]; /* By the status's first digit. */
    size_t event_streams;
};

struct api_request {
    struct api *api;
    struct http_exchange *exchange; /* NULL for api_call(). */
    struct route_match match;
    struct caller caller;
    struct author author;
    int64_t began;

    struct http_body body;
    json_t *json;
    void *state;
    size_t state_size;
    struct deferred *deferred;
    api_handler abandon; /* Set while it only waits: stops waiting, since the client has left. */
    struct long_poll *long_poll;
    struct download *download;

    /* For api_call(). */
    api_call_done call_done;
    void *call_context;
    struct buffer call_answer;
    int status;
};

NEVER_NULL struct api_request *request_new(struct api *api);
void request_free(struct api_request *request);

/* Refuses a request that has no route or too low a role; `target_error` is why its target was unreadable.
 * Returns whether it may go on. */
bool request_admit(struct api_request *request, const char *method, const struct error *target_error);

/* Parses the body and calls the route's handler. */
void request_run(struct api_request *request);

/* Every answer ends in one of these: the first sends it, the second only records that it is on its way. */
void request_send(struct api_request *request, int status, const char *content_type, void *data, size_t size);
void request_answered(struct api_request *request, int status);

/* Names the file that a browser should save the answer as. */
void request_set_file_name(struct api_request *request, const char *file_name);

void long_poll_cancel(struct api_request *request);
void long_poll_expire_all(struct api *api);

/* Passes the answer to the caller of api_call(), from a later turn of the loop. */
void call_finish(struct api_request *request);

/* New text for the caller to free. */
NEVER_NULL char *api_serialise(const json_t *json);
