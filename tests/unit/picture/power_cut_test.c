/* Cuts the power at every flash operation of an update's life, half-finished ones included. */
#include "server/base/alloc.h"
#include "server/encode/sheet.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/picture/sketch.h"
#include "tests/unit/support/test.h"

#define GENERATION 1000
#define SWITCH_TIME 77

static const struct panel glass = {.width = 70, .height = 48, .inks = 3};

enum step {
    STEP_COMMIT,
    STEP_STAGE,
    STEP_WITHDRAW,
    STEP_PROMOTE,
    STEP_STARTED,
    STEP_FINISHED,
    STEP_END
};

static const enum step at_once[] = {STEP_COMMIT,  STEP_STARTED,  STEP_FINISHED,
                                    STEP_STARTED, STEP_FINISHED, STEP_END};
static const enum step timed[] = {STEP_STAGE,   STEP_WITHDRAW, STEP_STAGE, STEP_PROMOTE,
                                  STEP_STARTED, STEP_FINISHED, STEP_END};

struct change {
    struct bitmap before;
    const struct bitmap *after;
    struct encoded diff;
    struct encoded whole;
};

static void take_step(struct rig *rig, enum step step, const struct encoded *diff)
{
    if (step == STEP_COMMIT || step == STEP_STAGE)
        rig_upload(rig, diff->diff, diff->diff_length);
    switch (step) {
    case STEP_COMMIT:
        picture_flash_commit(&rig->store, GENERATION);
        break;
    case STEP_STAGE:
        picture_flash_stage(&rig->store, GENERATION, SWITCH_TIME);
        break;
    case STEP_WITHDRAW:
        picture_flash_withdraw(&rig->store);
        break;
    case STEP_PROMOTE:
        picture_flash_promote(&rig->store);
        break;
    case STEP_STARTED:
        picture_flash_refresh_started(&rig->store);
        break;
    default:
        picture_flash_refresh_finished(&rig->store);
    }
}

static bool is_same_state(struct picture_state a, struct picture_state b)
{
    return a.current.generation == b.current.generation && a.current.check == b.current.check &&
           a.staged.generation == b.staged.generation && a.staged.check == b.staged.check &&
           a.switch_time == b.switch_time && a.refresh == b.refresh;
}

static void assert_whole_and_working(struct rig *rig, const struct change *change)
{
    struct picture_state state = picture_flash_state(&rig->store);
    if (state.current.check)
        assert_true(rig_reads(rig, PICTURE_CURRENT,
                              state.current.generation == GENERATION ? change->after : &change->before));
    const struct encoded *next = state.current.generation == GENERATION ? &change->whole : &change->diff;
    assert_int_equal(rig_send(rig, next->diff, next->diff_length), PICTURE_OK);
    rig_reboot(rig);
    assert_int_equal(picture_flash_state(&rig->store).current.check, next->check);
}

/* `warm_up` redraws decide how full the journal's page is. Returns the number of cuts made. */
static unsigned cut_everywhere(const struct rig *start, unsigned warm_up, const enum step *steps,
                               const struct change *change, uint64_t seed)
{
    struct picture_state expected[COUNT_OF(timed)];
    for (unsigned cuts = 0;; cuts++) {
        struct rig *rig = rig_copy(start);
        for (unsigned i = 0; i < 2 * warm_up; i++)
            take_step(rig, i % 2 ? STEP_FINISHED : STEP_STARTED, NULL);
        /* The first run has no cut, and shows what each step should leave. */
        bool is_clean = cuts == 0;
        if (!is_clean)
            flash_model_plan_cut(rig->flash, cuts - 1, test_random(&seed), NULL, NULL);
        unsigned done = 0;
        expected[0] = picture_flash_state(&rig->store);
        for (; steps[done] != STEP_END && !flash_model_is_cut(rig->flash); done++) {
            take_step(rig, steps[done], &change->diff);
            if (is_clean)
                expected[done + 1] = picture_flash_state(&rig->store);
        }
        bool was_cut = flash_model_is_cut(rig->flash);
        rig_reboot(rig);
        struct picture_state found = picture_flash_state(&rig->store);
        assert_true(is_same_state(found, expected[done]) ||
                    (was_cut && is_same_state(found, expected[done - 1])));
        assert_true(was_cut || found.current.check == change->diff.check);
        assert_whole_and_working(rig, change);
        rig_free(rig);
        if (!is_clean && !was_cut)
            return cuts - 1;
    }
}

