/* The layout of a tag's flash, which is the same on every chip and cannot change once tags are in use. An
 * access point has no bootloader, and starts at address 0. */
#pragma once

#include "proto/identity.h"
#include "proto/image.h"
#include "tagfw/hal/flash.h"

/* A slot here is the space for one firmware image. */
#define FLASH_SLOT_PAGES (IMAGE_MAX_BYTES / FLASH_PAGE_BYTES)

#define FLASH_BOOTLOADER 0x00000u
#define FLASH_RUNNING_SLOT 0x02000u    /* The vector table is IMAGE_HEADER_BYTES further on. */
#define FLASH_SPARE_SLOT 0x0E000u      /* An image being received, or the one to go back to. */
#define FLASH_SCRATCH_PAGE 0x1A000u    /* For swapping the two slots. */
#define FLASH_UPGRADE_JOURNAL 0x1B000u /* Two pages. */
#define FLASH_IDENTITY IDENTITY_ADDRESS
#define FLASH_PICTURES 0x1E000u /* To the end of flash, but at most FLASH_MAX_PICTURE_PAGES. */

#define FLASH_MAX_PICTURE_PAGES 96u
