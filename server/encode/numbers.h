/* Writes the numbers that proto/picture/parse.h reads, to a buffer of the caller's. */
#pragma once

#include "proto/bytes.h"
#include "proto/picture/format.h"
#include "server/base/buffer.h"

static inline void add_number(struct buffer *out, size_t value)
{
    for (; value >= 0x80; value >>= 7)
        buffer_add_byte(out, (char)(value | 0x80));
    buffer_add_byte(out, (char)value);
}

static inline void add_u32(struct buffer *out, uint32_t value)
{
    bytes_put((uint8_t *)buffer_extend(out, sizeof value), sizeof value, value);
}

/* Valid until the buffer changes. */
static inline struct picture_bytes bytes_of(const struct buffer *buffer)
{
    return (struct picture_bytes){(const uint8_t *)buffer->data, (uint32_t)buffer->size};
}
