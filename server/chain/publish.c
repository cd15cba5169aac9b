#include "server/chain/publish.h"

#include "server/chain/subjects.h"

static bool read_step(const struct broker *broker, void *published, struct error *error)
{
    return published_read(published, broker, error);
}

bool publisher_read(struct publisher *publisher, struct error *error)
{
    return head_office_run(publisher->office, read_step, &publisher->published, error);
}

/* Asks for the stream too, so that a missing one is reported as such. */
static bool limit_step(const struct broker *broker, void *context, struct error *error)
{
    size_t *limit = context;
    size_t payload = broker_max_payload(broker);
    *limit = payload > BROKER_HEADER_ROOM ? payload - BROKER_HEADER_ROOM : 0;
    return stream_read_extent(broker, &(struct stream_extent){0}, error);
}

bool publisher_body_limit(struct publisher *publisher, size_t *limit, struct error *error)
{
    return head_office_run(publisher->office, limit_step, limit, error);
}

struct outgoing {
    struct publisher *publisher;
    char *subject;
    const json_t *body;
    char id[RANDOM_ID_SIZE]; /* The same in every try. */
};

static bool send_step(const struct broker *broker, void *context, struct error *error)
{
    struct outgoing *message = context;
    return broker_publish(broker, message->subject, message->body, message->publisher->currency, message->id,
                          &message->publisher->sequence, error);
}

bool publisher_send(struct publisher *publisher, const char *topic, const json_t *body, struct error *error)
{
    struct outgoing message = {publisher, subjects_make(publisher->published.store, topic), .body = body};
    head_office_random_id(message.id);
    bool sent = publisher->dry_run || head_office_run(publisher->office, send_step, &message, error);
    free(message.subject);
    return sent;
}

void publisher_finish(struct publisher *publisher)
{
    struct error error;
    if (publisher->sequence != 0 && publisher->office->broker.jetstream)
        published_read(&publisher->published, &publisher->office->broker, &error);
}
