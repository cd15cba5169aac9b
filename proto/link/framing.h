/* Frames on the link's byte stream: COBS of the payload and its CRC-32 (little-endian), with a zero byte
 * before and after, so that noise on an idle line costs no frame. The caller owns all memory. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define LINK_BAUD 1000000u
#define LINK_MAX_PAYLOAD_BYTES 1056u
#define LINK_CRC_BYTES 4u
#define LINK_FRAME_BYTES(payload) ((payload) + LINK_CRC_BYTES + ((payload) + LINK_CRC_BYTES) / 254u + 3u)

/* `out` has room for LINK_FRAME_BYTES(length); gives the number of bytes written. */
size_t link_frame(uint8_t *out, const uint8_t *payload, size_t length);

/* All zero to start with. */
struct link_deframer {
    uint8_t payload[LINK_MAX_PAYLOAD_BYTES + LINK_CRC_BYTES];
    uint16_t length;
    uint8_t code;     /* Of the COBS block being read; 0 before a frame's first. */
    uint8_t left;     /* Bytes left in that block. */
    uint8_t overflow; /* The frame is too long, and is being skipped. */
    uint32_t dropped; /* Damaged frames so far. */
};

/* Takes bytes up to the end of the first good frame, moving `*bytes` and `*length` on. Gives that frame's
 * length, with its bytes in `payload` until the next call, or 0 when the input has run out. */
size_t link_deframe(struct link_deframer *deframer, const uint8_t **bytes, size_t *length);
