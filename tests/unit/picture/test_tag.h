/* A tag's picture flash, on the flash model, together with the gateway's snapshot of it. Every function
 * asserts that the model saw no misuse of the flash. */
#pragma once

#include "server/encode/encode.h"
#include "sim/flash/model.h"
#include "tagfw/picture/picture_flash.h"

/* As many pages as the nRF52811 has for pictures. The address is not 0, to catch offsets used as
 * addresses. */
#define TEST_TAG_ADDRESS 0x2D000u
#define TEST_TAG_PAGES 18u

struct test_tag {
    struct panel panel;
    uint32_t pages;
    struct flash_model *flash;
    struct picture_flash pictures;
    struct encoded confirmed;     /* The diff and snapshot of the tag's current picture. */
    enum picture_staging staging; /* For the diffs that it is sent. */
    uint32_t generation;
    uint64_t seed;
};

/* Release both with test_tag_free. The copy has just been mounted. */
struct test_tag *test_tag_new(const struct panel *panel, uint32_t pages);
struct test_tag *test_tag_copy(const struct test_tag *tag);
void test_tag_free(struct test_tag *tag);

/* Powers the flash on and mounts it, with nothing left of what was in RAM. */
void test_tag_reboot(struct test_tag *tag);

/* Encodes against the confirmed snapshot. The caller frees the result. */
struct encoded test_tag_encode(const struct test_tag *tag, const struct bitmap *wanted,
                               const struct picture_hints *hints);

/* Begins a diff and writes all of it, in chunks of random sizes. */
enum picture_result test_tag_upload(struct test_tag *tag, const uint8_t *diff, size_t length);

/* Uploads and commits. */
enum picture_result test_tag_send(struct test_tag *tag, const uint8_t *diff, size_t length);

/* Encodes and commits a picture, marks its refresh, and asserts that both the flash and the snapshot decode
 * to it. Returns &tag->confirmed. */
const struct encoded *test_tag_show(struct test_tag *tag, const struct bitmap *wanted,
                                    const struct picture_hints *hints);

/* Whether the flash's rows are this picture's, pixel for pixel. */
bool test_tag_reads(struct test_tag *tag, enum picture_choice choice, const struct bitmap *picture);
