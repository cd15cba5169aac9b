/* A blocking client of a running gateway's API, for commands with `calls_gateway`. Use it from one thread. */
#pragma once

#include "server/base/flags.h"

#include <jansson.h>

struct client;

/* --gateway, --token-file, --token, --data and --ca-file. */
extern const struct flag client_flags[];

/* `flags` is borrowed until client_close(). Nothing is sent yet. Closing NULL does nothing. */
struct client *client_open(const struct flags *flags, struct error *error);
void client_close(struct client *client);

/* `path` is below /api/v1; `body` is lent and may be NULL. Returns the answer as new JSON (null when it has
 * no body). Any status but 2xx fails, with the problem's detail as the message. */
json_t *client_call(struct client *client, const char *method, const char *path, const json_t *body,
                    struct error *error);

/* POSTs a file as the body; "-" is standard input. `progress` may be NULL; it is called at least once a
 * second until the answer comes. */
json_t *client_upload(struct client *client, const char *path, const char *file,
                      void (*progress)(void *context, int64_t sent, int64_t total), void *context,
                      struct error *error);

/* The problem document of the last call, borrowed until the next; NULL when it got none. */
const json_t *client_problem(const struct client *client);
