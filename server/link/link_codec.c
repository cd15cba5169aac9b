#include "server/link/link_codec.h"

#include "proto/link/framing.h"

#include <endian.h>
#include <link.pb-c.h>
#include <string.h>

static bool read_hello(struct peer_hello *hello, const Inkrail__Link__Hello *body)
{
    uint64_t id;
    *hello = (struct peer_hello){.version = body->version};
    if (body->kind == INKRAIL__LINK__HELLO__KIND__GATEWAY)
        return false;
    if (body->version != LINK_VERSION)
        return true;
    hello->is_wired_tag = body->kind == INKRAIL__LINK__HELLO__KIND__WIRED_TAG;
    if ((!hello->is_wired_tag && body->kind != INKRAIL__LINK__HELLO__KIND__ACCESS_POINT) ||
        body->device_id.len != sizeof id)
        return false;
    memcpy(&id, body->device_id.data, sizeof id);
    hello->id = be64toh(id);
    hello->firmware = body->firmware;
    hello->jobs = body->jobs;
    hello->blocks = body->blocks;
    return true;
}

static bool read_heard(struct peer_heard *heard, const Inkrail__Link__Heard *body)
{
    if (body->frame.len == 0 || body->frame.len > sizeof heard->frame)
        return false;
    heard->slot = (uint16_t)body->slot;
    heard->length = (uint8_t)body->frame.len;
    memcpy(heard->frame, body->frame.data, body->frame.len);
    return true;
}

static bool read_body(struct peer_message *message, const Inkrail__Link__Envelope *envelope)
{
    switch (envelope->body_case) {
    case INKRAIL__LINK__ENVELOPE__BODY_HELLO:
        message->kind = PEER_HELLO;
        return read_hello(&message->hello, envelope->hello);
    case INKRAIL__LINK__ENVELOPE__BODY_HEARTBEAT:
        message->kind = PEER_HEARTBEAT;
        message->heartbeat.slot = (uint16_t)envelope->heartbeat->slot;
        return true;
    case INKRAIL__LINK__ENVELOPE__BODY_DONE:
        message->kind = PEER_DONE;
        message->done.job = envelope->done->job;
        message->done.delivered = envelope->done->result == INKRAIL__LINK__DONE__RESULT__DELIVERED;
        return true;
    case INKRAIL__LINK__ENVELOPE__BODY_HEARD:
        message->kind = PEER_HEARD;
        return read_heard(&message->heard, envelope->heard);
    default:
        return false;
    }
}

bool link_codec_read(struct peer_message *message, const uint8_t *payload, size_t size)
{
    Inkrail__Link__Envelope *envelope = inkrail__link__envelope__unpack(NULL, size, payload);
    if (!envelope)
        return false;
    bool good = read_body(message, envelope);
    inkrail__link__envelope__free_unpacked(envelope, NULL);
    return good;
}

static void add_frame(struct buffer *out, const Inkrail__Link__Envelope *envelope)
{
    uint8_t payload[LINK_MAX_PAYLOAD_BYTES];
    uint8_t frame[LINK_FRAME_BYTES(LINK_MAX_PAYLOAD_BYTES)];
    buffer_add(out, frame, link_frame(frame, payload, inkrail__link__envelope__pack(envelope, payload)));
}

#define ADD(out, NAME, member, body)                                                                         \
    do {                                                                                                     \
        Inkrail__Link__Envelope envelope = INKRAIL__LINK__ENVELOPE__INIT;                                    \
        envelope.body_case = INKRAIL__LINK__ENVELOPE__BODY_##NAME;                                           \
        envelope.member = body;                                                                              \
        add_frame(out, &envelope);                                                                           \
    } while (0)

void link_codec_add_hello(struct buffer *out)
{
    Inkrail__Link__Hello body = INKRAIL__LINK__HELLO__INIT;
    body.version = LINK_VERSION;
    body.kind = INKRAIL__LINK__HELLO__KIND__GATEWAY;
    ADD(out, HELLO, hello, &body);
}

void link_codec_add_configure(struct buffer *out, const struct link_cell *cell)
{
    Inkrail__Link__Configure body = INKRAIL__LINK__CONFIGURE__INIT;
    body.cell = cell->cell;
    body.epoch = cell->epoch;
    body.channel = cell->channel;
    body.cycle_log2 = cell->cycle_log2;
    ADD(out, CONFIGURE, configure, &body);
}

void link_codec_add_heartbeat(struct buffer *out, uint32_t expected_joins)
{
    Inkrail__Link__Heartbeat body = INKRAIL__LINK__HEARTBEAT__INIT;
    body.has_expected_joins = true;
    body.expected_joins = expected_joins;
    ADD(out, HEARTBEAT, heartbeat, &body);
}

static void add_send(struct buffer *out, const struct link_job *job)
{
    Inkrail__Link__Send body = INKRAIL__LINK__SEND__INIT;
    body.job = job->id;
    body.address = job->address;
    body.priority = job->priority;
    body.tries = job->tries;
    body.has_awake = body.awake = job->awake;
    body.message = (ProtobufCBinaryData){job->message_size, (uint8_t *)job->message};
    ADD(out, SEND, send, &body);
}

static void add_poll(struct buffer *out, const struct link_job *job)
{
    Inkrail__Link__Poll body = INKRAIL__LINK__POLL__INIT;
    body.job = job->id;
    body.address = job->address;
    body.priority = job->priority;
    body.tries = job->tries;
    body.has_awake = body.awake = job->awake;
    ADD(out, POLL, poll, &body);
}

void link_codec_add_job(struct buffer *out, const struct link_job *job)
{
    if (job->message)
        add_send(out, job);
    else
        add_poll(out, job);
}

void link_codec_add_cancel(struct buffer *out, uint32_t address)
{
    Inkrail__Link__Cancel body = INKRAIL__LINK__CANCEL__INIT;
    body.address = address;
    ADD(out, CANCEL, cancel, &body);
}
