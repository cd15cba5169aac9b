#include "proto/picture/parse.h"

#include "proto/bytes.h"

#define MAX_NUMBER_BYTES 3u

bool picture_parse_bytes(struct picture_bytes *from, uint32_t length, struct picture_bytes *part)
{
    if (length > from->length)
        return false;
    *part = (struct picture_bytes){from->data, length};
    from->data += length;
    from->length -= length;
    return true;
}

bool picture_parse_u32(struct picture_bytes *from, uint32_t *value)
{
    struct picture_bytes part;
    if (!picture_parse_bytes(from, sizeof *value, &part))
        return false;
    *value = bytes_get(part.data, sizeof *value);
    return true;
}

bool picture_parse_number(struct picture_bytes *from, uint32_t *value)
{
    *value = 0;
    for (unsigned i = 0; i < MAX_NUMBER_BYTES && from->length > 0; i++) {
        uint8_t byte = *from->data++;
        from->length--;
        *value |= (byte & 0x7Fu) << 7 * i;
        if (byte < 0x80u)
            return true;
    }
    return false;
}
