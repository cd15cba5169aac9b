/* Any bytes, as an update for a tag that holds a picture with stamps, and as a holding at the gateway. */
#include <string.h>

#include "proto/picture/diff.h"
#include "server/base/alloc.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/picture/sketch.h"
#include "tests/unit/support/test.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct panel glass = {.width = 61, .height = 40, .inks = 3};
static struct sketch *sketch;
static struct rig *start;

static void as_diff(const uint8_t *data, size_t size)
{
    struct rig *rig = rig_copy(start);
    uint8_t *diff = xmemdup(data, size);
    /* No fuzzer would guess the base's check. */
    if (size >= 5 && (diff[0] & PICTURE_HAS_BASE))
        memcpy(diff + 1, start->confirmed.diff + 1, 4);
    if (rig_send(rig, diff, size) != PICTURE_OK)
        assert_true(rig_reads(rig, PICTURE_CURRENT, &sketch->picture));
    free(diff);
    rig_free(rig);
}

/* Here the decoder reads from the heap, where AddressSanitizer sees a byte too many. */
static void as_snapshot(const uint8_t *data, size_t size)
{
    const uint8_t geometry[] = {1, glass.width, glass.height, glass.inks};
    uint8_t *snapshot = xmalloc(sizeof geometry + size);
    memcpy(snapshot, geometry, sizeof geometry);
    memcpy(snapshot + sizeof geometry, data, size);
    struct bitmap bitmap;
    if (snapshot_to_bitmap(snapshot, sizeof geometry + size, &bitmap))
        snapshot_bitmap_free(&bitmap);
    if (snapshot_to_bitmap(data, size, &bitmap))
        snapshot_bitmap_free(&bitmap);

    /* Whatever the encoder makes of it must be the wanted picture. */
    struct encode_request request = {&glass,   &sketch->picture,       &sketch->hints,
                                     snapshot, sizeof geometry + size, 0};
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
        start = rig_new(&glass, PICTURE_FLASH_MIN_PAGES);
        sketch = sketch_new(&glass, 1);
        sketch_noise(sketch, 3);
        sketch_write_line(sketch, 4);
        rig_show(start, &sketch->picture, &sketch->hints);
    }
    as_diff(data, size);
    as_snapshot(data, size);
    return 0;
}
