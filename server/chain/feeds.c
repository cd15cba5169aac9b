#include "server/chain/feeds.h"

#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/chain/subjects.h"
#include "server/crypto/crypto.h"

#include <string.h>

#define WAIT_MS 200                      /* Short, so that the thread soon notices a stop. */
#define CHECK_EVERY_MS 10000             /* After this much silence, ask whether the consumers still work. */
#define ACK_WAIT_NS (120 * 1000000000LL) /* Time to apply a full window before NATS sends it again. */

static const char *store_of(const struct feeds *feeds, const struct feed *feed)
{
    return feed == &feeds->feeds[FEED_OF_STORE] ? feeds->store : NULL;
}

bool feeds_open(struct feeds *feeds, const struct broker *broker, const char *store, struct error *error)
{
    *feeds = (struct feeds){.broker = broker, .store = store};
    jsStreamInfo *stream = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetStreamInfo(&stream, broker->jetstream, PRICES_STREAM, NULL, &code);
    if (code == JSStreamNotFoundErr)
        return FAIL(error, ERROR_NOT_FOUND,
                    "there is no stream " PRICES_STREAM " yet; `inkrail chain init` makes it");
    if (status != NATS_OK)
        return broker_check(broker, status, "find the stream", error);

    feeds->stream = xstrdup(stream->Config->Description ? stream->Config->Description : "");
    feeds->first_sequence = stream->State.FirstSeq;
    feeds->last_sequence = stream->State.LastSeq;
    feeds->last_stored_at = stream->State.LastTime / 1000000;
    for (struct feed *feed = feeds->feeds; feed < feeds->feeds + FEED_COUNT; feed++) {
        char *filter = subjects_make(store_of(feeds, feed), ">");
        feed->name = xasprintf("%s %s", feeds->stream, filter);
        feed->consumer = subjects_consumer(store, store_of(feeds, feed));
        free(filter);
    }
    jsStreamInfo_Destroy(stream);
    return true;
}

static bool make_consumer(struct feeds *feeds, struct feed *feed, bool headers_only, struct error *error)
{
    jsCtx *jetstream = feeds->broker->jetstream;
    jsErrCode code = 0;
    natsStatus status;
    do
        status = js_DeleteConsumer(jetstream, PRICES_STREAM, feed->consumer, NULL, &code);
    while (broker_should_ask_again(feeds->broker, status));
    if (status != NATS_OK && code != JSConsumerNotFoundErr)
        return broker_check(feeds->broker, status, "replace the consumer", error);

    char *filter = subjects_make(store_of(feeds, feed), ">");
    jsConsumerConfig config;
    jsConsumerConfig_Init(&config);
    config.Name = config.Durable = feed->consumer;
    config.FilterSubject = filter;
    config.DeliverSubject = feeds->inbox;
    config.DeliverPolicy = js_DeliverByStartSequence;
    config.OptStartSeq = feed->position + 1;
    config.AckPolicy = js_AckExplicit;
    config.AckWait = ACK_WAIT_NS;
    config.MaxAckPending = FEED_WINDOW;
    config.HeadersOnly = headers_only;
    do
        status = js_AddConsumer(NULL, jetstream, PRICES_STREAM, &config, NULL, NULL);
    while (broker_should_ask_again(feeds->broker, status));
    free(filter);
    feed->received = feed->position;
    return broker_check(feeds->broker, status, "make the consumer", error);
}

static void unsubscribe(struct feeds *feeds)
{
    for (struct feed *feed = feeds->feeds; feed < feeds->feeds + FEED_COUNT; feed++) {
        while (feed->queued > 0)
            natsMsg_Destroy(feed->queue[--feed->queued]);
        feed->deliveries = 0;
    }
    natsSubscription_Destroy(feeds->subscription);
    free(feeds->inbox);
    feeds->subscription = NULL;
    feeds->inbox = NULL;
}

