/* The messages of proto/link.proto as plain structs, to and from frames. The caller owns all memory. */
#pragma once

#include "proto/air/frame.h"
#include "proto/link/message.h"
#include "server/base/buffer.h"

enum peer_message_kind {
    PEER_HELLO,
    PEER_HEARTBEAT,
    PEER_DONE,
    PEER_HEARD,
};

/* What a peer tells the gateway. */
struct peer_message {
    enum peer_message_kind kind;
    union {
        struct peer_hello {
            uint32_t version;
            bool is_wired_tag;
            uint64_t id;
            uint32_t firmware;
            uint32_t jobs;
            uint32_t blocks;
        } hello;
        struct {
            uint16_t slot;
        } heartbeat;
        struct {
            uint32_t job;
            bool delivered;
        } done;
        struct peer_heard {
            uint16_t slot;
            uint8_t length;
            uint8_t frame[AIR_MAX_UPLINK_BYTES];
        } heard;
    };
};

/* Takes a frame's payload. False for one that is malformed, or that no peer should send. */
bool link_codec_read(struct peer_message *message, const uint8_t *payload, size_t size);

/* A Send, or a Poll if `message` is NULL. proto/link.proto says what the fields mean. */
struct link_job {
    uint32_t id;
    uint32_t address;
    uint8_t priority;
    uint8_t tries;
    bool awake;
    const uint8_t *message;
    size_t message_size;
};

/* An access point's radio settings, for Configure. */
struct link_cell {
    uint16_t cell;
    uint16_t epoch;
    uint8_t channel;
    uint8_t cycle_log2;
};

/* Each appends one whole frame. */
void link_codec_add_hello(struct buffer *out);
void link_codec_add_configure(struct buffer *out, const struct link_cell *cell);
void link_codec_add_heartbeat(struct buffer *out, uint32_t expected_joins);
void link_codec_add_job(struct buffer *out, const struct link_job *job);
void link_codec_add_cancel(struct buffer *out, uint32_t address);
