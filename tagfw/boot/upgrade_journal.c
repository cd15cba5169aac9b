#include "tagfw/boot/upgrade_journal.h"

#include "proto/bytes.h"
#include "proto/crc32.h"
#include "tagfw/hal/flash_map.h"

/* Entries are appended to one of two pages; the valid one with the highest sequence number counts. */
enum {
    SEQUENCE_AT = 0,
    IMAGE_AT = 4,
    PHASE_AT = 8,
    PROGRESS_AT = 9,
    CRC_AT = 12,
    ENTRY_BYTES = 16,
};

#define SECOND_PAGE (FLASH_UPGRADE_JOURNAL + FLASH_PAGE_BYTES)
#define JOURNAL_END (SECOND_PAGE + FLASH_PAGE_BYTES)

void upgrade_journal_open(struct upgrade_journal *journal, const struct flash *flash)
{
    *journal = (struct upgrade_journal){.flash = flash, .newest_at = SECOND_PAGE};
    for (uint32_t at = FLASH_UPGRADE_JOURNAL; at < JOURNAL_END; at += ENTRY_BYTES) {
        const uint8_t *entry = flash_at(flash, at);
        uint32_t sequence = bytes_get(entry + SEQUENCE_AT, 4);
        if (sequence == UINT32_MAX || sequence <= journal->sequence ||
            bytes_get(entry + CRC_AT, 4) != crc32_update(0, entry, CRC_AT))
            continue;
        journal->sequence = sequence;
        journal->newest_at = at;
        journal->image = bytes_get(entry + IMAGE_AT, 4);
        journal->phase = entry[PHASE_AT];
        journal->progress = entry[PROGRESS_AT];
    }
}

void upgrade_journal_record(struct upgrade_journal *journal, enum upgrade_phase phase, unsigned progress)
{
    const struct flash *flash = journal->flash;
    uint32_t at = journal->newest_at + ENTRY_BYTES;
    /* Move to the other page when this one is full, and also after a restart: a power cut may have left the
     * next word half written, yet reading as erased. */
    if (!journal->can_append || at % FLASH_PAGE_BYTES == 0) {
        at = journal->newest_at < SECOND_PAGE ? SECOND_PAGE : FLASH_UPGRADE_JOURNAL;
        flash->erase(flash->context, at);
    }
    journal->can_append = true;
    journal->newest_at = at;
    journal->phase = (uint8_t)phase;
    journal->progress = (uint8_t)progress;

    uint8_t entry[ENTRY_BYTES] = {[PHASE_AT] = journal->phase, [PROGRESS_AT] = journal->progress};
    bytes_put(entry + SEQUENCE_AT, 4, ++journal->sequence);
    bytes_put(entry + IMAGE_AT, 4, journal->image);
    bytes_put(entry + CRC_AT, 4, crc32_update(0, entry, CRC_AT));
    flash->program(flash->context, at, entry, sizeof entry);
}
