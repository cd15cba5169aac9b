/* A tag's store on modelled flash together with the gateway's holding for it. Every function asserts
 * that the flash saw no violation. */
#pragma once

#include "server/encode/encode.h"
#include "sim/flash/model.h"
#include "tagfw/picture/picture_flash.h"

/* The nRF52811's share, at an address that is not the flash's start. */
#define RIG_ADDRESS 0x2D000u
#define RIG_PAGES 18u

struct rig {
    struct panel panel;
    uint32_t pages;
    struct flash_model *flash;
    struct picture_flash store;
    struct encoded confirmed; /* The last update that the tag took as its current picture. */
    uint32_t generation;
    uint64_t seed;
};

/* Release both with rig_free. The copy has just been mounted. */
struct rig *rig_new(const struct panel *panel, uint32_t pages);
struct rig *rig_copy(const struct rig *rig);
void rig_free(struct rig *rig);

/* Powers the flash on and mounts it, with nothing left of what was in RAM. */
void rig_reboot(struct rig *rig);

/* Encodes against the confirmed holding. The caller frees the result. */
struct encoded rig_encode(const struct rig *rig, const struct bitmap *wanted,
                          const struct picture_hints *hints);

/* Begins an update and writes all of it, in chunks of random sizes. */
enum picture_result rig_upload(struct rig *rig, const uint8_t *diff, size_t length);

/* Uploads and commits. */
enum picture_result rig_send(struct rig *rig, const uint8_t *diff, size_t length);

/* Takes a picture through encoder and store, marks its refresh, and asserts that tag and holding both give
 * it back. The result is rig->confirmed. */
const struct encoded *rig_show(struct rig *rig, const struct bitmap *wanted,
                               const struct picture_hints *hints);

/* Whether the store's rows are this picture's, pixel for pixel. */
bool rig_reads(struct rig *rig, enum picture_choice choice, const struct bitmap *picture);
