/* Cuts the power at every flash operation from a diff's arrival to the end of its refresh, leaving that
 * operation half done. */
#include "server/base/alloc.h"
#include "server/encode/bitmaps.h"
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

#include <string.h>

#define GENERATION 1000

static const struct panel small_panel = {.width = 70, .height = 48, .inks = 3};

enum step {
    STEP_COMMIT,
    STEP_STAGE,
    STEP_APPEND,
    STEP_SAVE_COUNTDOWNS,
    STEP_WITHDRAW_LAST,
    STEP_WITHDRAW,
    STEP_PROMOTE,
    STEP_STARTED,
    STEP_FINISHED,
    STEP_END
};

static const enum step at_once[] = {STEP_COMMIT,  STEP_STARTED,  STEP_FINISHED,
                                    STEP_STARTED, STEP_FINISHED, STEP_END};
static const enum step timed[] = {STEP_STAGE,   STEP_WITHDRAW,        STEP_STAGE,         STEP_APPEND,
                                  STEP_APPEND,  STEP_SAVE_COUNTDOWNS, STEP_WITHDRAW_LAST, STEP_PROMOTE,
                                  STEP_STARTED, STEP_FINISHED,        STEP_PROMOTE,       STEP_END};

struct change {
    struct bitmap before;
    const struct bitmap *after;
    struct encoded diff;
    struct encoded whole;
};

static void run_step(struct test_tag *tag, enum step step, const struct encoded *diff)
{
    tag->staging = step == STEP_APPEND ? PICTURE_KEEP_STAGED : PICTURE_REPLACE_STAGED;
    if (step == STEP_COMMIT || step == STEP_STAGE || step == STEP_APPEND)
        test_tag_upload(tag, diff->diff, diff->diff_length);
    tag->staging = PICTURE_REPLACE_STAGED;
    switch (step) {
    case STEP_COMMIT:
        picture_flash_commit(&tag->pictures, GENERATION);
        break;
    case STEP_STAGE:
    case STEP_APPEND:
        picture_flash_stage(&tag->pictures, GENERATION);
        break;
    case STEP_SAVE_COUNTDOWNS:
        picture_flash_save_countdowns(&tag->pictures, (uint32_t[]){77, 78, 79});
        break;
    case STEP_WITHDRAW_LAST:
        picture_flash_withdraw(&tag->pictures, PICTURE_MAX_STAGED - 1);
        break;
    case STEP_WITHDRAW:
        picture_flash_withdraw(&tag->pictures, 0);
        break;
    case STEP_PROMOTE:
        picture_flash_promote(&tag->pictures);
        break;
    case STEP_STARTED:
        picture_flash_refresh_started(&tag->pictures);
        break;
    default:
        picture_flash_refresh_finished(&tag->pictures);
    }
}

static bool is_same_state(struct picture_state a, struct picture_state b)
{
    return a.current.generation == b.current.generation && a.current.check == b.current.check &&
           memcmp(a.staged, b.staged, sizeof a.staged) == 0 &&
           memcmp(a.seconds_left, b.seconds_left, sizeof a.seconds_left) == 0 && a.refresh == b.refresh;
}

static void assert_whole_and_working(struct test_tag *tag, const struct change *change)
{
    struct picture_state state = picture_flash_state(&tag->pictures);
    if (state.current.check)
        assert_true(test_tag_reads(tag, PICTURE_CURRENT,
                                   state.current.generation == GENERATION ? change->after : &change->before));
    const struct encoded *next = state.current.generation == GENERATION ? &change->whole : &change->diff;
    assert_int_equal(test_tag_send(tag, next->diff, next->diff_length), PICTURE_OK);
    test_tag_reboot(tag);
    assert_int_equal(picture_flash_state(&tag->pictures).current.check, next->check);
}

