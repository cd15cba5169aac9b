/* Where a firmware update stands, kept in flash for both the bootloader and the tag. A power cut during
 * a write leaves the entry as it was or as it was to be. The caller owns the struct and the flash. */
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
    UPGRADE_ROLLING_BACK, /* As for installing. */
    UPGRADE_ROLLED_BACK,
};

struct upgrade_journal {
    const struct flash *flash;
    uint32_t image; /* The new image's CRC. */
    uint8_t phase;
    uint8_t progress;
    /* Private. */
    uint32_t sequence;
    uint32_t newest_at;
    bool can_append;
};

/* Writes nothing. */
void upgrade_journal_open(struct upgrade_journal *journal, const struct flash *flash);

/* Records the journal's `image` with a new phase and progress. The first call after opening erases a page. */
void upgrade_journal_record(struct upgrade_journal *journal, enum upgrade_phase phase, unsigned progress);
