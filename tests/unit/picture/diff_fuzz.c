/* Any bytes, as a diff for a tag that holds a picture with stamps, and as a snapshot at the gateway. */
#include <string.h>

#include "proto/picture/diff.h"
#include "server/base/alloc.h"
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct panel small_panel = {.width = 61, .height = 40, .inks = 3};
static struct fake_label *label;
static struct test_tag *start;

static void as_diff(const uint8_t *data, size_t size)
{
    struct test_tag *tag = test_tag_copy(start);
    uint8_t *diff = xmemdup(data, size);
    /* No fuzzer would guess the base's check. */
    if (size >= 5 && (diff[0] & PICTURE_HAS_BASE))
        memcpy(diff + 1, start->confirmed.diff + 1, 4);
    if (test_tag_send(tag, diff, size) != PICTURE_OK)
        assert_true(test_tag_reads(tag, PICTURE_CURRENT, &label->picture));
    free(diff);
    test_tag_free(tag);
}

/* Here the decoder reads from the heap, where AddressSanitizer sees a byte too many. */
static void as_snapshot(const uint8_t *data, size_t size)
{
    const uint8_t geometry[] = {1, small_panel.width, small_panel.height, small_panel.inks};
    uint8_t *snapshot = xmalloc(sizeof geometry + size);
    memcpy(snapshot, geometry, sizeof geometry);
    memcpy(snapshot + sizeof geometry, data, size);
    struct bitmap bitmap;
    if (snapshot_to_bitmap(snapshot, sizeof geometry + size, &bitmap))
        snapshot_bitmap_free(&bitmap);
    if (snapshot_to_bitmap(data, size, &bitmap))
        snapshot_bitmap_free(&bitmap);

    /* Whatever the encoder makes of it must be the wanted picture. */
    struct encode_request request = {&small_panel, &label->picture,        &label->hints,
                                     snapshot,     sizeof geometry + size, 0};
    struct encoded encoded;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    assert_true(snapshot_to_bitmap(encoded.snapshot, encoded.snapshot_length, &bitmap));
    snapshot_bitmap_free(&bitmap);
    encoded_free(&encoded);
    free(snapshot);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!start) {
        start = test_tag_new(&small_panel, PICTURE_FLASH_MIN_PAGES);
        label = fake_label_new(&small_panel, 1);
        fake_label_noise(label, 3);
        fake_label_write_line(label, 4);
        test_tag_show(start, &label->picture, &label->hints);
    }
    as_diff(data, size);
    as_snapshot(data, size);
    return 0;
}
