/* The link's limits, and the firmware's reader and writer for proto/link.proto, which says what the fields
 * mean. The gateway uses protobuf-c instead, and a test checks that the two agree. The caller owns all
 * memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LINK_VERSION 1u
#define LINK_KEY_BYTES 32u      /* An access point's pre-shared key for TLS. */
#define LINK_BLOCK_BYTES 64u    /* The unit in which a peer's room for messages is counted. */
#define LINK_PRIORITIES 4u      /* 0 is the most urgent. */
#define LINK_JOB_LIFETIME_S 60u /* A peer ends every job within this time. */
#define LINK_HEARTBEAT_MS 500u  /* How often each end sends a heartbeat. */
#define LINK_SILENCE_S 10u      /* After this long without a message, either end treats the link as dead. */
#define LINK_DEVICE_ID_BYTES 8u

/* The field numbers of Envelope. The next two enums mirror Hello.Kind and Done.Result. */
enum link_kind {
    LINK_HELLO = 1,
    LINK_CONFIGURE,
    LINK_HEARTBEAT,
    LINK_SEND,
    LINK_POLL,
    LINK_CANCEL,
    LINK_DONE,
    LINK_HEARD,
};

enum link_peer_kind {
    LINK_GATEWAY,
    LINK_ACCESS_POINT,
    LINK_WIRED_TAG,
};

enum link_result {
    LINK_DELIVERED,
    LINK_UNANSWERED,
    LINK_REFUSED,
    LINK_CANCELLED,
};

#define LINK_NUMBER_FIELDS 5u

/* Any of the messages. numbers[n - 1] is field n, and the other members of the union give the fields
 * names. */
struct link_message {
    enum link_kind kind;
    union {
        uint32_t numbers[LINK_NUMBER_FIELDS];
        struct {
            uint32_t version, kind, firmware, jobs, blocks;
        } hello;
        struct {
            uint32_t cell, epoch, channel, cycle_log2;
        } configure;
        struct {
            uint32_t slot, expected_joins;
        } heartbeat;
        struct {
            uint32_t job, address, priority, tries, awake;
        } job; /* Send and Poll. */
        struct {
            uint32_t address;
        } cancel;
        struct {
            uint32_t job, result;
        } done;
        struct {
            uint32_t slot, attenuation;
        } heard;
    };
    const uint8_t *bytes; /* Field 15. */
    size_t length;
};

/* The most that an encoded message adds to its field 15: five numbers of 6 bytes, and two lengths of 3. */
#define LINK_ENVELOPE_BYTES 36u

/* The blocks of credit that a Send uses. */
static inline uint32_t link_blocks(size_t message_length)
{
    return (uint32_t)((message_length + LINK_BLOCK_BYTES - 1) / LINK_BLOCK_BYTES);
}

/* `out` has room for LINK_ENVELOPE_BYTES + message->length; gives the number of bytes written. */
size_t link_write(uint8_t *out, const struct link_message *message);

/* Unknown fields are skipped and absent ones are 0; `bytes` points into the payload. False for a
 * malformed envelope or one of an unknown kind. */
bool link_read(struct link_message *message, const uint8_t *payload, size_t length);