/* To a new inbox, so that nothing from an earlier consumer arrives. */
static bool subscribe(struct feeds *feeds, struct error *error)
{
    unsubscribe(feeds);
    uint8_t random[12];
    char digits[2 * sizeof random + 1];
    crypto_random(random, sizeof random);
    feeds->inbox = xasprintf("_INBOX.%s.%s", feeds->store, hex_encode(digits, random, sizeof random));
    feeds->checked_at = clock_steady();
    natsStatus status =
        natsConnection_SubscribeSync(&feeds->subscription, feeds->broker->connection, feeds->inbox);
    return broker_check(feeds->broker, status, "subscribe", error);
}

bool feeds_attach(struct feeds *feeds, struct error *error)
{
    return subscribe(feeds, error) && make_consumer(feeds, &feeds->feeds[0], false, error) &&
           make_consumer(feeds, &feeds->feeds[1], false, error);
}

static void acknowledge(const struct feeds *feeds, natsMsg *message)
{
    natsConnection_PublishString(feeds->broker->connection, natsMsg_GetReply(message), "+ACK");
    natsMsg_Destroy(message);
}

/* Queues or drops one message. Deliveries are numbered, so a lost one is noticed before any later one is
 * applied. */
static bool handle_delivery(struct feeds *feeds, natsMsg *message, const jsMsgMetaData *metadata,
                            struct error *error)
{
    struct feed *feed = feeds->feeds;
    while (feed < feeds->feeds + FEED_COUNT && strcmp(feed->consumer, metadata->Consumer) != 0)
        feed++;
    if (feed == feeds->feeds + FEED_COUNT ||
        !subjects_topic(natsMsg_GetSubject(message), store_of(feeds, feed))) {
        natsMsg_Destroy(message);
        return true;
    }
    uint64_t sequence = metadata->Sequence.Stream;
    if (metadata->Sequence.Consumer != ++feed->deliveries ||
        (sequence > feed->received && feed->queued == FEED_WINDOW)) {
        natsMsg_Destroy(message);
        return FAIL(error, ERROR_UNAVAILABLE, "a delivery was lost on the way");
    }
    if (sequence <= feed->position) {
        acknowledge(feeds, message);
    } else if (sequence <= feed->received) {
        natsMsg_Destroy(message);
    } else {
        feed->queue[feed->queued] = message;
        feed->timestamps[feed->queued] = metadata->Timestamp / 1000000;
        feed->sequences[feed->queued++] = feed->received = sequence;
    }
    return true;
}

/* Queues all that has arrived, waiting up to `wait_ms` for the first. */
static bool receive(struct feeds *feeds, int64_t wait_ms, struct error *error)
{
    for (;; wait_ms = 0) {
        natsMsg *message = NULL;
        jsMsgMetaData *metadata = NULL;
        natsStatus status = natsSubscription_NextMsg(&message, feeds->subscription, wait_ms);
        if (status != NATS_OK)
            return status == NATS_TIMEOUT || broker_check(feeds->broker, status, "receive", error);
        if (natsMsg_GetMetaData(&metadata, message) != NATS_OK) {
            natsMsg_Destroy(message);
            continue;
        }
        bool handled = handle_delivery(feeds, message, metadata, error);
        jsMsgMetaData_Destroy(metadata);
        if (!handled)
            return false;
    }
}

/* Asks the broker whether anything is still to come for a feed whose queue is empty, and waits for it. */
static bool await_pending(struct feeds *feeds, struct feed *feed, struct error *error)
{
    jsConsumerInfo *consumer = NULL;
    natsStatus status;
    do
        status = js_GetConsumerInfo(&consumer, feeds->broker->jetstream, PRICES_STREAM, feed->consumer, NULL,
                                    NULL);
    while (broker_should_ask_again(feeds->broker, status));
    if (status != NATS_OK)
        return broker_check(feeds->broker, status, "ask after the consumer", error);
    uint64_t due = consumer->Delivered.Consumer + (consumer->NumPending > 0);
    bool has_gone_back = consumer->Delivered.Consumer < feed->deliveries;
    jsConsumerInfo_Destroy(consumer);
    if (has_gone_back) /* The stream may have too, as when it is restored on a running server. */
        return FAIL(error, ERROR_UNAVAILABLE, "the consumer has forgotten what it delivered");

    /* Wait a minute: a message can be a megabyte, and the line very slow. */
    for (int64_t until = clock_steady() + 6 * CHECK_EVERY_MS; feed->deliveries < due && feed->queued == 0;) {
        if (!receive(feeds, WAIT_MS, error))
            return false;
        if (clock_steady() > until)
            return FAIL(error, ERROR_UNAVAILABLE, "a delivery has not come");
    }
    return true;
}

