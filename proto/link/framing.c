#include "proto/link/framing.h"

#include "proto/bytes.h"
#include "proto/crc32.h"

#include <stdbool.h>

/* A COBS block starts with its own length, and stands for its bytes and a zero. A block of this length has no
 * zero after it. */
#define LONGEST_BLOCK 255u

size_t link_frame(uint8_t *out, const uint8_t *payload, size_t length)
{
    uint8_t crc[LINK_CRC_BYTES];
    bytes_put(crc, LINK_CRC_BYTES, crc32_update(0, payload, length));

    out[0] = 0;
    size_t code_at = 1;
    size_t at = 2;
    for (size_t i = 0; i < length + LINK_CRC_BYTES; i++) {
        uint8_t byte = i < length ? payload[i] : crc[i - length];
        if (byte != 0)
            out[at++] = byte;
        if (byte == 0 || at - code_at == LONGEST_BLOCK) {
            out[code_at] = (uint8_t)(at - code_at);
            code_at = at++;
        }
    }
    out[code_at] = (uint8_t)(at - code_at);
    out[at++] = 0;
    return at;
}

static void append(struct link_deframer *deframer, uint8_t byte)
{
    if (deframer->length < sizeof deframer->payload)
        deframer->payload[deframer->length++] = byte;
    else
        deframer->overflow = true;
}

static size_t finish_frame(struct link_deframer *deframer)
{
    size_t length = deframer->length > LINK_CRC_BYTES ? deframer->length - LINK_CRC_BYTES : 0;
    bool good =
        length > 0 && deframer->left == 0 && !deframer->overflow &&
        crc32_update(0, deframer->payload, length) == bytes_get(deframer->payload + length, LINK_CRC_BYTES);
    if (!good && deframer->code != 0)
        deframer->dropped++;
    deframer->length = deframer->code = deframer->left = deframer->overflow = 0;
    return good ? length : 0;
}

size_t link_deframe(struct link_deframer *deframer, const uint8_t **bytes, size_t *length)
{
    while (*length > 0) {
        uint8_t byte = *(*bytes)++;
        --*length;
        if (byte == 0) {
            size_t payload_length = finish_frame(deframer);
            if (payload_length > 0)
                return payload_length;
        } else if (deframer->left > 0) {
            append(deframer, byte);
            deframer->left--;
        } else {
            if (deframer->code != 0 && deframer->code != LONGEST_BLOCK)
                append(deframer, 0);
            deframer->code = byte;
            deframer->left = (uint8_t)(byte - 1);
        }
    }
    return 0;
}