/* `warm_up` redraws decide how full the journal's page is. Returns the number of cuts made. */
static unsigned cut_everywhere(const struct test_tag *start, unsigned warm_up, const enum step *steps,
                               const struct change *change, uint64_t seed)
{
    struct picture_state expected[COUNT_OF(timed)];
    for (unsigned cuts = 0;; cuts++) {
        struct test_tag *tag = test_tag_copy(start);
        for (unsigned i = 0; i < 2 * warm_up; i++)
            run_step(tag, i % 2 ? STEP_FINISHED : STEP_STARTED, NULL);
        /* The first run has no cut, and shows what each step should leave. */
        bool is_clean = cuts == 0;
        if (!is_clean)
            flash_model_plan_cut(tag->flash, cuts - 1, test_random(&seed), NULL, NULL);
        unsigned done = 0;
        expected[0] = picture_flash_state(&tag->pictures);
        for (; steps[done] != STEP_END && !flash_model_is_cut(tag->flash); done++) {
            run_step(tag, steps[done], &change->diff);
            if (is_clean)
                expected[done + 1] = picture_flash_state(&tag->pictures);
        }
        bool was_cut = flash_model_is_cut(tag->flash);
        test_tag_reboot(tag);
        struct picture_state found = picture_flash_state(&tag->pictures);
        assert_true(is_same_state(found, expected[done]) ||
                    (was_cut && is_same_state(found, expected[done - 1])));
        assert_true(was_cut || steps != timed || tag->pages < TEST_TAG_PAGES ||
                    expected[5].staged_count == 3);
        assert_true(was_cut || found.current.check == change->diff.check);
        assert_whole_and_working(tag, change);
        test_tag_free(tag);
        if (!is_clean && !was_cut)
            return cuts - 1;
    }
}

static void change_price(struct fake_label *label)
{
    fake_label_write_line(label, 3);
}

static void change_typeface(struct fake_label *label)
{
    fake_label_new_typeface(label, 8);
    fake_label_write_line(label, 2);
}

static void change_background(struct fake_label *label)
{
    fake_label_noise(label, 14);
}

static void survive(void (*edit)(struct fake_label *), bool has_picture, bool as_whole)
{
    for (unsigned run = 0; run < (test_is_full() ? 24 : 2); run++) {
        struct test_tag *tag =
            test_tag_new(&small_panel, run % 4 < 2 ? TEST_TAG_PAGES : PICTURE_FLASH_MIN_PAGES);
        struct fake_label *label = fake_label_new(&small_panel, run);
        fake_label_noise(label, 6);
        fake_label_write_line(label, 4);
        struct change change = {.before = bitmap_copy(&label->picture), .after = &label->picture};
        if (has_picture)
            test_tag_show(tag, &label->picture, &label->hints);
        edit(label);
        if (as_whole)
            encoded_free(&tag->confirmed);
        change.diff = test_tag_encode(tag, &label->picture, &label->hints);
        encoded_free(&tag->confirmed);
        change.whole = test_tag_encode(tag, &label->picture, NULL);
        assert_int_equal(change.diff.is_whole, as_whole);

        /* About 500 redraws nearly fill a journal page with marks, so that the change crosses to the other
         * page. */
        unsigned warm_up = run % 3 ? 490 + run / 2 : 0;
        assert_in_range(cut_everywhere(tag, warm_up, run % 2 ? timed : at_once, &change, run), 20, 2000);
        encoded_free(&change.diff);
        encoded_free(&change.whole);
        bitmap_free(&change.before);
        fake_label_free(label);
        test_tag_free(tag);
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
static void repeated_cuts_never_lose_the_picture(void **state)
{
    (void)state;
    struct test_tag *tag = test_tag_new(&small_panel, 6);
    struct fake_label *label = fake_label_new(&small_panel, 1);
    void (*const edits[])(struct fake_label *) = {change_price, change_typeface, change_background};
    uint64_t seed = 1;
    test_tag_show(tag, &label->picture, NULL);
    for (unsigned i = 0; i < (test_is_full() ? 8000 : 600); i++) {
        edits[test_random_below(&seed, COUNT_OF(edits))](label);
        struct encoded diff = test_tag_encode(tag, &label->picture, &label->hints);
        uint32_t operations = test_random_below(&seed, 1u << test_random_below(&seed, 12));
        flash_model_plan_cut(tag->flash, operations, test_random(&seed), NULL, NULL);
        test_tag_send(tag, diff.diff, diff.diff_length);
        test_tag_reboot(tag);
        if (picture_flash_state(&tag->pictures).current.check == diff.check) {
            assert_true(test_tag_reads(tag, PICTURE_CURRENT, &label->picture));
            encoded_free(&tag->confirmed);
            tag->confirmed = diff;
        } else {
            assert_int_equal(picture_flash_state(&tag->pictures).current.check, tag->confirmed.check);
            encoded_free(&diff);
        }
    }
    fake_label_free(label);
    test_tag_free(tag);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_picture_survives),
        cmocka_unit_test(a_price_change_survives),
        cmocka_unit_test(new_stamps_survive),
        cmocka_unit_test(a_new_backdrop_survives),
        cmocka_unit_test(a_whole_picture_over_another_survives),
        cmocka_unit_test(repeated_cuts_never_lose_the_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
