/* Reads and writes the frames that access points and tags send; docs/air-protocol.md gives their bytes. A
 * reader returns false for a malformed frame, and its result points into the frame that it was given. A
 * writer returns the frame's length. The caller owns all memory. */
#pragma once

#include "proto/air/radio.h"

#include <stdbool.h>
#include <stddef.h>

#define AIR_VERSION 1u

enum air_frame_type {
    AIR_NO_FRAME, /* Too short, or of another version. */
    AIR_BEACON,
    AIR_JOIN,
    AIR_DATA,
    AIR_ACK,
    AIR_STATUS,
};

/* Every frame but a beacon starts with its type and a tag's 24-bit address. */
#define AIR_ADDRESS_BYTES 3u
#define AIR_HEADER_BYTES (1u + AIR_ADDRESS_BYTES)
#define AIR_ACK_BYTES (AIR_HEADER_BYTES + 2u)
#define AIR_DATA_HEADER_BYTES (AIR_HEADER_BYTES + 2u)
#define AIR_FRAGMENT_BYTES (AIR_MAX_FRAME_BYTES - AIR_DATA_HEADER_BYTES)
#define AIR_MAX_FRAGMENTS 4u
#define AIR_MAX_MESSAGE_BYTES (AIR_MAX_FRAGMENTS * AIR_FRAGMENT_BYTES) /* With its seal. */

#define AIR_MAX_UPLINK_BYTES 64u /* The longest join or status frame. */
/* As many status grants as fit between AIR_FIRST_GRANT_TICK and the contention at the end of a slot. */
#define AIR_MAX_GRANTS 36u
#define AIR_MAX_BACKOFF_LOG2 7u /* The beacon has three bits for it. */

enum air_frame_type air_frame_type(const uint8_t *frame, size_t length);
/* The frame must be of a known type other than AIR_BEACON. */
uint32_t air_frame_address(const uint8_t *frame);
void air_write_header(uint8_t *frame, enum air_frame_type type, uint32_t address);

/* Identifies one beacon: which access point sent it, and when. A join's MAC covers it, so a recorded join is
 * refused in any other slot. */
struct air_moment {
    uint16_t cell;  /* The access point. */
    uint16_t epoch; /* Changes when the gateway has lost its sessions, so that every tag joins again. */
    uint16_t slot;
};

/* Gives the tag at `address` the air from `tick` on, to receive a fragment or to send its status. */
struct air_grant {
    uint32_t address;
    uint8_t tick;
};

struct air_beacon {
    struct air_moment moment;
    uint8_t cycle_log2;      /* A cycle has 2^cycle_log2 slots. */
    bool open;               /* The access point is connected to its gateway. */
    uint8_t backoff_log2;    /* A tag contends in this slot with probability 2^-backoff_log2. */
    uint8_t contention_tick; /* Contention runs from here to AIR_LAST_TICK. */
    uint8_t data_grants;     /* This many grants, at the front, are for data; the rest ask for a status. */
    uint8_t grant_count;
    const uint8_t *grants; /* Set by the reader; see air_beacon_grant. */
};

size_t air_write_beacon(uint8_t frame[AIR_MAX_FRAME_BYTES], const struct air_beacon *beacon,
                        const struct air_grant *grants);
bool air_read_beacon(struct air_beacon *beacon, const uint8_t *frame, size_t length);
struct air_grant air_beacon_grant(const struct air_beacon *beacon, unsigned index);

/* One piece of a sealed message. Every piece but the last has AIR_FRAGMENT_BYTES. */
struct air_fragment {
    uint32_t address;
    uint8_t sequence; /* The sealed message's first byte. */
    uint8_t index;
    uint8_t count;
    const uint8_t *bytes;
    uint8_t length;
};

size_t air_write_data(uint8_t frame[AIR_MAX_FRAME_BYTES], const struct air_fragment *fragment);
bool air_read_data(struct air_fragment *fragment, const uint8_t *frame, size_t length);

struct air_ack {
    uint32_t address;
    uint8_t sequence;
    uint8_t received; /* Bit n: the tag holds fragment n. */
};

size_t air_write_ack(uint8_t frame[AIR_ACK_BYTES], const struct air_ack *ack);
bool air_read_ack(struct air_ack *ack, const uint8_t *frame, size_t length);
