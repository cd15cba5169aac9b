#include "proto/image.h"

#include "proto/crc32.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the header is copied without swapping bytes");

bool image_read_header(struct image_header *header, const uint8_t *image, size_t available)
{
    if (available < IMAGE_HEADER_BYTES)
        return false;
    memcpy(header, image, IMAGE_HEADER_BYTES);
    return header->magic == IMAGE_MAGIC && header->format == IMAGE_FORMAT && header->length % 4 == 0 &&
           header->length > IMAGE_HEADER_BYTES && header->length <= IMAGE_MAX_BYTES &&
           header->length <= available;
}

void image_write_header(uint8_t *image, const struct image_header *header)
{
    memcpy(image, header, IMAGE_HEADER_BYTES);
}

uint32_t image_crc(const uint8_t *image, uint32_t length)
{
    uint32_t crc = crc32_update(0, image, IMAGE_COVERED_HEADER_BYTES);
    return crc32_update(crc, image + IMAGE_HEADER_BYTES, length - IMAGE_HEADER_BYTES);
}
