/* Truncated and altered updates are refused, and leave the old picture whole. */
#include <string.h>

#include "server/base/alloc.h"
#include "server/encode/sheet.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/picture/sketch.h"
#include "tests/unit/support/test.h"

enum kind {
    KIND_WHOLE,
    KIND_PRICE,
    KIND_PATCH,
    KINDS
};

struct trial {
    struct rig *rig;
    struct sketch *sketch;
    struct bitmap before;
    struct encoded diff;
};

static struct trial trial_start(unsigned run)
{
    const struct panel glass = {.width = 61, .height = 40, .inks = 2 + run / KINDS % 3};
    struct trial trial = {.rig = rig_new(&glass, RIG_PAGES), .sketch = sketch_new(&glass, run)};
    sketch_noise(trial.sketch, 10);
    sketch_new_typeface(trial.sketch, 9);
    sketch_write_line(trial.sketch, 4);
    rig_show(trial.rig, &trial.sketch->picture, &trial.sketch->hints);
    trial.before = sheet_copy(&trial.sketch->picture);
    sketch_write_line(trial.sketch, 5);
    if (run % KINDS == KIND_PATCH)
        sketch_noise(trial.sketch, 2);
    if (run % KINDS == KIND_WHOLE)
        encoded_free(&trial.rig->confirmed);
    trial.diff = rig_encode(trial.rig, &trial.sketch->picture, &trial.sketch->hints);
    return trial;
}

static void trial_finish(struct trial *trial)
{
    assert_true(rig_reads(trial->rig, PICTURE_CURRENT, &trial->before));
    assert_int_equal(rig_send(trial->rig, trial->diff.diff, trial->diff.diff_length), PICTURE_OK);
    rig_free(trial->rig);
    sketch_free(trial->sketch);
    sheet_free(&trial->before);
    encoded_free(&trial->diff);
}

static unsigned runs(void)
{
    return 3 * KINDS * (test_is_full() ? 10 : 1);
}

static void every_truncation_is_refused(void **state)
{
    (void)state;
    for (unsigned run = 0; run < runs(); run++) {
        struct trial trial = trial_start(run);
        for (size_t length = 0; length < trial.diff.diff_length; length++)
            assert_int_not_equal(rig_send(trial.rig, trial.diff.diff, length), PICTURE_OK);
        trial_finish(&trial);
    }
}

/* An altered update could only pass by being another spelling of the same picture. */
static void every_flipped_bit_is_refused(void **state)
{
    (void)state;
    for (unsigned run = 0; run < runs(); run++) {
        struct trial trial = trial_start(run);
        size_t bits = 8 * trial.diff.diff_length;
        for (size_t bit = 0; bit < bits; bit += test_is_full() || bit < 128 || bits - bit < 128 ? 1 : 7) {
            trial.diff.diff[bit / 8] ^= 1u << bit % 8;
            if (rig_send(trial.rig, trial.diff.diff, trial.diff.diff_length) == PICTURE_OK)
                fail_msg("run %u took an update with bit %zu flipped", run, bit);
            trial.diff.diff[bit / 8] ^= 1u << bit % 8;
        }
        trial_finish(&trial);
    }
}

static void a_damaged_snapshot_is_never_drawn(void **state)
{
    (void)state;
    struct trial trial = trial_start(KIND_PATCH);
    uint8_t *snapshot = trial.diff.snapshot;
    struct bitmap bitmap;
    for (size_t at = 0; at < trial.diff.snapshot_length; at++) {
        uint8_t *start = xmemdup(snapshot, at);
        assert_false(snapshot_to_bitmap(start, at, &bitmap));
        free(start);
        snapshot[at] ^= 0x10;
        assert_false(snapshot_to_bitmap(snapshot, trial.diff.snapshot_length, &bitmap));
        snapshot[at] ^= 0x10;
    }
    trial_finish(&trial);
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
