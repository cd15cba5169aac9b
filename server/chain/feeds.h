/* Receives the messages of the chain's stream that are meant for one store, in the stream's order.
 *
 * A feed is one NATS consumer with a queue of its messages. NATS 2.9 allows a consumer only one subject
 * filter, so there are two feeds, merged here: the whole chain's subjects and the store's own.
 *
 * For one thread; every call may block. After any failure, call feeds_close() and start again. */
#pragma once

#include "server/chain/broker.h"

enum {
    FEED_OF_CHAIN,
    FEED_OF_STORE,
    FEED_COUNT,
    FEED_WINDOW = 16, /* Messages that may be on their way unacknowledged. */
};

struct feed {
    char *name;        /* Identifies the stream and the subjects; the position is stored under it. */
    uint64_t position; /* The last message applied. */
    /* Private. */
    char *consumer;
    uint64_t deliveries;  /* How many the consumer has delivered, repeats included. */
    uint64_t received;    /* The last message queued. */
    uint64_t complete_to; /* No message before this one is still to come. */
    natsMsg *queue[FEED_WINDOW];
    uint64_t sequences[FEED_WINDOW];
    int64_t timestamps[FEED_WINDOW];
    size_t queued;
};

struct feeds {
    const struct broker *broker;
    const char *store;
    char *stream; /* Its description, whose random id tells it from an older stream of the same name. */
    /* The stream's extent at feeds_open(), and its last message's timestamp. */
    uint64_t first_sequence;
    uint64_t last_sequence;
    int64_t last_stored_at;
    struct feed feeds[FEED_COUNT];
    /* Private. */
    char *inbox;
    natsSubscription *subscription;
    int64_t checked_at;
};

/* Its texts last until feeds_acknowledge() or feeds_close(). */
struct feed_message {
    struct feed *feed;
    bool for_whole_chain;
    uint64_t sequence;
    int64_t stored_at;    /* Its timestamp in the stream. */
    const char *currency; /* Its CURRENCY_HEADER, or NULL. */
    const char *subject;
    const char *topic;
    const char *body;
    size_t size;
};

/* Finds the stream and names the feeds. The caller then sets their positions, and attaches. */
bool feeds_open(struct feeds *feeds, const struct broker *broker, const char *store, struct error *error);

/* Before feeds_attach(): gives the timestamp of the feed's message with this number, or 0 if it has none. A
 * store may not ask the stream for one message, so this uses the feed's consumer. */
bool feeds_look_up(struct feeds *feeds, struct feed *feed, uint64_t sequence, int64_t *stored_at,
                   struct error *error);

/* Recreates the durable consumers, to start just after the positions. The database decides what has been
 * applied, not NATS, since it may have been restored from a backup. */
bool feeds_attach(struct feeds *feeds, struct error *error);

/* Waits a moment for the next message; `message->feed` is NULL when there is none. */
bool feeds_next(struct feeds *feeds, struct feed_message *message, struct error *error);
void feeds_acknowledge(struct feeds *feeds, const struct feed_message *message);

void feeds_close(struct feeds *feeds);
