#include "server/firmware/intel_hex.h"

#define BYTES_PER_LINE 16u /* As objcopy writes them. */

enum record_type {
    RECORD_DATA = 0,
    RECORD_END = 1,
    RECORD_UPPER_ADDRESS = 4,
};

static void write_record(struct buffer *out, enum record_type type, uint16_t address, const uint8_t *bytes,
                         size_t size)
{
    size_t sum = size + (address >> 8) + address + type;
    buffer_printf(out, ":%02zX%04X%02X", size, address, type);
    for (size_t i = 0; i < size; i++) {
        buffer_printf(out, "%02X", bytes[i]);
        sum += bytes[i];
    }
    buffer_printf(out, "%02X\n", (uint8_t)-sum);
}

void intel_hex_write(struct buffer *out, uint32_t address, const uint8_t *bytes, size_t size)
{
    const uint8_t upper[] = {(uint8_t)(address >> 24), (uint8_t)(address >> 16)};
    write_record(out, RECORD_UPPER_ADDRESS, 0, upper, sizeof upper);
    for (size_t at = 0; at < size; at += BYTES_PER_LINE)
        write_record(out, RECORD_DATA, (uint16_t)(address + at), bytes + at,
                     size - at < BYTES_PER_LINE ? size - at : BYTES_PER_LINE);
    write_record(out, RECORD_END, 0, NULL, 0);
}
