#include "server/chain/stream_reader.h"

#include "server/chain/subjects.h"

#include <string.h>

#define DELIVERY_MS 5000 /* For each message, once the one before it has come. */

bool stream_read_extent(const struct broker *broker, struct stream_extent *extent, struct error *error)
{
    jsStreamInfo *stream = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetStreamInfo(&stream, broker->jetstream, PRICES_STREAM, NULL, &code);
    if (status == NATS_OK) {
        const char *description = stream->Config->Description ? stream->Config->Description : "";
        crypto_sha256(description, strlen(description), extent->identity);
        extent->last = stream->State.LastSeq;
        extent->removed = stream->State.LastSeq - stream->State.Msgs;
    }
    jsStreamInfo_Destroy(stream);
    return broker_check_stream(broker, PRICES_STREAM, status, code, error);
}

bool stream_read_timestamp(const struct broker *broker, uint64_t sequence, int64_t *stored_at_ns,
                           struct error *error)
{
    natsMsg *message = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetMsg(&message, broker->jetstream, PRICES_STREAM, sequence, NULL, &code);
    *stored_at_ns = status == NATS_OK ? natsMsg_GetTime(message) : 0;
    natsMsg_Destroy(message);
    return code == JSNoMessageFoundErr || broker_check_stream(broker, PRICES_STREAM, status, code, error);
}

void stream_message_free(struct stream_message *message)
{
    free(message->topic);
    free(message->currency);
    free(message->body);
    *message = (struct stream_message){0};
}

/* The chain's subjects, or one store's. NATS 2.9 allows a consumer only one filter. */
struct source {
    const char *store;
    uint64_t last; /* Of its own messages. */
    natsSubscription *subscription;
    struct stream_message next; /* Its number is 0 once there is no more. */
};

static bool take_next(const struct broker *broker, struct source *source, struct error *error)
{
    natsMsg *message = NULL;
    jsMsgMetaData *metadata = NULL;
    natsStatus status = natsSubscription_NextMsg(&message, source->subscription, DELIVERY_MS);
    if (status == NATS_OK)
        status = natsMsg_GetMetaData(&metadata, message);
    if (status == NATS_OK) {
        const char *topic = subjects_topic(natsMsg_GetSubject(message), source->store);
        const char *currency = NULL;
        size_t size = (size_t)natsMsg_GetDataLength(message);
        natsMsgHeader_Get(message, CURRENCY_HEADER, &currency);
        source->next = (struct stream_message){
            .sequence = metadata->Sequence.Stream,
            .stored_at_ns = metadata->Timestamp,
            .for_whole_chain = !source->store,
            .topic = xstrdup(topic ? topic : ""),
            .currency = currency ? xstrdup(currency) : NULL,
            .body = xmemdup(size ? natsMsg_GetData(message) : "", size),
            .size = size,
        };
    }
    jsMsgMetaData_Destroy(metadata);
    natsMsg_Destroy(message);
    return broker_check(broker, status, "read the stream", error);
}

static bool open_source(const struct broker *broker, struct source *source, uint64_t first,
                        struct error *error)
{
    jsSubOptions options;
    jsSubOptions_Init(&options);
    options.Stream = PRICES_STREAM;
    options.Ordered = true;
    options.Config.DeliverPolicy = js_DeliverByStartSequence;
    options.Config.OptStartSeq = first;
    char *subject = subjects_make(source->store, ">");
    bool opened = broker_last_sequence(broker, PRICES_STREAM, subject, &source->last, error);
    if (opened && source->last >= first) {
        natsStatus status =
            js_SubscribeSync(&source->subscription, broker->jetstream, subject, NULL, &options, NULL);
        /* The server's flow control bounds what waits here, and a limit would only drop messages. */
        if (status == NATS_OK)
            status = natsSubscription_SetPendingLimits(source->subscription, -1, -1);
        opened = broker_check(broker, status, "read the stream", error) && take_next(broker, source, error);
    }
    free(subject);
    return opened;
}

static struct source *earlier(struct source *a, struct source *b)
{
    return b->next.sequence == 0 || (a->next.sequence != 0 && a->next.sequence < b->next.sequence) ? a : b;
}

bool stream_replay(const struct broker *broker, const char *store, uint64_t first, uint64_t last,
                   stream_visitor visit, void *context, struct error *error)
{
    struct source chain = {0};
    struct source own = {.store = store};
    bool good = first > last || (open_source(broker, &chain, first, error) &&
                                 (!store || open_source(broker, &own, first, error)));
    while (good) {
        struct source *source = earlier(&chain, &own);
        struct stream_message message = source->next;
        if (message.sequence == 0 || message.sequence > last)
            break;
        source->next = (struct stream_message){0};
        good = visit(context, &message, error) &&
               (message.sequence >= source->last || take_next(broker, source, error));
    }
    stream_message_free(&chain.next);
    stream_message_free(&own.next);
    natsSubscription_Destroy(chain.subscription);
    natsSubscription_Destroy(own.subscription);
    return good;
}
