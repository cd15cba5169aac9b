/* The far end of the gateway's link, for an access point or a wired tag: framing, greeting and
 * heartbeats. The caller owns the struct, the port and the outbox. */
#pragma once

#include "proto/link/framing.h"
#include "proto/link/message.h"
#include "tagfw/hal/board.h"

/* The most that one message from a peer takes in the outbox. */
#define PEER_MESSAGE_BYTES 112u

struct peer_profile {
    enum link_peer_kind kind;
    uint64_t device_id;
    uint32_t firmware_version;
    uint16_t jobs;
    uint16_t blocks;
};

struct peer {
    const struct serial_port *port;
    struct peer_profile profile;
    bool configured;
    uint64_t received_at;
    uint64_t heartbeat_at;
    struct link_deframer deframer;
    uint8_t input[64];
    uint8_t input_at;
    uint8_t input_end;
    uint8_t *outbox; /* A ring. */
    size_t outbox_size;
    size_t outbox_start;
    size_t outbox_used;
};

void peer_start(struct peer *peer, const struct serial_port *port, const struct peer_profile *profile,
                uint8_t *outbox, size_t outbox_size);

/* The next message for the caller, valid until the next call; false when none has arrived.
 * LINK_HELLO, which silence also brings, and LINK_CONFIGURE both mean: drop every job. */
bool peer_receive(struct peer *peer, uint64_t now, struct link_message *message);

/* Each drops its message if the outbox has less room than PEER_MESSAGE_BYTES. */
void peer_send_done(struct peer *peer, uint32_t job, enum link_result result);
void peer_send_heard(struct peer *peer, uint16_t slot, int8_t rssi, const uint8_t *frame, size_t length);

size_t peer_room(const struct peer *peer);

/* Adds a greeting or a heartbeat when one is due, and hands the port what it will take. */
void peer_flush(struct peer *peer, uint64_t now, uint16_t slot);

/* Whether a Send or a Poll has values that a peer can act on. */
bool peer_job_is_valid(const struct link_message *message);
