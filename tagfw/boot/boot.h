/* The bootloader's logic: installs a received image on trial, and goes back to the old one if the new one
 * does not confirm itself. After a power cut at any point, the next boot carries on from there. The caller
 * owns the flash. See docs/firmware-upgrades.md. */
#pragma once

#include "proto/image.h"
#include "tagfw/hal/flash.h"

enum boot_result {
    BOOT_RUN,
    BOOT_RUN_ON_TRIAL, /* The watchdog must be running, so that an image that hangs is restarted. */
    BOOT_NO_IMAGE,
};

/* Does any swap that is due, leaving the image to run in FLASH_RUNNING_SLOT. A swap takes seconds, so a board
 * whose watchdog is shorter than that must feed it in `program` and `erase`. */
enum boot_result boot_prepare(const struct flash *flash);

/* Whether FLASH_SPARE_SLOT holds an image that matches its own CRC; if so, gives its header. */
bool boot_spare_is_valid(const struct flash *flash, struct image_header *header);
