#include "server/delivery/radio/commands.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/delivery/internal.h"

enum {
    LOCATE_SECONDS = 15,
    FIRMWARE_PARTS_AT_ONCE = 12,
    /* Partial refreshes leave ghosts, which a full one clears. */
    PARTIALS_IN_A_ROW = 4,
};

/* A price must not switch early, though the link delays what the gateway knows of the slots. */
#define SWITCH_BIAS_MS 200
#define REST_AFTER_REFUSALS_MS (10 * MINUTE_MS)

static uint16_t parts_in(size_t size)
{
    return (uint16_t)((size + AIR_PART_BYTES - 1) / AIR_PART_BYTES);
}

static uint8_t refresh_flags(const struct tag *tag, bool may_be_partial)
{
    if (tag->revisions.redraw > tag->report.redrawn_revision)
        return tag->revisions.forced ? AIR_FORCE : 0;
    return may_be_partial && tag->wants_partial_refresh && tag->panel->may_refresh_partially &&
                   tag->partials_left > 0
               ? AIR_PARTIAL
               : 0;
}

static void prepare_firmware(struct tag *tag)
{
    struct exchange *exchange = &tag->exchange;
    const struct air_status *status = &tag->status;
    bool goes_on = status->firmware_state == AIR_FIRMWARE_RECEIVING && status->image == tag->firmware->crc &&
                   status->image_received > 0 && status->image_received < tag->firmware->size;
    tag->has_last_firmware_part = false;
    /* The first part goes alone, since the tag's verdict on the header would be lost behind a second. */
    exchange->commands = 1;
    if (goes_on) {
        exchange->first_offset = status->image_received;
        exchange->commands =
            (uint16_t)earlier(parts_in(tag->firmware->size - exchange->first_offset), FIRMWARE_PARTS_AT_ONCE);
    }
}

void commands_prepare(struct tag *tag)
{
    struct exchange *exchange = &tag->exchange;
    exchange->commands = exchange->operation != OPERATION_POLL;
    exchange->redraw_revision = tag->revisions.redraw;
    exchange->switch_time = tag->plan.end_time;
    exchange->generation = tag->status.staged_generation;
    switch (exchange->operation) {
    case OPERATION_PICTURE:
        exchange->generation = tag->outgoing->picture.generation;
        exchange->commands = parts_in(tag->outgoing->size);
        exchange->flags = refresh_flags(tag, !tag->outgoing->is_whole && !tag->outgoing->plan.is_blank);
        break;
    case OPERATION_STAGE:
        exchange->generation = tag->outgoing->picture.generation;
        exchange->commands = parts_in(tag->outgoing->size) + 1;
        exchange->flags = AIR_STAGE;
        break;
    case OPERATION_REFRESH:
        exchange->flags = refresh_flags(tag, false);
        break;
    case OPERATION_FIRMWARE:
        prepare_firmware(tag);
        break;
    default:
        break;
    }
}

static enum air_command_kind next_kind(const struct exchange *exchange)
{
    static const enum air_command_kind kinds[] = {
        [OPERATION_PING] = AIR_PING,         [OPERATION_LOCATE] = AIR_LOCATE,
        [OPERATION_PICTURE] = AIR_PICTURE,   [OPERATION_REFRESH] = AIR_REFRESH,
        [OPERATION_STAGE] = AIR_PICTURE,     [OPERATION_ARM] = AIR_ARM,
        [OPERATION_WITHDRAW] = AIR_WITHDRAW, [OPERATION_FIRMWARE] = AIR_FIRMWARE,
    };
    bool is_last = exchange->sealed + 1 == exchange->commands;
    return exchange->operation == OPERATION_STAGE && is_last ? AIR_ARM : kinds[exchange->operation];
}

static struct air_command next_command(const struct tag *tag)
{
    const struct exchange *exchange = &tag->exchange;
    struct air_command command = {
        .kind = next_kind(exchange),
        .flags = exchange->flags,
        .seconds = LOCATE_SECONDS,
        .generation = exchange->generation,
        .offset = exchange->first_offset + exchange->sealed * AIR_PART_BYTES,
    };
    if (command.kind == AIR_PICTURE) {
        command.total = (uint32_t)tag->outgoing->size;
        command.part = tag->outgoing->bytes + command.offset;
    } else if (command.kind == AIR_FIRMWARE) {
        command.image = tag->firmware->crc;
        command.total = tag->firmware->size;
        command.part = tag->firmware->image + command.offset;
    }
    if (command.part)
        command.part_length = (size_t)earlier(command.total - command.offset, AIR_PART_BYTES);
    return command;
}

