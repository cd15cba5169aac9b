/* A tag's store on modelled flash together with the gateway's holding for it. Every function asserts
 * that the flash saw no violation. */
#pragma once

#include "server/encode/encode.h"
#include "sim/flash/model.h"
#include "tagfw/picture/picture_flash.h"

/* The nRF52811's share, at an address that is not the flash's start. */
#define TEST_TAG_ADDRESS 0x2D000u
#define TEST_TAG_PAGES 18u

struct test_tag {
    struct panel panel;
    uint32_t pages;
    struct flash_model *flash;
    struct picture_flash pictures;
    struct encoded confirmed; /* The last update that the tag took as its current picture. */
    uint32_t generation;
    uint64_t seed;
};

/* Release both with test_tag_free. The copy has just been mounted. */
struct test_tag *test_tag_new(const struct panel *panel, uint32_t pages);
struct test_tag *test_tag_copy(const struct test_tag *tag);
void test_tag_free(struct test_tag *tag);

/* Powers the flash on and mounts it, with nothing left of what was in RAM. */
void test_tag_reboot(struct test_tag *tag);

/* Encodes against the confirmed holding. The caller frees the result. */
struct encoded test_tag_encode(const struct test_tag *tag, const struct bitmap *wanted,
                               const struct picture_hints *hints);

/* Begins an update and writes all of it, in chunks of random sizes. */
enum picture_result test_tag_upload(struct test_tag *tag, const uint8_t *diff, size_t length);

/* Uploads and commits. */
enum picture_result test_tag_send(struct test_tag *tag, const uint8_t *diff, size_t length);

/* Takes a picture through encoder and store, marks its refresh, and asserts that tag and holding both give
 * it back. The result is rig->confirmed. */
const struct encoded *test_tag_show(struct test_tag *tag, const struct bitmap *wanted,
                                    const struct picture_hints *hints);

/* Whether the store's rows are this picture's, pixel for pixel. */
bool test_tag_reads(struct test_tag *tag, enum picture_choice choice, const struct bitmap *picture);