bool feeds_look_up(struct feeds *feeds, struct feed *feed, uint64_t sequence, int64_t *stored_at,
                   struct error *error)
{
    feed->position = sequence - 1;
    if (!subscribe(feeds, error) || !make_consumer(feeds, feed, true, error) ||
        !await_pending(feeds, feed, error))
        return false;
    *stored_at = feed->queued > 0 && feed->sequences[0] == sequence ? feed->timestamps[0] : 0;
    return true;
}

static struct feed *earliest(struct feeds *feeds)
{
    struct feed *chain = &feeds->feeds[FEED_OF_CHAIN];
    struct feed *store = &feeds->feeds[FEED_OF_STORE];
    if (chain->queued && (!store->queued || chain->sequences[0] < store->sequences[0]))
        return chain;
    return store->queued ? store : NULL;
}

bool feeds_next(struct feeds *feeds, struct feed_message *message, struct error *error)
{
    message->feed = NULL;
    if (!receive(feeds, earliest(feeds) ? 0 : WAIT_MS, error))
        return false;
    struct feed *feed = earliest(feeds);
    if (!feed) {
        /* Silence may also be a dead line, or a consumer that is gone. */
        if (clock_steady() - feeds->checked_at < CHECK_EVERY_MS)
            return true;
        feeds->checked_at = clock_steady();
        return await_pending(feeds, &feeds->feeds[0], error) && await_pending(feeds, &feeds->feeds[1], error);
    }

    /* Make sure that the other feed has no earlier message on its way. A store's price must not be applied
     * before the chain's message that creates its product. */
    struct feed *other = &feeds->feeds[feed == feeds->feeds];
    if (other->queued == 0 && other->complete_to < feed->sequences[0]) {
        uint64_t seen = feed->received;
        if (!await_pending(feeds, other, error))
            return false;
        if (other->queued == 0)
            other->complete_to = seen;
        feed = earliest(feeds);
    }

    natsMsg *first = feed->queue[0];
    *message = (struct feed_message){
        .feed = feed,
        .for_whole_chain = !store_of(feeds, feed),
        .sequence = feed->sequences[0],
        .stored_at = feed->timestamps[0],
        .subject = natsMsg_GetSubject(first),
        .topic = subjects_topic(natsMsg_GetSubject(first), store_of(feeds, feed)),
        .body = natsMsg_GetData(first) ? natsMsg_GetData(first) : "",
        .size = (size_t)natsMsg_GetDataLength(first),
    };
    natsMsgHeader_Get(first, CURRENCY_HEADER, &message->currency);
    return true;
}

void feeds_acknowledge(struct feeds *feeds, const struct feed_message *message)
{
    struct feed *feed = message->feed;
    feed->position = message->sequence;
    acknowledge(feeds, feed->queue[0]);
    feed->queued--;
    for (size_t i = 0; i < feed->queued; i++) {
        feed->queue[i] = feed->queue[i + 1];
        feed->sequences[i] = feed->sequences[i + 1];
        feed->timestamps[i] = feed->timestamps[i + 1];
    }
}

void feeds_close(struct feeds *feeds)
{
    unsubscribe(feeds);
    for (struct feed *feed = feeds->feeds; feed < feeds->feeds + FEED_COUNT; feed++) {
        free(feed->name);
        free(feed->consumer);
    }
    free(feeds->stream);
    *feeds = (struct feeds){0};
}
