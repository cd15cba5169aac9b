/* The API as its owner sees it: made, opened to clients, called from inside the process, closed and freed.
 * All of it is for the loop's thread. Route handlers need api.h instead. */
#pragma once

#include "server/api/api.h"
#include "server/http/http.h"

struct api;

/* `tables` ends with NULL. Both arguments are borrowed until api_free(). */
NEVER_NULL struct api *api_new(const struct api_context *context, const struct api_route *const tables[]);

/* Starts serving HTTP. The API sets the options' `handlers` and `context` itself. */
bool api_listen(struct api *api, struct http_options options, struct error *error);

/* Borrowed. NULL before api_listen() and once closed. */
struct http_server *api_http_server(const struct api *api);

/* Refuses new requests, and calls `closed` with the context's `gateway` once all earlier ones are answered.
 */
void api_close(struct api *api, void (*closed)(void *gateway));

/* Only after the loop has nothing left to run. */
void api_free(struct api *api);

/* Sends a request through the same routes and checks as a client's, with the role of an administrator.
 * `path` is below /api/v1 and percent-encoded. `body` is copied; `author` must last until `done`, which is
 * called in a later turn of the loop and borrows the answer (NULL unless that is JSON). */
typedef void (*api_call_done)(void *context, int status, const json_t *answer);
void api_call(struct api *api, const struct author *author, const char *method, const char *path,
              const void *body, size_t body_size, api_call_done done, void *context);
