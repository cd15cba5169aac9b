#include "tagfw/tag/upgrade.h"

#include "tagfw/boot/boot.h"
#include "tagfw/hal/flash_map.h"
#include "tagfw/tag/board_time.h"

void upgrade_start(struct upgrade *upgrade, const struct tag_board *board)
{
    *upgrade = (struct upgrade){.board = board, .restart_at = NEVER};
    upgrade_journal_open(&upgrade->journal, &board->flash);
    /* The page after the last complete one may be half written, so it is sent again. */
    if (upgrade->journal.phase == UPGRADE_RECEIVING)
        upgrade->written = upgrade->journal.progress * FLASH_PAGE_BYTES;
    if (upgrade->journal.phase == UPGRADE_ON_TRIAL)
        upgrade->restart_at = board->now(board->context) + IMAGE_TRIAL_S * SECOND;
}

static bool fits(const struct upgrade *upgrade, const struct image_header *header,
                 const struct air_command *command)
{
    return header->board == upgrade->board->code && header->version > upgrade->board->firmware_version &&
           header->crc == command->image && header->length == command->total;
}

/* Writes the part's bytes that lie past what is written. */
static void write_part(struct upgrade *upgrade, const struct air_command *command)
{
    const struct flash *flash = &upgrade->board->flash;
    uint32_t end = command->offset + (uint32_t)command->part_length;
    while (upgrade->written < end) {
        uint32_t at = upgrade->written;
        uint32_t length = (uint32_t)min_u64(end - at, FLASH_PAGE_BYTES - at % FLASH_PAGE_BYTES);
        if (at % FLASH_PAGE_BYTES == 0)
            flash->erase(flash->context, FLASH_SPARE_SLOT + at);
        flash->program(flash->context, FLASH_SPARE_SLOT + at, command->part + (at - command->offset), length);
        upgrade->written += length;
        /* The last page is not recorded, so that a resumed transfer always has a last part to end it. */
        if (upgrade->written % FLASH_PAGE_BYTES == 0 && upgrade->written < command->total)
            upgrade_journal_record(&upgrade->journal, UPGRADE_RECEIVING, upgrade->written / FLASH_PAGE_BYTES);
    }
}

enum air_result upgrade_handle_part(struct upgrade *upgrade, const struct air_command *command)
{
    struct upgrade_journal *journal = &upgrade->journal;
    struct image_header header;
    /* While a restart is pending, the spare slot holds the image to install or the one to go back to. */
    if (upgrade->restart_at != NEVER || command->total > IMAGE_MAX_BYTES || command->total % 4 != 0)
        return AIR_IMAGE_REFUSED;

    bool resumes = journal->phase == UPGRADE_RECEIVING && journal->image == command->image;
    if (command->offset == 0) {
        upgrade->refusing =
            !image_read_header(&header, command->part, command->total) || !fits(upgrade, &header, command);
        if (upgrade->refusing)
            return AIR_IMAGE_REFUSED;
        if (!resumes) {
            journal->image = command->image;
            upgrade_journal_record(journal, UPGRADE_RECEIVING, 0);
            upgrade->written = 0;
        }
    } else if (!resumes) {
        return upgrade->refusing ? AIR_IMAGE_REFUSED : AIR_OUT_OF_ORDER;
    } else if (command->offset > upgrade->written) {
        return AIR_OUT_OF_ORDER;
    }
    write_part(upgrade, command);
    if (upgrade->written < command->total)
        return AIR_OK;

    upgrade->written = 0;
    if (!boot_spare_is_valid(&upgrade->board->flash, &header) || !fits(upgrade, &header, command)) {
        upgrade_journal_record(journal, UPGRADE_NONE, 0);
        return AIR_IMAGE_REFUSED;
    }
    upgrade_journal_record(journal, UPGRADE_INSTALLING, 0);
    upgrade->restart_at = 0;
    return AIR_OK;
}

void upgrade_confirm(struct upgrade *upgrade)
{
    if (upgrade->journal.phase != UPGRADE_ON_TRIAL)
        return;
    upgrade_journal_record(&upgrade->journal, UPGRADE_INSTALLED, 0);
    upgrade->restart_at = NEVER;
}

void upgrade_report(const struct upgrade *upgrade, struct air_status *status)
{
    static const uint8_t states[] = {
        [UPGRADE_RECEIVING] = AIR_FIRMWARE_RECEIVING,     [UPGRADE_INSTALLING] = AIR_FIRMWARE_ON_TRIAL,
        [UPGRADE_ON_TRIAL] = AIR_FIRMWARE_ON_TRIAL,       [UPGRADE_INSTALLED] = AIR_FIRMWARE_INSTALLED,
        [UPGRADE_ROLLED_BACK] = AIR_FIRMWARE_ROLLED_BACK,
    };
    uint8_t phase = upgrade->journal.phase;
    status->board = upgrade->board->code;
    status->firmware_version = upgrade->board->firmware_version;
    status->firmware_state = phase < sizeof states ? states[phase] : AIR_FIRMWARE_NONE;
    status->image = upgrade->journal.image;
    status->image_received = upgrade->written / AIR_PART_BYTES * AIR_PART_BYTES;
}
