/* The device's end of the link to the gateway, shared by the access point and the wired tag: framing, Hello
 * and heartbeats. Messages wait in an outbox until peer_flush can write them. The caller owns the struct, the
 * port and the outbox, and keeps all three in place. */
#pragma once

#include "proto/link/framing.h"
#include "proto/link/message.h"
#include "tagfw/hal/board.h"

/* The most that one message from a peer takes in the outbox. */
#define PEER_MESSAGE_BYTES 112u

/* What the peer says of itself in its Hello. */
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
    bool configured;       /* The gateway has sent a Configure, and has not been silent since. */
    uint64_t received_at;  /* When the last message came. */
    uint64_t heartbeat_at; /* When the next Hello or heartbeat is due. */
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

/* Gets the next message, valid until the next call; false when none has arrived. After LINK_HELLO or
 * LINK_CONFIGURE the caller must drop every job. A gateway that has been silent for LINK_SILENCE_S is
 * reported as a LINK_HELLO too. */
bool peer_receive(struct peer *peer, uint64_t now, struct link_message *message);

/* Each drops its message if the outbox has less room than PEER_MESSAGE_BYTES. */
void peer_send_done(struct peer *peer, uint32_t job, enum link_result result);
void peer_send_heard(struct peer *peer, uint16_t slot, int8_t rssi, const uint8_t *frame, size_t length);

/* The outbox's free bytes. */
size_t peer_room(const struct peer *peer);

/* Adds a Hello or a heartbeat when one is due, and writes as much of the outbox as the port accepts. */
void peer_flush(struct peer *peer, uint64_t now, uint16_t slot);

/* Whether a Send or a Poll has values that a peer can act on. */
bool peer_job_is_valid(const struct link_message *message);
