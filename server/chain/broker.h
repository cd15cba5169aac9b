/* One connection to NATS, for one thread. Every call blocks until it is answered or times out (line_watch.h).
 * A broken connection never reconnects by itself: the caller opens a new one, and so knows that no message
 * was missed in between. The caller owns the struct. */
#pragma once

#include "server/base/flags.h"
#include "server/chain/line_watch.h"

#include <jansson.h>
#include <nats/nats.h>

/* clang-format off */
#define BROKER_FLAGS \
    {"nats", "URL", .help = "The chain's NATS servers, as nats://[USER:PASSWORD@]HOST:PORT or tls://..., with commas between"}, \
    {"nats-creds", "FILE", .help = "A NATS credentials file"}, \
    {"nats-ca", "FILE", .help = "Certificates to trust for NATS; requires TLS"}, \
    {"nats-cert", "FILE", .help = "A client certificate for NATS"}, \
    {"nats-key", "FILE", .help = "That certificate's private key"}
/* clang-format on */

struct broker {
    natsConnection *connection;
    jsCtx *jetstream;
    struct line_watch *watch;
};

/* Checks the flags without using the network. */
bool broker_check_flags(const struct flags *flags, struct error *error);

/* A store's replies come under _INBOX.`store`, so that permissions can keep them private; head office passes
 * NULL. Waits end early once `stopping` is set, which may be NULL too. Call broker_close() even after a
 * failure. */
bool broker_open(struct broker *broker, const struct flags *flags, const char *store,
                 const atomic_bool *stopping, struct error *error);
void broker_close(struct broker *broker);

/* True for NATS_OK. Otherwise fails with "cannot `doing`: cause", as ERROR_FORBIDDEN if the server has
 * refused a permission, and else as ERROR_UNAVAILABLE. */
bool broker_check(const struct broker *broker, natsStatus status, const char *doing, struct error *error);

/* The same for a request about a stream. Fails with ERROR_NOT_FOUND if there is none. */
bool broker_check_stream(const struct broker *broker, const char *stream, natsStatus status, jsErrCode code,
                         struct error *error);

/* For a request that may be repeated: whether it has timed out while other data was arriving. On a slow line
 * its answer waits behind the messages that are on their way. */
bool broker_should_ask_again(const struct broker *broker, natsStatus status);

/* The most bytes that the server takes in one message, headers included. */
size_t broker_max_payload(const struct broker *broker);
/* Room to leave in that for the headers of a message of ours. */
#define BROKER_HEADER_ROOM 256

/* Waits until the stream has stored the message, and gives its number there if `sequence` is not NULL.
 * A second message with the same `id`, which may be NULL, is stored only once. One that is larger than
 * the server takes fails with ERROR_INVALID. `body` and `currency` may be NULL. */
bool broker_publish(const struct broker *broker, const char *subject, const json_t *body,
                    const char *currency, const char *id, uint64_t *sequence, struct error *error);

/* The number of the last message under a subject, which may hold wildcards; 0 for none. */
bool broker_last_sequence(const struct broker *broker, const char *stream, const char *subject,
                          uint64_t *sequence, struct error *error);

/* Visits the last message of each subject in the stream. Unlike a replay, this misses no subject whose
 * message is replaced meanwhile. A message lasts only for its call of `visit`. */
bool broker_visit_latest(const struct broker *broker, const char *stream,
                         void (*visit)(void *context, natsMsg *message), void *context, struct error *error);
