#include "tests/unit/picture/rig.h"

#include <string.h>

#include "server/base/alloc.h"
#include "tests/unit/support/test.h"

#define MAX_CHUNK 300

static void assert_no_violation(const struct rig *rig)
{
    if (flash_model_violation(rig->flash))
        fail_msg("%s", flash_model_violation(rig->flash));
}

void rig_reboot(struct rig *rig)
{
    assert_no_violation(rig);
    flash_model_power_on(rig->flash);
    memset(&rig->store, 0xA5, sizeof rig->store);
    picture_flash_mount(&rig->store, flash_model_seam(rig->flash), RIG_ADDRESS, rig->pages, &rig->panel);
}

struct rig *rig_new(const struct panel *panel, uint32_t pages)
{
    struct rig *rig = xcalloc(1, sizeof *rig);
    rig->panel = *panel;
    rig->pages = pages;
    rig->flash = flash_model_new(RIG_ADDRESS, RIG_ADDRESS + pages * FLASH_PAGE_BYTES);
    assert_non_null(rig->flash);
    rig_reboot(rig);
    return rig;
}

struct rig *rig_copy(const struct rig *rig)
{
    struct rig *copy = xmemdup(rig, sizeof *rig);
    copy->flash = flash_model_copy(rig->flash);
    assert_non_null(copy->flash);
    copy->confirmed.diff = NULL;
    if (rig->confirmed.snapshot)
        copy->confirmed.snapshot = xmemdup(rig->confirmed.snapshot, rig->confirmed.snapshot_length);
    rig_reboot(copy);
    return copy;
}

void rig_free(struct rig *rig)
{
    assert_no_violation(rig);
    flash_model_free(rig->flash);
    encoded_free(&rig->confirmed);
    free(rig);
}

struct encoded rig_encode(const struct rig *rig, const struct bitmap *wanted,
                          const struct picture_hints *hints)
{
    struct encode_request request = {
        .panel = &rig->panel,
        .wanted = wanted,
        .hints = hints,
        .snapshot = rig->confirmed.snapshot,
        .snapshot_length = rig->confirmed.snapshot_length,
        .capacity = picture_flash_state(&rig->store).capacity,
    };
    struct encoded encoded;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    return encoded;
}

enum picture_result rig_upload(struct rig *rig, const uint8_t *diff, size_t length)
{
    enum picture_result result = picture_flash_begin(&rig->store, length);
    for (size_t done = 0, chunk; result == PICTURE_OK && done < length; done += chunk) {
        chunk = test_random_below(&rig->seed, MAX_CHUNK);
        chunk = chunk < length - done ? chunk : length - done;
        picture_flash_write(&rig->store, diff + done, chunk);
    }
    return result;
}

enum picture_result rig_send(struct rig *rig, const uint8_t *diff, size_t length)
{
    enum picture_result result = rig_upload(rig, diff, length);
    if (result == PICTURE_OK)
        result = picture_flash_commit(&rig->store, ++rig->generation);
    assert_no_violation(rig);
    return result;
}

bool rig_reads(struct rig *rig, enum picture_choice choice, const struct bitmap *picture)
{
    for (uint16_t y = 0; y < picture->height; y++) {
        const uint8_t *rows[2];
        if (!picture_flash_row(&rig->store, choice, y, rows) || !rows[1] != !picture->planes[1])
            return false;
        for (unsigned plane = 0; plane < 2 && rows[plane]; plane++)
            if (memcmp(rows[plane], picture->planes[plane] + y * picture->stride,
                       picture_row_bytes(picture->width)) != 0)
                return false;
    }
    return true;
}

const struct encoded *rig_show(struct rig *rig, const struct bitmap *wanted,
                               const struct picture_hints *hints)
{
    struct encoded encoded = rig_encode(rig, wanted, hints);
    encoded_free(&rig->confirmed);
    rig->confirmed = encoded;
    assert_int_equal(rig_send(rig, encoded.diff, encoded.diff_length), PICTURE_OK);
    assert_int_equal(picture_flash_state(&rig->store).current.check, encoded.check);
    assert_int_equal(snapshot_check(encoded.snapshot, encoded.snapshot_length), encoded.check);
    assert_true(rig_reads(rig, PICTURE_CURRENT, wanted));
    picture_flash_refresh_started(&rig->store);
    picture_flash_refresh_finished(&rig->store);

    struct bitmap held;
    assert_true(snapshot_to_bitmap(encoded.snapshot, encoded.snapshot_length, &held));
    for (unsigned plane = 0; plane < 2 && wanted->planes[plane]; plane++)
        assert_true(
            memcmp(held.planes[plane], wanted->planes[plane], (size_t)wanted->stride * wanted->height) == 0);
    snapshot_bitmap_free(&held);
    return &rig->confirmed;
}
