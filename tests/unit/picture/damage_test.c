/* Truncated and altered diffs are refused, and leave the old picture whole. */
#include <string.h>

#include "server/base/alloc.h"
#include "server/encode/bitmaps.h"
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

enum kind {
    KIND_WHOLE,
    KIND_PRICE,
    KIND_PATCH,
    KINDS
};

struct damage_test {
    struct test_tag *tag;
    struct fake_label *label;
    struct bitmap before;
    struct encoded diff;
};

static struct damage_test damage_test_start(unsigned run)
{
    const struct panel small_panel = {.width = 61, .height = 40, .inks = 2 + run / KINDS % 3};
    struct damage_test test = {.tag = test_tag_new(&small_panel, TEST_TAG_PAGES),
                               .label = fake_label_new(&small_panel, run)};
    fake_label_noise(test.label, 10);
    fake_label_new_typeface(test.label, 9);
    fake_label_write_line(test.label, 4);
    test_tag_show(test.tag, &test.label->picture, &test.label->hints);
    test.before = bitmap_copy(&test.label->picture);
    fake_label_write_line(test.label, 5);
    if (run % KINDS == KIND_PATCH)
        fake_label_noise(test.label, 2);
    if (run % KINDS == KIND_WHOLE)
        encoded_free(&test.tag->confirmed);
    test.diff = test_tag_encode(test.tag, &test.label->picture, &test.label->hints);
    return test;
}

static void damage_test_finish(struct damage_test *test)
{
    assert_true(test_tag_reads(test->tag, PICTURE_CURRENT, &test->before));
    assert_int_equal(test_tag_send(test->tag, test->diff.diff, test->diff.diff_length), PICTURE_OK);
    test_tag_free(test->tag);
    fake_label_free(test->label);
    bitmap_free(&test->before);
    encoded_free(&test->diff);
}

static unsigned runs(void)
{
    return 3 * KINDS * (test_is_full() ? 10 : 1);
}

static void every_truncation_is_refused(void **state)
{
    (void)state;
    for (unsigned run = 0; run < runs(); run++) {
        struct damage_test test = damage_test_start(run);
        for (size_t length = 0; length < test.diff.diff_length; length++)
            assert_int_not_equal(test_tag_send(test.tag, test.diff.diff, length), PICTURE_OK);
        damage_test_finish(&test);
    }
}

/* An altered diff could only pass by being another encoding of the same picture. */
static void every_flipped_bit_is_refused(void **state)
{
    (void)state;
    for (unsigned run = 0; run < runs(); run++) {
        struct damage_test test = damage_test_start(run);
        size_t bits = 8 * test.diff.diff_length;
        for (size_t bit = 0; bit < bits; bit += test_is_full() || bit < 128 || bits - bit < 128 ? 1 : 7) {
            test.diff.diff[bit / 8] ^= 1u << bit % 8;
            if (test_tag_send(test.tag, test.diff.diff, test.diff.diff_length) == PICTURE_OK)
                fail_msg("run %u accepted a diff with bit %zu flipped", run, bit);
            test.diff.diff[bit / 8] ^= 1u << bit % 8;
        }
        damage_test_finish(&test);
    }
}

static void a_damaged_snapshot_is_never_drawn(void **state)
{
    (void)state;
    struct damage_test test = damage_test_start(KIND_PATCH);
    uint8_t *snapshot = test.diff.snapshot;
    struct bitmap bitmap;
    for (size_t at = 0; at < test.diff.snapshot_length; at++) {
        uint8_t *start = xmemdup(snapshot, at);
        assert_false(snapshot_to_bitmap(start, at, &bitmap));
        free(start);
        snapshot[at] ^= 0x10;
        assert_false(snapshot_to_bitmap(snapshot, test.diff.snapshot_length, &bitmap));
        snapshot[at] ^= 0x10;
    }
    damage_test_finish(&test);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(every_flipped_bit_is_refused),
        cmocka_unit_test(a_damaged_snapshot_is_never_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
