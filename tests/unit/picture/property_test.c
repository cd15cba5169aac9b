/* Random pictures and edits, through the encoder, the picture flash (modelled), and the decoder. */
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/picture/reference.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

#define EDITS 14

enum hinting {
    RIGHT_HINTS,
    WRONG_HINTS,
    NO_HINTS
};

static void edit(struct fake_label *label, uint64_t *seed)
{
    switch (test_random_below(seed, 8)) {
    case 0:
        fake_label_scribble(label, 200);
        break;
    case 1:
    case 2:
        fake_label_scribble(label, 20);
        break;
    case 3:
        fake_label_new_typeface(label, 1 + test_random_below(seed, 48));
        break;
    case 4:
        fake_label_scatter(label, test_random_below(seed, FAKE_LABEL_MAX_GLYPHS + 1));
        break;
    case 5:
        fake_label_scatter(label, test_random_below(seed, 12));
        break;
    default:
        fake_label_write_line(label, test_random_below(seed, 8));
    }
}

static void run_edits(const struct panel *panel, uint32_t pages, enum hinting hinting, uint64_t seed)
{
    struct test_tag *tag = test_tag_new(panel, pages);
    struct fake_label *label = fake_label_new(panel, seed);
    fake_label_scribble(label, 100);
    for (unsigned i = 0; i < EDITS; i++) {
        edit(label, &seed);
        if (hinting == WRONG_HINTS)
            fake_label_spoil_hints(label);
        test_tag_show(tag, &label->picture, hinting == NO_HINTS ? NULL : &label->hints);
        if (test_random_below(&seed, 6) == 0) {
            test_tag_reboot(tag);
            assert_true(test_tag_reads(tag, PICTURE_CURRENT, &label->picture));
        }
    }
    fake_label_free(label);
    test_tag_free(tag);
}

static void run_random_sizes(enum hinting hinting)
{
    for (uint64_t run = 0; run < (test_is_full() ? 3000 : 60); run++) {
        uint64_t seed = run * 3 + hinting;
        unsigned max_side = run % 5 ? 110 : 10;
        struct panel panel = {.inks = 2 + run % 3};
        panel.width = 1 + test_random_below(&seed, max_side);
        panel.height = 1 + test_random_below(&seed, max_side);
        run_edits(&panel, run % 2 ? TEST_TAG_PAGES : PICTURE_FLASH_MIN_PAGES, hinting, seed);
    }
}

static void right_hints_lose_nothing(void **state)
{
    (void)state;
    run_random_sizes(RIGHT_HINTS);
}

static void wrong_hints_lose_nothing(void **state)
{
    (void)state;
    run_random_sizes(WRONG_HINTS);
}

static void no_hints_lose_nothing(void **state)
{
    (void)state;
    run_random_sizes(NO_HINTS);
}

static void every_panel_loses_nothing(void **state)
{
    (void)state;
    for (uint64_t run = 0; run < (test_is_full() ? 20 : 1) * panel_count(); run++)
        run_edits(panel_at(run % panel_count()), TEST_TAG_PAGES, RIGHT_HINTS, run);
}

static void a_decoder_written_from_the_specification_agrees(void **state)
{
    (void)state;
    for (uint64_t run = 0; run < (test_is_full() ? 600 : 24); run++) {
        uint64_t seed = run;
        const struct panel panel = {.width = 40 + run % 37, .height = 50, .inks = 2 + run % 3};
        struct test_tag *tag = test_tag_new(&panel, TEST_TAG_PAGES);
        struct fake_label *label = fake_label_new(&panel, run);
        struct reference *reference = reference_new(&panel);
        fake_label_noise(label, 10);
        for (unsigned i = 0; i < EDITS; i++) {
            edit(label, &seed);
            const struct encoded *encoded = test_tag_show(tag, &label->picture, &label->hints);
            reference_apply(reference, encoded->diff, encoded->diff_length);
            assert_true(reference_shows(reference, &label->picture));
        }
        reference_free(reference);
        fake_label_free(label);
        test_tag_free(tag);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(right_hints_lose_nothing),
        cmocka_unit_test(wrong_hints_lose_nothing),
        cmocka_unit_test(no_hints_lose_nothing),
        cmocka_unit_test(every_panel_loses_nothing),
        cmocka_unit_test(a_decoder_written_from_the_specification_agrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
