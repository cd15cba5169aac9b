/* Ten years of ten updates and a redraw each day stay within the endurance of the nRF52811's store.
 * The quick run lives one year and counts it ten times. */
#include "server/base/alloc.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/picture/sketch.h"
#include "tests/unit/support/test.h"

#define UPDATES_PER_DAY 10
#define SPARE_SIDE 24

/* Wear follows from the sizes of bodies and item lists, so small glass with spare stamps stands in for large.
 */
static const struct panel glass = {.width = SPARE_SIDE, .height = SPARE_SIDE, .inks = 2};

struct life {
    const char *name;
    unsigned glyphs;
    unsigned spare_stamps;
    bool whole; /* Every update brings a new body. */
    bool timed; /* Every update is staged first. */
};

/* Starts the tag on a first picture, and gives an update from that picture to itself. */
static struct encoded endless_diff(struct rig *rig, const struct life *life)
{
    static uint8_t noise[PICTURE_MAX_STAMPS][SPARE_SIDE * SPARE_SIDE / 8];
    struct glyph_mask spares[PICTURE_MAX_STAMPS], dot = {1, 1, (const uint8_t *)"\x80", 0};
    const struct glyph_mask *alphabet[PICTURE_MAX_STAMPS];
    struct glyph_placement dots[PICTURE_MAX_ITEMS];
    struct sketch *sketch = sketch_new(&glass, 1);
    for (unsigned i = 0; i < life->spare_stamps; i++) {
        for (size_t at = 0; at < sizeof noise[i]; at++)
            noise[i][at] = test_random(&sketch->seed);
        spares[i] = (struct glyph_mask){SPARE_SIDE, SPARE_SIDE, noise[i], 0};
        alphabet[i] = &spares[i];
    }
    for (unsigned i = 0; i < life->glyphs; i++) {
        dots[i] = (struct glyph_placement){&dot, i % 8, i / 8, INK_BLACK};
        sketch->picture.planes[0][i / 8 * sketch->picture.stride] |= 0x80 >> i % 8;
    }
    struct picture_hints hints = {dots, life->glyphs, alphabet, life->spare_stamps};
    rig_show(rig, &sketch->picture, &hints);
    if (life->whole)
        encoded_free(&rig->confirmed);
    struct encoded diff = rig_encode(rig, &sketch->picture, &hints);
    sketch_free(sketch);
    return diff;
}

static void refresh(struct rig *rig)
{
    picture_flash_refresh_started(&rig->store);
    picture_flash_refresh_finished(&rig->store);
}

static void live(void **state)
{
    const struct life *life = *state;
    struct rig *rig = rig_new(&glass, RIG_PAGES);
    struct encoded diff = endless_diff(rig, life);
    unsigned years = test_is_full() ? 10 : 1;
    for (unsigned i = 0; i < years * 366 * UPDATES_PER_DAY; i++) {
        assert_int_equal(rig_upload(rig, diff.diff, diff.diff_length), PICTURE_OK);
        if (life->timed)
            assert_true(picture_flash_stage(&rig->store, i, 0) == PICTURE_OK &&
                        picture_flash_promote(&rig->store));
        else
            assert_int_equal(picture_flash_commit(&rig->store, i), PICTURE_OK);
        refresh(rig);
        if (i % UPDATES_PER_DAY == 0)
            refresh(rig);
    }
    unsigned wear = flash_model_counts(rig->flash).worst_wear * 10 / years;
    print_message("%u glyphs, updates of %zu B: %u erasures of the worst page\n", life->glyphs,
                  diff.diff_length, wear);
    assert_in_range(wear, 1, FLASH_MODEL_ENDURANCE);
    encoded_free(&diff);
    rig_free(rig);
}

int main(void)
{
    static struct life lives[] = {
        {"plain_price_changes", 16, 0, false, false},
        {"timed_changes_of_the_most_glyphs", 84, 0, false, true},
        {"whole_pictures_of_one_page", 16, 12, true, false},
        {"whole_pictures_of_two_pages", 16, 50, true, false},
        {"whole_pictures_of_four_pages", 16, 110, true, false},
    };
    struct CMUnitTest tests[COUNT_OF(lives)];
    for (size_t i = 0; i < COUNT_OF(lives); i++)
        tests[i] = (struct CMUnitTest){.name = lives[i].name, .test_func = live, .initial_state = &lives[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
