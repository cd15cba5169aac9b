/* Random pictures and edits, through the encoder, the store on modelled flash, and the decoder. */
#include "tests/unit/picture/reference.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/picture/sketch.h"
#include "tests/unit/support/test.h"

#define EDITS 14

enum hinting {
    RIGHT_HINTS,
    WRONG_HINTS,
    NO_HINTS
};

static void edit(struct sketch *sketch, uint64_t *seed)
{
    switch (test_random_below(seed, 8)) {
    case 0:
        sketch_scribble(sketch, 200);
        break;
    case 1:
    case 2:
        sketch_scribble(sketch, 20);
        break;
    case 3:
        sketch_new_typeface(sketch, 1 + test_random_below(seed, 48));
        break;
    case 4:
        sketch_scatter(sketch, test_random_below(seed, SKETCH_MAX_GLYPHS + 1));
        break;
    case 5:
        sketch_scatter(sketch, test_random_below(seed, 12));
        break;
    default:
        sketch_write_line(sketch, test_random_below(seed, 8));
    }
}

static void run_edits(const struct panel *panel, uint32_t pages, enum hinting hinting, uint64_t seed)
{
    struct rig *rig = rig_new(panel, pages);
    struct sketch *sketch = sketch_new(panel, seed);
    sketch_scribble(sketch, 100);
    for (unsigned i = 0; i < EDITS; i++) {
        edit(sketch, &seed);
        if (hinting == WRONG_HINTS)
            sketch_spoil_hints(sketch);
        rig_show(rig, &sketch->picture, hinting == NO_HINTS ? NULL : &sketch->hints);
        if (test_random_below(&seed, 6) == 0) {
            rig_reboot(rig);
            assert_true(rig_reads(rig, PICTURE_CURRENT, &sketch->picture));
        }
    }
    sketch_free(sketch);
    rig_free(rig);
}

static void run_random_sizes(enum hinting hinting)
{
    for (uint64_t run = 0; run < (test_is_full() ? 3000 : 60); run++) {
        uint64_t seed = run * 3 + hinting;
        unsigned max_side = run % 5 ? 110 : 10;
        struct panel panel = {.inks = 2 + run % 3};
        panel.width = 1 + test_random_below(&seed, max_side);
        panel.height = 1 + test_random_below(&seed, max_side);
        run_edits(&panel, run % 2 ? RIG_PAGES : PICTURE_FLASH_MIN_PAGES, hinting, seed);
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
        run_edits(panel_at(run % panel_count()), RIG_PAGES, RIGHT_HINTS, run);
}

static void a_decoder_written_from_the_specification_agrees(void **state)
{
    (void)state;
    for (uint64_t run = 0; run < (test_is_full() ? 600 : 24); run++) {
        uint64_t seed = run;
        const struct panel panel = {.width = 40 + run % 37, .height = 50, .inks = 2 + run % 3};
        struct rig *rig = rig_new(&panel, RIG_PAGES);
        struct sketch *sketch = sketch_new(&panel, run);
        struct reference *reference = reference_new(&panel);
        sketch_noise(sketch, 10);
        for (unsigned i = 0; i < EDITS; i++) {
            edit(sketch, &seed);
            const struct encoded *encoded = rig_show(rig, &sketch->picture, &sketch->hints);
            reference_apply(reference, encoded->diff, encoded->diff_length);
            assert_true(reference_shows(reference, &sketch->picture));
        }
        reference_free(reference);
        sketch_free(sketch);
        rig_free(rig);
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
