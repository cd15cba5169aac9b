/* The bootloader's logic: installs a received image on trial, and goes back to the old one if the new
 * one does not confirm itself. A power cut at any point only makes the next boot carry on. */
#pragma once

#include "proto/image.h"
#include "tagfw/hal/flash.h"

enum boot_result {
    BOOT_RUN,
    BOOT_RUN_ON_TRIAL, /* Start the watchdog first, so that an image that hangs comes back here. */
    BOOT_NO_IMAGE,
};

/* Leaves the image to run in FLASH_RUNNING_SLOT. It may take seconds, so a board whose watchdog is
 * still running from before a soft reset feeds it in `program` and `erase`. */
enum boot_result boot_prepare(const struct flash *flash);

/* Whether FLASH_SPARE_SLOT holds an image that matches its own CRC; if so, gives its header. */
bool boot_spare_is_valid(const struct flash *flash, struct image_header *header);
