/* The progress of a firmware upgrade, kept in flash and shared by the bootloader and the tag's firmware.
 * After a power cut during a write, it holds either the old entry or the new one. The caller owns the struct
 * and the flash. */
#pragma once

#include "tagfw/hal/flash.h"

#include <stdbool.h>

/* Stored in flash; never renumbered. */
enum upgrade_phase {
    UPGRADE_NONE,
    UPGRADE_RECEIVING,  /* `progress` pages of the spare slot are complete. */
    UPGRADE_INSTALLING, /* `progress` steps of swapping the slots are done. */
    UPGRADE_ON_TRIAL,   /* The new image has been started `progress` times. */
    UPGRADE_INSTALLED,
    UPGRADE_ROLLING_BACK, /* `progress` steps of swapping them back are done. */
    UPGRADE_ROLLED_BACK,
};

struct upgrade_journal {
    const struct flash *flash;
    uint32_t image; /* The new image's CRC. */
    uint8_t phase;  /* An enum upgrade_phase. */
    uint8_t progress;
    /* Private. */
    uint32_t sequence;
    uint32_t newest_at;
    bool can_append;
};

/* Reads the newest entry, or UPGRADE_NONE if there is none. It does not write to flash. */
void upgrade_journal_open(struct upgrade_journal *journal, const struct flash *flash);

/* Records the journal's `image` with a new phase and progress. The first call after opening erases a page. */
void upgrade_journal_record(struct upgrade_journal *journal, enum upgrade_phase phase, unsigned progress);