static void change_price(struct sketch *sketch)
{
    sketch_write_line(sketch, 3);
}

static void change_typeface(struct sketch *sketch)
{
    sketch_new_typeface(sketch, 8);
    sketch_write_line(sketch, 2);
}

static void change_background(struct sketch *sketch)
{
    sketch_noise(sketch, 14);
}

static void survive(void (*edit)(struct sketch *), bool has_picture, bool as_whole)
{
    for (unsigned run = 0; run < (test_is_full() ? 24 : 2); run++) {
        struct rig *rig = rig_new(&glass, run % 4 < 2 ? RIG_PAGES : PICTURE_FLASH_MIN_PAGES);
        struct sketch *sketch = sketch_new(&glass, run);
        sketch_noise(sketch, 6);
        sketch_write_line(sketch, 4);
        struct change change = {.before = sheet_copy(&sketch->picture), .after = &sketch->picture};
        if (has_picture)
            rig_show(rig, &sketch->picture, &sketch->hints);
        edit(sketch);
        if (as_whole)
            encoded_free(&rig->confirmed);
        change.diff = rig_encode(rig, &sketch->picture, &sketch->hints);
        encoded_free(&rig->confirmed);
        change.whole = rig_encode(rig, &sketch->picture, NULL);
        assert_int_equal(change.diff.is_whole, as_whole);

        unsigned warm_up = run % 3 ? 490 + run / 2 : 0;
        assert_in_range(cut_everywhere(rig, warm_up, run % 2 ? timed : at_once, &change, run), 20, 2000);
        encoded_free(&change.diff);
        encoded_free(&change.whole);
        sheet_free(&change.before);
        sketch_free(sketch);
        rig_free(rig);
    }
}

static void the_first_picture_survives(void **state)
{
    (void)state;
    survive(change_price, false, true);
}

static void a_price_change_survives(void **state)
{
    (void)state;
    survive(change_price, true, false);
}

static void new_stamps_survive(void **state)
{
    (void)state;
    survive(change_typeface, true, false);
}

static void a_new_backdrop_survives(void **state)
{
    (void)state;
    survive(change_background, true, false);
}

static void a_whole_picture_over_another_survives(void **state)
{
    (void)state;
    survive(change_background, true, true);
}

/* Pages that hold old pictures and old journal entries are erased in part, again and again. */
static void a_long_life_of_cuts_never_loses_the_picture(void **state)
{
    (void)state;
    struct rig *rig = rig_new(&glass, 6);
    struct sketch *sketch = sketch_new(&glass, 1);
    void (*const edits[])(struct sketch *) = {change_price, change_typeface, change_background};
    uint64_t seed = 1;
    rig_show(rig, &sketch->picture, NULL);
    for (unsigned i = 0; i < (test_is_full() ? 8000 : 600); i++) {
        edits[test_random_below(&seed, COUNT_OF(edits))](sketch);
        struct encoded diff = rig_encode(rig, &sketch->picture, &sketch->hints);
        uint32_t operations = test_random_below(&seed, 1u << test_random_below(&seed, 12));
        flash_model_plan_cut(rig->flash, operations, test_random(&seed), NULL, NULL);
        rig_send(rig, diff.diff, diff.diff_length);
        rig_reboot(rig);
        if (picture_flash_state(&rig->store).current.check == diff.check) {
            assert_true(rig_reads(rig, PICTURE_CURRENT, &sketch->picture));
            encoded_free(&rig->confirmed);
            rig->confirmed = diff;
        } else {
            assert_int_equal(picture_flash_state(&rig->store).current.check, rig->confirmed.check);
            encoded_free(&diff);
        }
    }
    sketch_free(sketch);
    rig_free(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_picture_survives),
        cmocka_unit_test(a_price_change_survives),
        cmocka_unit_test(new_stamps_survive),
        cmocka_unit_test(a_new_backdrop_survives),
        cmocka_unit_test(a_whole_picture_over_another_survives),
        cmocka_unit_test(a_long_life_of_cuts_never_loses_the_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
