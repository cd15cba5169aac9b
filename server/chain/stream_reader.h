/* Reads the price stream for head office, in the order that one store gets it. Every call blocks. */
#pragma once

#include "server/chain/broker.h"
#include "server/crypto/crypto.h"

struct stream_extent {
    uint8_t identity[SHA256_SIZE]; /* Differs for a stream that `init` has made anew. */
    uint64_t last;                 /* The number of its last message. */
    uint64_t removed;              /* How many of those up to that it no longer holds. */
};

bool stream_read_extent(const struct broker *broker, struct stream_extent *extent, struct error *error);

/* Sets the timestamp to 0 if the stream has no such message. */
bool stream_read_timestamp(const struct broker *broker, uint64_t sequence, int64_t *stored_at_ns,
                           struct error *error);

/* Owns its texts. */
struct stream_message {
    uint64_t sequence;
    int64_t stored_at_ns;
    bool for_whole_chain;
    char *topic;
    char *currency; /* NULL if it names none. */
    char *body;
    size_t size;
};

void stream_message_free(struct stream_message *message);

/* Takes over the message's texts. False stops the replay, which then fails. */
typedef bool (*stream_visitor)(void *context, const struct stream_message *message, struct error *error);

/* Visits the messages numbered `first` to `last` that are for the whole chain or for `store`, which may be
 * NULL. */
bool stream_replay(const struct broker *broker, const char *store, uint64_t first, uint64_t last,
                   stream_visitor visit, void *context, struct error *error);
