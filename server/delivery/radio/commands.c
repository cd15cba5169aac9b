#include "server/delivery/radio/commands.h"

#include <assert.h>

enum {
    /* Long enough to look along a shelf. */
    LOCATE_SECONDS = 15,
    /* A poll follows this many parts, so that little is wasted after one that was lost. */
    FIRMWARE_PARTS_PER_EXCHANGE = 12,
    /* A price must not switch early, so a countdown allows for the link's delay in telling us of a slot. */
    SWITCH_BIAS_MS = 200,
};

static void encrypt_block(void *unused, const uint8_t key[AES_KEY_BYTES], const uint8_t in[AES_BLOCK_BYTES],
                          uint8_t out[AES_BLOCK_BYTES])
{
    (void)unused;
    crypto_aes_encrypt(key, in, out);
}

const struct aes_block gateway_aes = {.encrypt = encrypt_block};

static uint16_t parts_in(size_t size)
{
    return (uint16_t)((size + AIR_PART_BYTES - 1) / AIR_PART_BYTES);
}

uint16_t commands_count(const struct tag *tag)
{
    uint32_t offset = tag->operation.firmware_offset;
    switch (tag->operation.kind) {
    case OPERATION_POLL:
        return 0;
    case OPERATION_PICTURE:
        return parts_in(tag->outgoing->size);
    case OPERATION_STAGE:
        return parts_in(tag->outgoing->size) +
               (tag->operation.countdowns.count > 0); /* The last one may arm it. */
    case OPERATION_FIRMWARE:
        /* The first part goes alone. A status tells only how the last command ended, and we need to hear
         * whether the tag accepts the image's header. */
        if (offset == 0)
            return 1;
        return (uint16_t)earlier(parts_in(tag->firmware.image->size - offset), FIRMWARE_PARTS_PER_EXCHANGE);
    default:
        return 1;
    }
}

static enum air_command_kind next_kind(const struct radio_tag *remote)
{
    static const enum air_command_kind kinds[] = {
        [OPERATION_PING] = AIR_PING,         [OPERATION_LOCATE] = AIR_LOCATE,
        [OPERATION_PICTURE] = AIR_PICTURE,   [OPERATION_REFRESH] = AIR_REFRESH,
        [OPERATION_STAGE] = AIR_PICTURE,     [OPERATION_WITHDRAW] = AIR_WITHDRAW,
        [OPERATION_FIRMWARE] = AIR_FIRMWARE,
    };
    enum operation_kind operation = remote->tag->operation.kind;
    bool is_last = remote->exchange.sealed + 1 == remote->exchange.commands;
    if (!is_last || remote->tag->operation.countdowns.count == 0)
        return kinds[operation];
    return air_staging_places(&remote->tag->contact.status) > 1 ? AIR_ARM_SEVERAL : AIR_ARM;
}

static struct air_command next_command(const struct radio_tag *remote)
{
    const struct tag *tag = remote->tag;
    assert(remote->exchange.sealed < remote->exchange.commands);
    struct air_command command = {
        .kind = next_kind(remote),
        .flags = tag->operation.flags,
        .seconds = LOCATE_SECONDS,
        .generation = tag->operation.generation,
        .offset = tag->operation.firmware_offset + remote->exchange.sealed * AIR_PART_BYTES,
    };
    if (command.kind == AIR_PICTURE) {
        assert(tag->outgoing->picture.generation == command.generation);
        command.total = (uint32_t)tag->outgoing->size;
        command.part = tag->outgoing->bytes + command.offset;
    } else if (command.kind == AIR_FIRMWARE) {
        command.image = tag->firmware.image->crc;
        command.total = tag->firmware.image->size;
        command.part = tag->firmware.image->bytes + command.offset;
    }
    if (command.part)
        command.part_length = (size_t)earlier(command.total - command.offset, AIR_PART_BYTES);
    return command;
}

size_t commands_next_size(const struct radio_tag *remote)
{
    uint8_t bytes[AIR_MAX_COMMAND_BYTES];
    struct air_command command = next_command(remote);
    return AIR_SEAL_BYTES + air_write_command(bytes, &command);
}

/* A tag has no calendar, so it is told how long after one of the access point's slots to switch. */
static void set_countdowns(struct air_command *command, const struct access_point *access_point,
                           const struct countdowns *countdowns, struct moment now)
{
    assert(access_point->has_slot);
    command->slot = access_point->slot;
    command->count = (uint8_t)countdowns->count;
    for (unsigned i = 0; i < countdowns->count; i++) {
        unsigned from_last = countdowns->count - 1 - i;
        int64_t switch_at = now.steady + (countdowns->times[i] - now.wall) + SWITCH_BIAS_MS;
        command->delays_ms[from_last] =
            (uint32_t)earlier(later(switch_at - access_point->slot_at, 0), UINT32_MAX);
        command->offer_ends |= (uint8_t)(countdowns->ends_offer[i] << from_last);
    }
}

size_t commands_seal_next(struct radio_tag *remote, uint8_t message[AIR_MAX_MESSAGE_BYTES], struct moment now)
{
    struct tag *tag = remote->tag;
    struct air_command command = next_command(remote);
    if (command.kind == AIR_ARM || command.kind == AIR_ARM_SEVERAL) {
        set_countdowns(&command, remote->access_point, &tag->operation.countdowns, now);
        tag_record_countdown_sent(tag, tag->operation.countdowns.times[0]);
    }
    if (command.kind == AIR_FIRMWARE && command.offset + command.part_length == command.total) {
        tag->firmware.has_sent_last_part = true;
        tag->firmware.last_part_sent_at = now.steady;
    }
    size_t size = air_seal_command(message, &remote->session, &gateway_aes, &command);
    remote->exchange.sealed++;
    if (command.kind != AIR_LOCATE && command.kind != AIR_FIRMWARE)
        tag->contact.last_picture_command = remote->session.sent;
    if (tag->operation.kind == OPERATION_PICTURE || tag->operation.kind == OPERATION_REFRESH)
        tag->contact.last_glass_command = remote->session.sent;
    return size;
}
