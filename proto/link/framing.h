/* Frames on the link's byte stream. A frame is the payload and its CRC-32 (little-endian) in Consistent
 * Overhead Byte Stuffing (COBS), which leaves no zero in them, between two zero bytes. The leading zero ends
 * any noise from an idle line, which would otherwise spoil the frame. The caller owns all memory. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define LINK_BAUD 1000000u
/* Room for the longest sealed message, 996 bytes, in its envelope. */
#define LINK_MAX_PAYLOAD_BYTES 1056u
#define LINK_CRC_BYTES 4u
/* The longest frame for a payload. COBS adds one byte, and one more for every 254; then come the two
 * zeros. */
#define LINK_FRAME_BYTES(payload) ((payload) + LINK_CRC_BYTES + ((payload) + LINK_CRC_BYTES) / 254u + 3u)

/* `out` has room for LINK_FRAME_BYTES(length); gives the number of bytes written. */
size_t link_frame(uint8_t *out, const uint8_t *payload, size_t length);

/* Collects frames from bytes that arrive in pieces. Zero it before the first use. */
struct link_deframer {
    uint8_t payload[LINK_MAX_PAYLOAD_BYTES + LINK_CRC_BYTES];
    uint16_t length;
    uint8_t code;     /* The first byte of the COBS block being read; 0 at the start of a frame. */
    uint8_t left;     /* Bytes left in that block. */
    uint8_t overflow; /* The frame is too long, and is being skipped. */
    uint32_t dropped; /* Damaged frames so far. */
};

/* Consumes bytes up to the end of the first good frame, advancing `*bytes` and reducing `*length`. Returns
 * the length of its payload, which stays in `deframer->payload` until the next call, or 0 when the input has
 * run out. */
size_t link_deframe(struct link_deframer *deframer, const uint8_t **bytes, size_t *length);
