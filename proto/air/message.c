#include "proto/air/message.h"

#include "proto/bytes.h"

#include <string.h>

/* One member of a struct and its width on the air. A layout is a list of these, ended by a width of 0;
 * reading and writing use the same layout, so they cannot disagree. */
struct field {
    uint8_t offset;
    uint8_t size;
    uint8_t width; /* On the air. */
};

/* clang-format off */
#define FIELD(type, name, width) {offsetof(type, name), sizeof((type *)0)->name, width}
/* clang-format on */
#define COMMAND(name, width) FIELD(struct air_command, name, width)
#define STATUS(name, width) FIELD(struct air_status, name, width)

/* At most seven fields each, and the terminator. */
static const struct field command_layouts[][8] = {
    [AIR_PICTURE] = {COMMAND(generation, 4), COMMAND(flags, 1), COMMAND(total, 3), COMMAND(offset, 3)},
    [AIR_REFRESH] = {COMMAND(flags, 1)},
    [AIR_LOCATE] = {COMMAND(seconds, 2)},
    [AIR_ARM] = {COMMAND(generation, 4), COMMAND(slot, 2), COMMAND(delays_ms[0], 4)},
    [AIR_FIRMWARE] = {COMMAND(image, 4), COMMAND(total, 3), COMMAND(offset, 3)},
    [AIR_ARM_SEVERAL] = {COMMAND(generation, 4), COMMAND(slot, 2), COMMAND(count, 1), COMMAND(offer_ends, 1),
                         COMMAND(delays_ms[0], 4), COMMAND(delays_ms[1], 4), COMMAND(delays_ms[2], 4)},
};

static const struct field status_layout[] = {
    STATUS(handled, 4),
    STATUS(result, 1),
    STATUS(flags, 1),
    STATUS(refresh_error, 1),
    STATUS(generation, 4),
    STATUS(check, 4),
    STATUS(staged_generation, 4),
    STATUS(battery_mv, 2),
    STATUS(celsius, 1),
    STATUS(rssi, 1),
    STATUS(panel, 1),
    STATUS(capacity_pages, 1),
    STATUS(board, 1),
    STATUS(firmware_version, 4),
    STATUS(firmware_state, 1),
    STATUS(image, 4),
    STATUS(image_received, 3),
    {0},
};

static const struct field status_extension_layout[] = {
    STATUS(boot_id, 1), STATUS(uptime_s, 3), STATUS(later_staged[0], 2), STATUS(later_staged[1], 2), {0},
};

static size_t write_fields(uint8_t *out, const void *record, const struct field *field)
{
    size_t length = 0;
    for (; field->width; length += field->width, field++) {
        const void *member = (const uint8_t *)record + field->offset;
        uint32_t value = field->size == 4   ? *(const uint32_t *)member
                         : field->size == 2 ? *(const uint16_t *)member
                                            : *(const uint8_t *)member;
        bytes_put(out + length, field->width, value);
    }
    return length;
}

/* Moves `*bytes` and `*length` past what it reads. */
static bool read_fields(void *record, const struct field *field, const uint8_t **bytes, size_t *length)
{
    for (; field->width; *bytes += field->width, *length -= field->width, field++) {
        if (*length < field->width)
            return false;
        void *member = (uint8_t *)record + field->offset;
        uint32_t value = bytes_get(*bytes, field->width);
        if (field->size == 4)
            *(uint32_t *)member = value;
        else if (field->size == 2)
            *(uint16_t *)member = (uint16_t)value;
        else
            *(uint8_t *)member = (uint8_t)value;
    }
    return true;
}

static bool has_part(uint8_t kind)
{
    return kind == AIR_PICTURE || kind == AIR_FIRMWARE;
}

size_t air_write_command(uint8_t *out, const struct air_command *command)
{
    out[0] = command->kind;
    size_t length = 1 + write_fields(out + 1, command, command_layouts[command->kind]);
    if (!has_part(command->kind))
        return length;
    memcpy(out + length, command->part, command->part_length);
    return length + command->part_length;
}

bool air_read_command(struct air_command *command, const uint8_t *bytes, size_t length)
{
    if (length == 0 || bytes[0] < AIR_PING || bytes[0] > AIR_ARM_SEVERAL)
        return false;
    *command = (struct air_command){.kind = *bytes++};
    length--;
    if (!read_fields(command, command_layouts[command->kind], &bytes, &length))
        return false;
    if (command->kind == AIR_ARM)
        command->count = 1;
    if (!has_part(command->kind))
        return command->count <= AIR_MAX_STAGED;
    command->part = bytes;
    command->part_length = length;
    if (command->offset >= command->total || command->offset % AIR_PART_BYTES != 0)
        return false;
    uint32_t left = command->total - command->offset;
    return length == (left < AIR_PART_BYTES ? left : AIR_PART_BYTES);
}

uint32_t air_staged_generation(const struct air_status *status, unsigned place)
{
    if (place == 0 || status->staged_generation == 0)
        return status->staged_generation;
    bool is_staged = place < AIR_MAX_STAGED && status->later_staged[place - 1] != 0;
    return is_staged ? status->staged_generation + status->later_staged[place - 1] : 0;
}

void air_write_status(uint8_t out[AIR_STATUS_BYTES], const struct air_status *status)
{
    write_fields(out, status, status_layout);
    write_fields(out + AIR_SHORT_STATUS_BYTES, status, status_extension_layout);
}

bool air_read_status(struct air_status *status, const uint8_t *bytes, size_t length)
{
    *status = (struct air_status){0};
    bool is_extended = length >= AIR_STATUS_BYTES;
    return read_fields(status, status_layout, &bytes, &length) &&
           (!is_extended || read_fields(status, status_extension_layout, &bytes, &length));
}