size_t commands_next_part_size(const struct tag *tag)
{
    return next_command(tag).part_length;
}

static void arm(struct tag *tag, struct air_command *command, struct moment now)
{
    const struct access_point *access_point = tag->access_point;
    int64_t switch_time = tag->exchange.switch_time;
    int64_t switch_at = now.steady + (switch_time - now.wall) + SWITCH_BIAS_MS;
    command->slot = access_point->slot;
    command->delay_ms = (uint32_t)earlier(later(switch_at - access_point->slot_at, 0), UINT32_MAX);
    tag->armed_time = tag->armed_time ? earlier(tag->armed_time, switch_time) : switch_time;
    tag->arm_known_at = 0;
}

size_t commands_seal_next(struct tag *tag, uint8_t message[AIR_MAX_MESSAGE_BYTES], struct moment now)
{
    struct air_command command = next_command(tag);
    if (command.kind == AIR_ARM)
        arm(tag, &command, now);
    size_t size = air_seal_command(message, &tag->session, &gateway_aes, &command);
    tag->exchange.sealed++;
    if (command.kind != AIR_LOCATE && command.kind != AIR_FIRMWARE)
        tag->fence = tag->session.sent;
    if (tag->exchange.operation == OPERATION_PICTURE || tag->exchange.operation == OPERATION_REFRESH)
        tag->glass_fence = tag->session.sent;
    return size;
}

bool commands_ended_firmware(const struct tag *tag)
{
    return tag->exchange.first_offset + tag->exchange.sealed * AIR_PART_BYTES >= tag->firmware->size;
}

/* The next try is with a whole picture, unless the tag had merely moved on to another base. */
static void handle_refusal(struct delivery *delivery, struct tag *tag)
{
    const struct encoded_picture *outgoing = tag->outgoing;
    bool base_moved = !outgoing->is_whole && outgoing->base_generation != tag->status.generation;
    bool is_staged = outgoing->is_staged;
    if (tag->status.result == AIR_OUT_OF_ORDER)
        return;
    render_queue_drop_outgoing(delivery, tag);
    if (base_moved)
        return;
    log_warn("tag refused a picture", "tag=%s result=%d", device_id_format(tag->id).digits,
             tag->status.result);
    tag->refusals += tag->refusals < MAX_REFUSALS;
    if (tag->refusals == MAX_REFUSALS && is_staged) {
        tag->plan.staging = STAGING_NONE;
        tag->refusals = 0;
    } else if (tag->refusals == MAX_REFUSALS) {
        tag->retry_at = delivery->now.steady + REST_AFTER_REFUSALS_MS;
    }
}

static void record_refresh(struct delivery *delivery, struct tag *tag)
{
    const struct exchange *exchange = &tag->exchange;
    tag->partials_left = exchange->flags & AIR_PARTIAL ? tag->partials_left - 1 : PARTIALS_IN_A_ROW;
    tag->report.redrawn_revision = exchange->redraw_revision;
    report_writer_save(&delivery->report_writer, tag);
}

static void record_arm(struct delivery *delivery, struct tag *tag)
{
    if (tag->status.result != AIR_OK || !(tag->status.flags & AIR_ARMED))
        return;
    tag->armed_time = tag->exchange.switch_time;
    tag->arm_known_at = delivery->now.steady;
    notifier_mark_tag(&delivery->notifier, tag);
}

void commands_judge(struct delivery *delivery, struct tag *tag)
{
    const struct air_status *status = &tag->status;
    uint32_t generation = tag->exchange.generation;
    switch (tag->exchange.operation) {
    case OPERATION_LOCATE:
        tag->locate_until_at = 0;
        break;
    case OPERATION_PICTURE:
        if (status->generation == generation && status->check == tag->outgoing->picture.check &&
            status->trouble != AIR_PICTURE_DAMAGED)
            record_refresh(delivery, tag);
        else
            handle_refusal(delivery, tag);
        break;
    case OPERATION_REFRESH:
        tag->maintained_time = delivery->now.wall;
        tag->report.refreshes++;
        if (!(status->flags & AIR_REFRESH_DUE))
            tag->report.shown_at = delivery->now.wall;
        record_refresh(delivery, tag);
        break;
    case OPERATION_STAGE:
        if (status->staged_generation != generation && status->generation != generation)
            handle_refusal(delivery, tag);
        record_arm(delivery, tag);
        break;
    case OPERATION_ARM:
        record_arm(delivery, tag);
        break;
    case OPERATION_FIRMWARE:
        tag->refused_firmware = status->result == AIR_IMAGE_REFUSED || status->result == AIR_UNKNOWN_COMMAND;
        break;
    default:
        break;
    }
}
