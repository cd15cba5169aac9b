/* Ten years of ten diffs and a redraw each day stay within the endurance of the nRF52811's picture flash. The
 * quick run simulates one year and multiplies by ten. */
#include "server/base/alloc.h"
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

#define UPDATES_PER_DAY 10
#define SPARE_SIDE 24

/* Wear depends only on the sizes of bodies and item lists, so a small panel with many spare stamps can stand
 * in for a large one, and is quicker. */
static const struct panel small_panel = {.width = SPARE_SIDE, .height = SPARE_SIDE, .inks = 2};

struct workload {
    const char *name;
    unsigned glyphs;
    unsigned spare_stamps;
    bool whole; /* Every diff brings a new body. */
    bool timed; /* Every diff is staged first. */
};

/* Starts the tag on a first picture, and gives a diff from that picture to itself. */
static struct encoded repeatable_diff(struct test_tag *tag, const struct workload *workload)
{
    static uint8_t noise[PICTURE_MAX_STAMPS][SPARE_SIDE * SPARE_SIDE / 8];
    struct glyph_mask spares[PICTURE_MAX_STAMPS], dot = {1, 1, (const uint8_t *)"\x80", 0};
    const struct glyph_mask *alphabet[PICTURE_MAX_STAMPS];
    struct glyph_placement dots[PICTURE_MAX_ITEMS];
    struct fake_label *label = fake_label_new(&small_panel, 1);
    for (unsigned i = 0; i < workload->spare_stamps; i++) {
        for (size_t at = 0; at < sizeof noise[i]; at++)
            noise[i][at] = test_random(&label->seed);
        spares[i] = (struct glyph_mask){SPARE_SIDE, SPARE_SIDE, noise[i], 0};
        alphabet[i] = &spares[i];
    }
    for (unsigned i = 0; i < workload->glyphs; i++) {
        dots[i] = (struct glyph_placement){&dot, i % 8, i / 8, INK_BLACK};
        label->picture.planes[0][i / 8 * label->picture.stride] |= 0x80 >> i % 8;
    }
    struct picture_hints hints = {dots, workload->glyphs, alphabet, workload->spare_stamps};
    test_tag_show(tag, &label->picture, &hints);
    if (workload->whole)
        encoded_free(&tag->confirmed);
    struct encoded diff = test_tag_encode(tag, &label->picture, &hints);
    fake_label_free(label);
    return diff;
}

static void refresh(struct test_tag *tag)
{
    picture_flash_refresh_started(&tag->pictures);
    picture_flash_refresh_finished(&tag->pictures);
}

static void run_workload(void **state)
{
    const struct workload *workload = *state;
    struct test_tag *tag = test_tag_new(&small_panel, TEST_TAG_PAGES);
    struct encoded diff = repeatable_diff(tag, workload);
    unsigned years = test_is_full() ? 10 : 1;
    for (unsigned i = 0; i < years * 366 * UPDATES_PER_DAY; i++) {
        assert_int_equal(test_tag_upload(tag, diff.diff, diff.diff_length), PICTURE_OK);
        if (workload->timed)
            assert_true(picture_flash_stage(&tag->pictures, i) == PICTURE_OK &&
                        picture_flash_promote(&tag->pictures));
        else
            assert_int_equal(picture_flash_commit(&tag->pictures, i), PICTURE_OK);
        refresh(tag);
        if (i % UPDATES_PER_DAY == 0)
            refresh(tag);
    }
    unsigned wear = flash_model_counts(tag->flash).worst_wear * 10 / years;
    print_message("%u glyphs, diffs of %zu B: %u erasures of the worst page\n", workload->glyphs,
                  diff.diff_length, wear);
    assert_in_range(wear, 1, FLASH_MODEL_ENDURANCE);
    encoded_free(&diff);
    test_tag_free(tag);
}

int main(void)
{
    static struct workload workloads[] = {
        {"plain_price_changes", 16, 0, false, false},
        {"timed_changes_of_the_most_glyphs", 84, 0, false, true},
        {"whole_pictures_of_one_page", 16, 12, true, false},
        {"whole_pictures_of_two_pages", 16, 50, true, false},
        {"whole_pictures_of_four_pages", 16, 110, true, false},
    };
    struct CMUnitTest tests[COUNT_OF(workloads)];
    for (size_t i = 0; i < COUNT_OF(workloads); i++)
        tests[i] = (struct CMUnitTest){
            .name = workloads[i].name, .test_func = run_workload, .initial_state = &workloads[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
