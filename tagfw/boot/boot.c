#include "tagfw/boot/boot.h"

#include "tagfw/boot/upgrade_journal.h"
#include "tagfw/hal/flash_map.h"

#define STEPS_PER_PAGE 3u
#define SWAP_STEPS (FLASH_SLOT_PAGES * STEPS_PER_PAGE)

bool boot_spare_is_valid(const struct flash *flash, struct image_header *header)
{
    const uint8_t *image = flash_at(flash, FLASH_SPARE_SLOT);
    return image_read_header(header, image, IMAGE_MAX_BYTES) &&
           image_crc(image, header->length) == header->crc;
}

/* Swaps each page in three steps: running to scratch, spare to running, scratch to spare. A step leaves its
 * source untouched, so one that a power cut interrupted is done again. */
static void swap_slots(struct upgrade_journal *journal)
{
    const struct flash *flash = journal->flash;
    for (unsigned step = journal->progress; step < SWAP_STEPS; step++) {
        uint32_t offset = step / STEPS_PER_PAGE * FLASH_PAGE_BYTES;
        const uint32_t ring[] = {FLASH_SCRATCH_PAGE, FLASH_RUNNING_SLOT + offset, FLASH_SPARE_SLOT + offset};
        uint32_t to = ring[step % STEPS_PER_PAGE];
        uint32_t from = ring[(step + 1) % STEPS_PER_PAGE];
        flash->erase(flash->context, to);
        flash->program(flash->context, to, flash_at(flash, from), FLASH_PAGE_BYTES);
        upgrade_journal_record(journal, (enum upgrade_phase)journal->phase, step + 1);
    }
}

enum boot_result boot_prepare(const struct flash *flash)
{
    struct upgrade_journal journal;
    struct image_header header;
    upgrade_journal_open(&journal, flash);

    /* The image may have been damaged since it arrived. It can be checked only before the swap starts. */
    if (journal.phase == UPGRADE_INSTALLING && journal.progress == 0 && !boot_spare_is_valid(flash, &header))
        upgrade_journal_record(&journal, UPGRADE_RECEIVING, 0);
    if (journal.phase == UPGRADE_INSTALLING) {
        swap_slots(&journal);
        upgrade_journal_record(&journal, UPGRADE_ON_TRIAL, 1);
    } else if (journal.phase == UPGRADE_ON_TRIAL && journal.progress < IMAGE_TRIAL_STARTS) {
        upgrade_journal_record(&journal, UPGRADE_ON_TRIAL, journal.progress + 1u);
    } else if (journal.phase == UPGRADE_ON_TRIAL) {
        upgrade_journal_record(&journal, UPGRADE_ROLLING_BACK, 0);
    }
    if (journal.phase == UPGRADE_ROLLING_BACK) {
        swap_slots(&journal);
        upgrade_journal_record(&journal, UPGRADE_ROLLED_BACK, 0);
    }

    if (journal.phase == UPGRADE_ON_TRIAL)
        return BOOT_RUN_ON_TRIAL;
    return image_read_header(&header, flash_at(flash, FLASH_RUNNING_SLOT), IMAGE_MAX_BYTES) ? BOOT_RUN
                                                                                            : BOOT_NO_IMAGE;
}
