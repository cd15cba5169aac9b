#include "tagfw/peer/peer.h"

#include "proto/air/frame.h"

#define MAX_PAYLOAD_BYTES (LINK_ENVELOPE_BYTES + AIR_MAX_UPLINK_BYTES)

_Static_assert(LINK_FRAME_BYTES(MAX_PAYLOAD_BYTES) <= PEER_MESSAGE_BYTES, "the longest message fits");

void peer_start(struct peer *peer, const struct serial_port *port, const struct peer_profile *profile,
                uint8_t *outbox, size_t outbox_size)
{
    *peer = (struct peer){.port = port, .outbox = outbox, .outbox_size = outbox_size};
    peer->profile = *profile;
}

size_t peer_room(const struct peer *peer)
{
    return peer->outbox_size - peer->outbox_used;
}

static void send(struct peer *peer, const struct link_message *message)
{
    if (peer_room(peer) < PEER_MESSAGE_BYTES)
        return;
    uint8_t payload[MAX_PAYLOAD_BYTES];
    uint8_t frame[PEER_MESSAGE_BYTES];
    size_t length = link_frame(frame, payload, link_write(payload, message));
    size_t at = (peer->outbox_start + peer->outbox_used) % peer->outbox_size;
    for (size_t i = 0; i < length; i++) {
        peer->outbox[at] = frame[i];
        if (++at == peer->outbox_size)
            at = 0;
    }
    peer->outbox_used += length;
}

void peer_send_done(struct peer *peer, uint32_t job, enum link_result result)
{
    send(peer, &(struct link_message){.kind = LINK_DONE, .done = {job, result}});
}

void peer_send_heard(struct peer *peer, uint16_t slot, int8_t rssi, const uint8_t *frame, size_t length)
{
    uint32_t attenuation = rssi < 0 ? (uint32_t)-rssi : 0;
    send(peer, &(struct link_message){
                   .kind = LINK_HEARD, .heard = {slot, attenuation}, .bytes = frame, .length = length});
}

static void send_hello(struct peer *peer)
{
    const struct peer_profile *profile = &peer->profile;
    uint8_t id[LINK_DEVICE_ID_BYTES];
    for (unsigned i = 0; i < sizeof id; i++)
        id[i] = (uint8_t)(profile->device_id >> (56 - 8 * i));
    send(peer, &(struct link_message){
                   .kind = LINK_HELLO,
                   .hello = {LINK_VERSION, profile->kind, profile->firmware_version, profile->jobs,
                             profile->blocks},
                   .bytes = id,
                   .length = sizeof id,
               });
}

void peer_flush(struct peer *peer, uint64_t now, uint16_t slot)
{
    if (now >= peer->heartbeat_at) {
        if (peer->configured)
            send(peer, &(struct link_message){.kind = LINK_HEARTBEAT, .heartbeat = {.slot = slot}});
        else if (peer->outbox_used == 0) /* Hellos must not pile up while nobody reads them. */
            send_hello(peer);
        peer->heartbeat_at = now + LINK_HEARTBEAT_MS * 1000u;
    }
    while (peer->outbox_used > 0) {
        size_t run = peer->outbox_size - peer->outbox_start;
        size_t written = peer->port->write(peer->port->context, peer->outbox + peer->outbox_start,
                                           run < peer->outbox_used ? run : peer->outbox_used);
        if (written == 0)
            return;
        peer->outbox_start = (peer->outbox_start + written) % peer->outbox_size;
        peer->outbox_used -= written;
    }
}

static bool read_message(struct peer *peer, struct link_message *message)
{
    for (;;) {
        if (peer->input_at == peer->input_end) {
            peer->input_at = 0;
            peer->input_end = (uint8_t)peer->port->read(peer->port->context, peer->input, sizeof peer->input);
            if (peer->input_end == 0)
                return false;
        }
        const uint8_t *bytes = peer->input + peer->input_at;
        size_t left = peer->input_end - peer->input_at;
        size_t length = link_deframe(&peer->deframer, &bytes, &left);
        peer->input_at = (uint8_t)(bytes - peer->input);
        if (length > 0 && link_read(message, peer->deframer.payload, length))
            return true;
    }
}

static bool is_usable_configuration(const struct link_message *message)
{
    return message->configure.cycle_log2 >= AIR_MIN_CYCLE_LOG2 &&
           message->configure.cycle_log2 <= AIR_MAX_CYCLE_LOG2 &&
           message->configure.channel <= AIR_MAX_CHANNEL;
}

/* Empties the outbox too, since its messages are about jobs that the gateway has forgotten. */
static void start_over(struct peer *peer, bool configured)
{
    peer->configured = configured;
    peer->heartbeat_at = 0;
    peer->outbox_used = 0;
}

bool peer_receive(struct peer *peer, uint64_t now, struct link_message *message)
{
    while (read_message(peer, message)) {
        peer->received_at = now;
        if (message->kind == LINK_HELLO || message->kind == LINK_CONFIGURE) {
            start_over(peer, message->kind == LINK_CONFIGURE && is_usable_configuration(message));
            message->kind = peer->configured ? LINK_CONFIGURE : LINK_HELLO;
            return true;
        }
        if (peer->configured)
            return true;
    }
    if (!peer->configured || now - peer->received_at < LINK_SILENCE_S * 1000000ull)
        return false;
    start_over(peer, false);
    message->kind = LINK_HELLO;
    return true;
}

bool peer_job_is_valid(const struct link_message *message)
{
    bool sized = message->kind == LINK_POLL ? message->length == 0
                                            : message->length > 0 && message->length <= AIR_MAX_MESSAGE_BYTES;
    return sized && message->job.address >> 8 * AIR_ADDRESS_BYTES == 0 &&
           message->job.priority < LINK_PRIORITIES;
}
