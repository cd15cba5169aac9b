#include "tagfw/tag/commands.h"

#include "proto/link/message.h"

/* How old the slot that an AIR_ARM names may be: the lifetime of the job that carried it, and 4 s to spare
 * for the link. */
#define OLDEST_ARM_SLOTS ((LINK_JOB_LIFETIME_S + 4) * SECOND / AIR_SLOT_US)
/* How far ahead it may be, since the gateway may name the slot that is about to begin. */
#define NEWEST_ARM_SLOTS 2

static enum air_result result_of(enum picture_result result)
{
    static const uint8_t results[] = {
        [PICTURE_OK] = AIR_OK,
        [PICTURE_WRONG_BASE] = AIR_WRONG_BASE,
        [PICTURE_MISSING_STAMP] = AIR_MISSING_STAMP,
        [PICTURE_BAD_DATA] = AIR_BAD_DATA,
        [PICTURE_NO_ROOM] = AIR_NO_ROOM,
    };
    return (enum air_result)results[result];
}

static enum air_result commit_picture(struct tag_core *core, const struct air_command *command)
{
    bool staged = command->flags & AIR_STAGE;
    enum picture_result result = staged ? picture_flash_stage(&core->pictures, command->generation, 0)
                                        : picture_flash_commit(&core->pictures, command->generation);
    if (result != PICTURE_OK)
        return result_of(result);
    core->countdown.at = NEVER;
    if (!staged) {
        /* If the last picture has not been drawn yet, this one gets a full refresh. */
        uint8_t flags = core->refresher.due ? command->flags & (uint8_t)~AIR_PARTIAL : command->flags;
        refresher_request(&core->refresher, flags);
    }
    return AIR_OK;
}

static enum air_result handle_picture_part(struct tag_core *core, const struct air_command *command)
{
    if (command->offset == 0) {
        core->diff.generation = command->generation;
        core->diff.result = (uint8_t)result_of(picture_flash_begin(&core->pictures, command->total));
    } else if (command->generation != core->diff.generation ||
               (core->diff.result == AIR_OK && command->offset != core->diff.next_offset)) {
        core->diff.result = AIR_OUT_OF_ORDER;
    }
    core->diff.next_offset = 0;
    /* Every later part of a failed diff repeats the failure, since a status reports only the last result. */
    if (core->diff.result != AIR_OK)
        return (enum air_result)core->diff.result;

    picture_flash_write(&core->pictures, command->part, command->part_length);
    uint32_t end = command->offset + (uint32_t)command->part_length;
    if (end == command->total)
        return commit_picture(core, command);
    core->diff.next_offset = end;
    return AIR_OK;
}

static enum air_result arm(struct tag_core *core, const struct air_command *command,
                           const struct slot_time *time)
{
    uint32_t staged = picture_flash_state(&core->pictures).staged.generation;
    if (staged == 0 || staged != command->generation)
        return AIR_NOT_STAGED;
    /* The gateway meant to move the time, so the old one must not stand even if the new one is refused. */
    core->countdown.at = NEVER;
    int64_t age = (int16_t)(time->slot - command->slot);
    if (age < -NEWEST_ARM_SLOTS || age > (int64_t)OLDEST_ARM_SLOTS)
        return AIR_STALE_SLOT;
    int64_t left = (int64_t)(command->delay_ms * MILLISECOND) - age * AIR_SLOT_US;
    uint64_t span = left > 0 ? (uint64_t)left : 0;
    core->countdown.at = time->slot_at + span + (uint64_t)drift_over(span, time->drift);
    core->countdown.generation = staged;
    core->countdown.drift = core->countdown.armed_drift = time->drift;
    return AIR_OK;
}

enum air_result commands_execute(struct tag_core *core, const struct air_command *command,
                                 const struct slot_time *time)
{
    switch (command->kind) {
    case AIR_PICTURE:
        return handle_picture_part(core, command);
    case AIR_REFRESH:
        if (picture_flash_state(&core->pictures).current.generation == 0)
            return AIR_WRONG_BASE;
        refresher_request(&core->refresher, command->flags & AIR_FORCE);
        return AIR_OK;
    case AIR_LOCATE:
        /* The LED toggles four times a second. If it is lit now, one more toggle leaves it off at the end. */
        core->blinks_left = command->seconds * 4u + core->blinks_left % 2;
        core->blink_at = 0;
        return AIR_OK;
    case AIR_ARM:
        return arm(core, command, time);
    case AIR_WITHDRAW:
        core->countdown.at = NEVER;
        picture_flash_withdraw(&core->pictures);
        return AIR_OK;
    case AIR_FIRMWARE:
        return upgrade_handle_part(&core->upgrade, command);
    default:
        return AIR_OK;
    }
}
