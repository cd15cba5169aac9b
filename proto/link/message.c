#include "proto/link/message.h"

#include <string.h>

#define BYTES_FIELD 15u

enum wire_type {
    WIRE_VARINT = 0,
    WIRE_64_BITS = 1,
    WIRE_BYTES = 2,
    WIRE_32_BITS = 5,
};

/* How many number fields each message has in proto/link.proto. */
static const uint8_t number_counts[] = {
    [LINK_HELLO] = 5, [LINK_CONFIGURE] = 4, [LINK_HEARTBEAT] = 2, [LINK_SEND] = 5,
    [LINK_POLL] = 5,  [LINK_CANCEL] = 1,    [LINK_DONE] = 2,      [LINK_HEARD] = 2,
};

/* Writes a key and the varint after it: a number, or the length of the bytes to follow. */
static size_t write_field(uint8_t *out, unsigned number, enum wire_type type, uint32_t value)
{
    size_t at = 0;
    out[at++] = (uint8_t)(number << 3 | type);
    for (; value >= 0x80; value >>= 7)
        out[at++] = (uint8_t)(value | 0x80);
    out[at++] = (uint8_t)value;
    return at;
}

size_t link_write(uint8_t *out, const struct link_message *message)
{
    uint8_t fields[LINK_ENVELOPE_BYTES];
    size_t length = 0;
    for (unsigned i = 0; i < number_counts[message->kind]; i++)
        length += write_field(fields + length, i + 1, WIRE_VARINT, message->numbers[i]);
    if (message->length > 0)
        length += write_field(fields + length, BYTES_FIELD, WIRE_BYTES, (uint32_t)message->length);

    size_t at = write_field(out, message->kind, WIRE_BYTES, (uint32_t)(length + message->length));
    memcpy(out + at, fields, length);
    if (message->length > 0)
        memcpy(out + at + length, message->bytes, message->length);
    return at + length + message->length;
}

struct reader {
    const uint8_t *at;
    size_t left;
};

struct field {
    uint32_t number;
    uint32_t type;
    uint32_t value; /* The number, or the length of `bytes`. */
    const uint8_t *bytes;
};

/* A varint has up to ten bytes of seven bits. Keeps the low 32 bits, as protobuf does for a uint32. */
static bool read_varint(struct reader *reader, uint32_t *value)
{
    *value = 0;
    for (unsigned shift = 0; shift < 70 && reader->left > 0; shift += 7) {
        uint8_t byte = *reader->at++;
        reader->left--;
        if (shift < 32)
            *value |= (uint32_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return true;
    }
    return false;
}

static bool read_field(struct reader *reader, struct field *field)
{
    uint32_t key;
    if (!read_varint(reader, &key))
        return false;
    *field = (struct field){.number = key >> 3, .type = key & 7};
    if (field->type == WIRE_VARINT)
        return read_varint(reader, &field->value);
    if (field->type == WIRE_64_BITS || field->type == WIRE_32_BITS)
        field->value = field->type == WIRE_64_BITS ? 8 : 4;
    else if (field->type != WIRE_BYTES || !read_varint(reader, &field->value))
        return false;
    if (field->value > reader->left)
        return false;
    field->bytes = reader->at;
    reader->at += field->value;
    reader->left -= field->value;
    return true;
}

static bool read_body(struct link_message *message, struct reader body)
{
    struct field field;
    while (body.left > 0) {
        if (!read_field(&body, &field))
            return false;
        if (field.type == WIRE_VARINT && field.number >= 1 && field.number <= LINK_NUMBER_FIELDS) {
            message->numbers[field.number - 1] = field.value;
        } else if (field.type == WIRE_BYTES && field.number == BYTES_FIELD) {
            message->bytes = field.bytes;
            message->length = field.value;
        }
    }
    return true;
}

bool link_read(struct link_message *message, const uint8_t *payload, size_t length)
{
    struct reader envelope = {payload, length};
    struct field field;
    while (envelope.left > 0 && read_field(&envelope, &field)) {
        if (field.type == WIRE_BYTES && field.number >= LINK_HELLO && field.number <= LINK_HEARD) {
            *message = (struct link_message){.kind = (enum link_kind)field.number};
            return read_body(message, (struct reader){field.bytes, field.value});
        }
    }
    return false;
}
