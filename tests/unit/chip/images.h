/* The firmware files that the build has made. Without them, as when INKRAIL_FIRMWARE is off, the test
 * that asks is skipped. */
#pragma once

#include "sim/chip/firmware.h"

#define RELEASE_1_IMAGES "tests/fixtures/release-1-firmware/"

/* `name` is below the firmware folder, such as "tag-solum-m3.elf", or starts with RELEASE_1_IMAGES. Valid
 * until the next call. */
const char *images_path(const char *name);

/* The caller releases it. */
struct sim_firmware images_read(const char *name);

/* A file's bytes, which the caller frees. */
uint8_t *images_read_bytes(const char *name, size_t *length);
