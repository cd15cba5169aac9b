#include "tests/unit/picture/test_tag.h"

#include <string.h>

#include "server/base/alloc.h"
#include "tests/unit/support/test.h"

#define MAX_CHUNK 300

static void assert_no_violation(const struct test_tag *tag)
{
    if (flash_model_violation(tag->flash))
        fail_msg("%s", flash_model_violation(tag->flash));
}

void test_tag_reboot(struct test_tag *tag)
{
    assert_no_violation(tag);
    flash_model_power_on(tag->flash);
    memset(&tag->pictures, 0xA5, sizeof tag->pictures);
    picture_flash_mount(&tag->pictures, flash_model_hal(tag->flash), TEST_TAG_ADDRESS, tag->pages,
                        &tag->panel);
}

struct test_tag *test_tag_new(const struct panel *panel, uint32_t pages)
{
    struct test_tag *tag = xcalloc(1, sizeof *tag);
    tag->panel = *panel;
    tag->pages = pages;
    tag->flash = flash_model_new(TEST_TAG_ADDRESS, TEST_TAG_ADDRESS + pages * FLASH_PAGE_BYTES);
    assert_non_null(tag->flash);
    test_tag_reboot(tag);
    return tag;
}

struct test_tag *test_tag_copy(const struct test_tag *tag)
{
    struct test_tag *copy = xmemdup(tag, sizeof *tag);
    copy->flash = flash_model_copy(tag->flash);
    assert_non_null(copy->flash);
    copy->confirmed.diff = NULL;
    if (tag->confirmed.snapshot)
        copy->confirmed.snapshot = xmemdup(tag->confirmed.snapshot, tag->confirmed.snapshot_length);
    test_tag_reboot(copy);
    return copy;
}

void test_tag_free(struct test_tag *tag)
{
    assert_no_violation(tag);
    flash_model_free(tag->flash);
    encoded_free(&tag->confirmed);
    free(tag);
}

struct encoded test_tag_encode(const struct test_tag *tag, const struct bitmap *wanted,
                               const struct picture_hints *hints)
{
    struct encode_request request = {
        .panel = &tag->panel,
        .wanted = wanted,
        .hints = hints,
        .snapshot = tag->confirmed.snapshot,
        .snapshot_length = tag->confirmed.snapshot_length,
        .capacity = picture_flash_state(&tag->pictures).capacity,
    };
    struct encoded encoded;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    return encoded;
}

enum picture_result test_tag_upload(struct test_tag *tag, const uint8_t *diff, size_t length)
{
    enum picture_result result = picture_flash_begin(&tag->pictures, length, tag->staging);
    for (size_t done = 0, chunk; result == PICTURE_OK && done < length; done += chunk) {
        chunk = test_random_below(&tag->seed, MAX_CHUNK);
        chunk = chunk < length - done ? chunk : length - done;
        picture_flash_write(&tag->pictures, diff + done, chunk);
    }
    return result;
}

enum picture_result test_tag_send(struct test_tag *tag, const uint8_t *diff, size_t length)
{
    enum picture_result result = test_tag_upload(tag, diff, length);
    if (result == PICTURE_OK)
        result = picture_flash_commit(&tag->pictures, ++tag->generation);
    assert_no_violation(tag);
    return result;
}

bool test_tag_reads(struct test_tag *tag, enum picture_choice choice, const struct bitmap *picture)
{
    for (uint16_t y = 0; y < picture->height; y++) {
        const uint8_t *rows[2];
        if (!picture_flash_row(&tag->pictures, choice, y, rows) || !rows[1] != !picture->planes[1])
            return false;
        for (unsigned plane = 0; plane < 2 && rows[plane]; plane++)
            if (memcmp(rows[plane], picture->planes[plane] + y * picture->stride,
                       picture_row_bytes(picture->width)) != 0)
                return false;
    }
    return true;
}

const struct encoded *test_tag_show(struct test_tag *tag, const struct bitmap *wanted,
                                    const struct picture_hints *hints)
{
    struct encoded encoded = test_tag_encode(tag, wanted, hints);
    encoded_free(&tag->confirmed);
    tag->confirmed = encoded;
    assert_int_equal(test_tag_send(tag, encoded.diff, encoded.diff_length), PICTURE_OK);
    assert_int_equal(picture_flash_state(&tag->pictures).current.check, encoded.check);
    assert_int_equal(snapshot_check(encoded.snapshot, encoded.snapshot_length), encoded.check);
    assert_true(test_tag_reads(tag, PICTURE_CURRENT, wanted));
    picture_flash_refresh_started(&tag->pictures);
    picture_flash_refresh_finished(&tag->pictures);

    struct bitmap held;
    assert_true(snapshot_to_bitmap(encoded.snapshot, encoded.snapshot_length, &held));
    for (unsigned plane = 0; plane < 2 && wanted->planes[plane]; plane++)
        assert_true(
            memcmp(held.planes[plane], wanted->planes[plane], (size_t)wanted->stride * wanted->height) == 0);
    snapshot_bitmap_free(&held);
    return &tag->confirmed;
}
