#include "tagfw/tag/commands.h"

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

static enum picture_staging staging_of(const struct air_command *command)
{
    return command->flags & AIR_STAGE && command->flags & AIR_APPEND ? PICTURE_KEEP_STAGED
                                                                     : PICTURE_REPLACE_STAGED;
}

static enum air_result begin_picture(struct tag_core *core, const struct air_command *command)
{
    struct picture_state state = picture_flash_state(&core->pictures);
    if (staging_of(command) == PICTURE_KEEP_STAGED && state.staged_count > 0) {
        /* A status must be able to name it, by its distance from the first. */
        if (command->generation <= state.staged[state.staged_count - 1].generation ||
            command->generation - state.staged[0].generation > UINT16_MAX)
            return AIR_NO_ROOM;
    }
    return result_of(picture_flash_begin(&core->pictures, command->total, staging_of(command)));
}

static enum air_result commit_picture(struct tag_core *core, const struct air_command *command)
{
    bool staged = command->flags & AIR_STAGE;
    enum picture_result result = staged ? picture_flash_stage(&core->pictures, command->generation)
                                        : picture_flash_commit(&core->pictures, command->generation);
    if (result != PICTURE_OK)
        return result_of(result);
    if (staging_of(command) == PICTURE_REPLACE_STAGED)
        countdown_stop(&core->countdown);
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
        core->diff.result = (uint8_t)begin_picture(core, command);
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

static enum air_result handle_picture(struct tag_core *core, const struct air_command *command)
{
    enum air_result result = handle_picture_part(core, command);
    /* Even a diff that is unfinished or has failed may have taken the staged pictures' pages. */
    if (picture_flash_state(&core->pictures).staged_count == 0)
        countdown_stop(&core->countdown);
    return result;
}

enum air_result commands_execute(struct tag_core *core, const struct air_command *command,
                                 const struct slot_time *time)
{
    switch (command->kind) {
    case AIR_PICTURE:
        return handle_picture(core, command);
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
    case AIR_ARM_SEVERAL:
        return countdown_arm(&core->countdown, command, time);
    case AIR_WITHDRAW:
        picture_flash_withdraw(&core->pictures, 0);
        countdown_stop(&core->countdown);
        return AIR_OK;
    case AIR_FIRMWARE:
        return upgrade_handle_part(&core->upgrade, command);
    default:
        return AIR_OK;
    }
}
