/* A tag's picture flash: its states, what it refuses, and how it finds room. */
#include <string.h>

#include "proto/picture/diff.h"
#include "server/base/alloc.h"
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

/* A tag that shows `shown`, and the diff that takes it to `next`. */
struct fixture {
    struct test_tag *tag;
    struct fake_label *shown;
    struct fake_label *next;
    struct encoded diff;
};

static struct fake_label *new_label(const struct panel *panel)
{
    struct fake_label *label = fake_label_new(panel, 1);
    fake_label_noise(label, 12);
    fake_label_write_line(label, 4);
    return label;
}

static int set_up(void **state)
{
    const struct panel *panel = panel_by_id("hink-e0154a139");
    struct fixture *fixture = *state = xcalloc(1, sizeof *fixture);
    fixture->tag = test_tag_new(panel, TEST_TAG_PAGES);
    fixture->shown = new_label(panel);
    fixture->next = new_label(panel);
    fake_label_write_line(fixture->next, 5);
    test_tag_show(fixture->tag, &fixture->shown->picture, &fixture->shown->hints);
    fixture->diff = test_tag_encode(fixture->tag, &fixture->next->picture, &fixture->next->hints);
    return 0;
}

static int tear_down(void **state)
{
    struct fixture *fixture = *state;
    test_tag_free(fixture->tag);
    fake_label_free(fixture->shown);
    fake_label_free(fixture->next);
    encoded_free(&fixture->diff);
    free(fixture);
    return 0;
}

static struct picture_state state_of(const struct fixture *fixture)
{
    return picture_flash_state(&fixture->tag->pictures);
}

static void stage(struct fixture *fixture, uint32_t generation, uint32_t seconds_left)
{
    assert_int_equal(test_tag_upload(fixture->tag, fixture->diff.diff, fixture->diff.diff_length),
                     PICTURE_OK);
    assert_int_equal(picture_flash_stage(&fixture->tag->pictures, generation), PICTURE_OK);
    picture_flash_save_countdowns(&fixture->tag->pictures, (uint32_t[PICTURE_MAX_STAGED]){seconds_left});
}

static void assert_still_shown(struct fixture *fixture)
{
    assert_int_equal(state_of(fixture).current.check, fixture->tag->confirmed.check);
    assert_int_equal(state_of(fixture).refresh, PICTURE_REFRESH_FINISHED);
    assert_true(test_tag_reads(fixture->tag, PICTURE_CURRENT, &fixture->shown->picture));
}

static void flash_full_of_anything_mounts_as_empty_and_works(void **state)
{
    struct fixture *fixture = *state;
    uint64_t seed = 1;
    for (uint32_t at = 0; at < TEST_TAG_PAGES * FLASH_PAGE_BYTES; at += sizeof seed) {
        uint64_t noise = test_random(&seed);
        flash_model_load(fixture->tag->flash, TEST_TAG_ADDRESS + at, &noise, sizeof noise);
    }
    test_tag_reboot(fixture->tag);
    assert_int_equal(state_of(fixture).current.check, 0);
    assert_int_equal(state_of(fixture).capacity, 8 * FLASH_PAGE_BYTES);
    assert_false(test_tag_reads(fixture->tag, PICTURE_CURRENT, &fixture->shown->picture));
    assert_int_equal(test_tag_send(fixture->tag, fixture->diff.diff, fixture->diff.diff_length),
                     PICTURE_WRONG_BASE);
    encoded_free(&fixture->tag->confirmed);
    test_tag_show(fixture->tag, &fixture->next->picture, NULL);
}

static void another_panels_picture_is_not_mounted(void **state)
{
    struct fixture *fixture = *state;
    fixture->tag->panel = *panel_by_id("hink-e042a90");
    test_tag_reboot(fixture->tag);
    assert_int_equal(state_of(fixture).current.check, 0);
}

static void damaged_flash_fails_the_last_row_and_the_next_mount(void **state)
{
    struct fixture *fixture = *state;
    uint32_t address = TEST_TAG_ADDRESS + PICTURE_JOURNAL_PAGES * FLASH_PAGE_BYTES + 100;
    uint8_t damaged = *flash_at(flash_model_hal(fixture->tag->flash), address) ^ 1;
    flash_model_load(fixture->tag->flash, address, &damaged, 1);
    const uint8_t *rows[2];
    for (uint16_t y = 0; y < fixture->tag->panel.height; y++)
        assert_int_equal(picture_flash_row(&fixture->tag->pictures, PICTURE_CURRENT, y, rows),
                         y + 1 < fixture->tag->panel.height);
    test_tag_reboot(fixture->tag);
    assert_int_equal(state_of(fixture).current.generation, 0);
    assert_int_equal(state_of(fixture).refresh, PICTURE_REFRESH_DUE);
}

static void refresh_marks_outlast_a_reboot(void **state)
{
    struct fixture *fixture = *state;
    struct test_tag *tag = fixture->tag;
    assert_int_equal(test_tag_send(tag, fixture->diff.diff, fixture->diff.diff_length), PICTURE_OK);
    test_tag_reboot(tag);
    assert_int_equal(state_of(fixture).refresh, PICTURE_REFRESH_DUE);
    /* Enough redraws to fill journal pages with marks alone. */
    for (unsigned redraw = 0; redraw < 1300; redraw++) {
        picture_flash_refresh_started(&tag->pictures);
        if (redraw % 600 == 0)
            test_tag_reboot(tag);
        assert_int_equal(state_of(fixture).refresh, PICTURE_REFRESH_STARTED);
        picture_flash_refresh_finished(&tag->pictures);
    }
    test_tag_reboot(tag);
    assert_int_equal(state_of(fixture).refresh, PICTURE_REFRESH_FINISHED);
    assert_int_equal(state_of(fixture).current.generation, tag->generation);
    assert_true(test_tag_reads(tag, PICTURE_CURRENT, &fixture->next->picture));
}

static void a_staged_picture_waits_for_its_promotion(void **state)
{
    struct fixture *fixture = *state;
    stage(fixture, 7, 123456);
    test_tag_reboot(fixture->tag);
    assert_still_shown(fixture);
    assert_int_equal(state_of(fixture).staged[0].generation, 7);
    assert_int_equal(state_of(fixture).staged[0].check, fixture->diff.check);
    assert_int_equal(state_of(fixture).seconds_left[0], 123456);

    assert_true(picture_flash_promote(&fixture->tag->pictures));
    assert_true(test_tag_reads(fixture->tag, PICTURE_PREVIOUS, &fixture->shown->picture));
    test_tag_reboot(fixture->tag);
    assert_int_equal(state_of(fixture).current.generation, 7);
    assert_int_equal(state_of(fixture).refresh, PICTURE_REFRESH_DUE);
    assert_true(test_tag_reads(fixture->tag, PICTURE_CURRENT, &fixture->next->picture));
    assert_false(picture_flash_promote(&fixture->tag->pictures));
}

static void a_staged_picture_can_be_replaced_withdrawn_or_overtaken(void **state)
{
    struct fixture *fixture = *state;
    stage(fixture, 7, 100);
    stage(fixture, 8, 200);
    assert_int_equal(state_of(fixture).staged[0].generation, 8);
    picture_flash_withdraw(&fixture->tag->pictures, 0);
    test_tag_reboot(fixture->tag);
    assert_int_equal(state_of(fixture).staged[0].check, 0);
    assert_still_shown(fixture);

    stage(fixture, 9, 300);
    assert_int_equal(test_tag_send(fixture->tag, fixture->diff.diff, 3), PICTURE_BAD_DATA);
    assert_int_equal(state_of(fixture).staged[0].generation, 9);
    test_tag_show(fixture->tag, &fixture->shown->picture, &fixture->shown->hints);
    assert_int_equal(state_of(fixture).staged[0].check, 0);
    assert_int_equal(state_of(fixture).seconds_left[0], 0);
}

static enum picture_result append(struct test_tag *tag, const struct fake_label *label, uint32_t generation)
{
    struct encoded diff = test_tag_encode(tag, &label->picture, &label->hints);
    tag->staging = PICTURE_KEEP_STAGED;
    assert_int_equal(test_tag_upload(tag, diff.diff, diff.diff_length), PICTURE_OK);
    tag->staging = PICTURE_REPLACE_STAGED;
    encoded_free(&diff);
    return picture_flash_stage(&tag->pictures, generation);
}

static void three_pictures_are_staged_and_promoted_in_turn(void **state)
{
    struct fixture *fixture = *state;
    struct test_tag *tag = fixture->tag;
    const struct fake_label *labels[] = {fixture->next, fixture->shown, fixture->next};
    for (uint32_t i = 0; i < PICTURE_MAX_STAGED; i++)
        assert_int_equal(append(tag, labels[i], 7 + i), PICTURE_OK);
    assert_int_equal(append(tag, fixture->shown, 10), PICTURE_NO_ROOM);
    picture_flash_save_countdowns(&tag->pictures, (uint32_t[]){100, 101, 102});

    for (uint32_t i = 0; i < PICTURE_MAX_STAGED; i++) {
        test_tag_reboot(tag);
        assert_int_equal(state_of(fixture).staged_count, PICTURE_MAX_STAGED - i);
        assert_int_equal(state_of(fixture).seconds_left[0], 100 + i);
        assert_true(picture_flash_promote(&tag->pictures));
        assert_int_equal(state_of(fixture).current.generation, 7 + i);
        assert_true(test_tag_reads(tag, PICTURE_CURRENT, &labels[i]->picture));
    }
    assert_false(picture_flash_promote(&tag->pictures));
}

/* On the largest glass and the smallest chip, with pictures of noise that each fill most of one half. */
static void two_large_pictures_leave_room_to_return_to_the_first_but_not_for_a_third(void **state)
{
    (void)state;
    const struct panel *panel = panel_at(0);
    for (size_t i = 0; i < panel_count(); i++)
        if (panel_at(i)->width * panel_at(i)->height > panel->width * panel->height)
            panel = panel_at(i);
    struct test_tag *tag = test_tag_new(panel, TEST_TAG_PAGES);
    struct fake_label *labels[3];
    for (unsigned i = 0; i < 3; i++) {
        labels[i] = fake_label_new(panel, i + 1);
        fake_label_noise(labels[i],
                         26000 * 8 / panel->width / picture_plane_count(picture_geometry_of(panel)));
    }
    assert_in_range(test_tag_show(tag, &labels[0]->picture, NULL)->diff_length, 20000, 32768);
    assert_int_equal(append(tag, labels[1], 7), PICTURE_OK);
    assert_int_equal(append(tag, labels[2], 8), PICTURE_NO_ROOM);
    assert_int_equal(append(tag, labels[0], 9), PICTURE_OK);

    test_tag_reboot(tag);
    for (int i = 1; i >= 0; i--) {
        assert_true(picture_flash_promote(&tag->pictures));
        assert_true(test_tag_reads(tag, PICTURE_CURRENT, &labels[i]->picture));
    }
    for (unsigned i = 0; i < 3; i++)
        fake_label_free(labels[i]);
    test_tag_free(tag);
}

static void the_previous_picture_is_the_one_on_the_glass(void **state)
{
    struct fixture *fixture = *state;
    struct test_tag *tag = fixture->tag;
    assert_false(state_of(fixture).has_previous);
    assert_int_equal(test_tag_send(tag, fixture->diff.diff, fixture->diff.diff_length), PICTURE_OK);
    encoded_free(&tag->confirmed);
    struct encoded whole = test_tag_encode(tag, &fixture->next->background, NULL);
    assert_int_equal(test_tag_send(tag, whole.diff, whole.diff_length), PICTURE_OK);
    picture_flash_refresh_started(&tag->pictures);
    assert_true(state_of(fixture).has_previous);
    assert_true(test_tag_reads(tag, PICTURE_PREVIOUS, &fixture->shown->picture));
    assert_true(test_tag_reads(tag, PICTURE_CURRENT, &fixture->next->background));

    /* That refresh never finishes, so nobody knows what the glass shows. */
    assert_int_equal(test_tag_send(tag, whole.diff, whole.diff_length), PICTURE_OK);
    assert_false(state_of(fixture).has_previous);
    assert_false(test_tag_reads(tag, PICTURE_PREVIOUS, &fixture->shown->picture));
    encoded_free(&whole);
}

static void the_previous_picture_goes_before_its_flash_is_reused(void **state)
{
    struct fixture *fixture = *state;
    for (int whole = 0; whole < 2; whole++) {
        struct test_tag *tag = test_tag_copy(fixture->tag);
        if (whole)
            encoded_free(&tag->confirmed);
        struct encoded diff = test_tag_encode(tag, &fixture->shown->picture, &fixture->shown->hints);
        do {
            assert_int_equal(test_tag_send(tag, diff.diff, diff.diff_length), PICTURE_OK);
            assert_int_equal(test_tag_reads(tag, PICTURE_PREVIOUS, &fixture->shown->picture),
                             picture_flash_state(&tag->pictures).has_previous);
            assert_in_range(tag->generation, 0, 200);
        } while (picture_flash_state(&tag->pictures).has_previous);
        encoded_free(&diff);
        test_tag_free(tag);
    }
}

static void rows_come_only_in_order(void **state)
{
    struct fixture *fixture = *state;
    struct picture_flash *pictures = &fixture->tag->pictures;
    const uint8_t *rows[2];
    assert_true(picture_flash_row(pictures, PICTURE_CURRENT, 0, rows));
    assert_false(picture_flash_row(pictures, PICTURE_CURRENT, 2, rows));
    assert_false(picture_flash_row(pictures, PICTURE_PREVIOUS, 1, rows));
    assert_true(picture_flash_row(pictures, PICTURE_CURRENT, 1, rows));
    assert_still_shown(fixture);
    assert_false(picture_flash_row(pictures, PICTURE_CURRENT, fixture->tag->panel.height, rows));
}

static void a_diff_must_have_the_length_that_was_announced(void **state)
{
    struct fixture *fixture = *state;
    struct picture_flash *pictures = &fixture->tag->pictures;
    const uint8_t *diff = fixture->diff.diff;
    size_t length = fixture->diff.diff_length;
    picture_flash_write(pictures, diff, length);
    assert_int_equal(picture_flash_commit(pictures, 2), PICTURE_BAD_DATA);
    assert_int_equal(picture_flash_begin(pictures, length + 1, PICTURE_REPLACE_STAGED), PICTURE_OK);
    picture_flash_write(pictures, diff, length);
    assert_int_equal(picture_flash_commit(pictures, 2), PICTURE_BAD_DATA);
    assert_int_equal(test_tag_upload(fixture->tag, diff, length), PICTURE_OK);
    picture_flash_write(pictures, diff, 1);
    assert_int_equal(picture_flash_commit(pictures, 2), PICTURE_BAD_DATA);
    assert_int_equal(picture_flash_begin(pictures, state_of(fixture).capacity + 1, PICTURE_REPLACE_STAGED),
                     PICTURE_NO_ROOM);
    assert_still_shown(fixture);
}

static void a_diff_is_refused_on_another_base(void **state)
{
    struct fixture *fixture = *state;
    assert_int_equal(test_tag_send(fixture->tag, fixture->diff.diff, fixture->diff.diff_length), PICTURE_OK);
    assert_int_equal(test_tag_send(fixture->tag, fixture->diff.diff, fixture->diff.diff_length),
                     PICTURE_WRONG_BASE);
    assert_true(test_tag_reads(fixture->tag, PICTURE_CURRENT, &fixture->next->picture));
}

static enum picture_result send_on_base(struct fixture *fixture, unsigned flags, const uint8_t *rest,
                                        size_t length)
{
    uint8_t diff[64] = {PICTURE_VERSION << 4 | PICTURE_HAS_BASE | flags};
    memcpy(diff + 1, fixture->diff.diff + 1, 8);
    memcpy(diff + 9, rest, length);
    return test_tag_send(fixture->tag, diff, 9 + length);
}

static void a_missing_stamp_is_named_as_the_cause(void **state)
{
    struct fixture *fixture = *state;
    const uint8_t keeps_thirteen[] = {4, 0, 0, 0, FAKE_LABEL_SHAPES + 1};
    assert_int_equal(send_on_base(fixture, PICTURE_HAS_BODY, keeps_thirteen, sizeof keeps_thirteen),
                     PICTURE_MISSING_STAMP);
    const uint8_t places_the_fifteenth[] = {0x2F, 0xA0};
    assert_int_equal(send_on_base(fixture, 0, places_the_fifteenth, sizeof places_the_fifteenth),
                     PICTURE_MISSING_STAMP);
    assert_still_shown(fixture);
}

static void a_merge_that_outgrows_the_capacity_is_refused(void **state)
{
    (void)state;
    const struct panel *panel = panel_by_id("hink-e042a90");
    struct test_tag *tag = test_tag_new(panel, PICTURE_FLASH_MIN_PAGES);
    struct fake_label *label = fake_label_new(panel, 1);
    fake_label_noise(label, 66);
    test_tag_show(tag, &label->background, NULL);
    fake_label_new_typeface(label, 100);
    fake_label_write_line(label, 4);
    struct encode_request unlimited = {
        panel, &label->picture, &label->hints, tag->confirmed.snapshot, tag->confirmed.snapshot_length, 0};
    struct encoded diff;
    assert_int_equal(encode_picture(&unlimited, &diff), ENCODE_OK);
    assert_in_range(diff.diff_length, 1, FLASH_PAGE_BYTES);
    assert_int_equal(test_tag_send(tag, diff.diff, diff.diff_length), PICTURE_NO_ROOM);
    assert_true(test_tag_reads(tag, PICTURE_CURRENT, &label->background));
    encoded_free(&diff);
    fake_label_free(label);
    test_tag_free(tag);
}

/* Wherever the current and the staged picture have come to lie. */
static void a_diff_within_the_capacity_always_finds_room(void **state)
{
    (void)state;
    const struct panel *panel = panel_by_id("hink-e042a90");
    struct test_tag *tag = test_tag_new(panel, 8);
    uint64_t seed = 1;
    for (unsigned i = 0; i < (test_is_full() ? 400 : 30); i++) {
        struct fake_label *label = fake_label_new(panel, i);
        fake_label_noise(label, test_random_below(&seed, 215));
        struct encoded whole = test_tag_encode(tag, &label->picture, NULL);
        uint64_t erases = flash_model_counts(tag->flash).erases;
        assert_int_equal(test_tag_upload(tag, whole.diff, whole.diff_length), PICTURE_OK);
        assert_in_range(flash_model_counts(tag->flash).erases - erases, 0,
                        whole.diff_length / FLASH_PAGE_BYTES + 2);
        bool staged = test_random_below(&seed, 2);
        assert_int_equal(staged ? picture_flash_stage(&tag->pictures, i)
                                : picture_flash_commit(&tag->pictures, i),
                         PICTURE_OK);
        if (!staged)
            assert_true(test_tag_reads(tag, PICTURE_CURRENT, &label->picture));
        uint32_t check = picture_flash_state(&tag->pictures).current.check;
        test_tag_reboot(tag);
        assert_int_equal(picture_flash_state(&tag->pictures).current.check, check);
        encoded_free(&whole);
        fake_label_free(label);
    }
    test_tag_free(tag);
}

static void picture_flash_fits_a_tags_ram(void **state)
{
    (void)state;
    assert_in_range(sizeof(struct picture_flash), 0, 4 * 1024 + 256);
}

#define WITH_FIXTURE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(flash_full_of_anything_mounts_as_empty_and_works),
        WITH_FIXTURE(another_panels_picture_is_not_mounted),
        WITH_FIXTURE(damaged_flash_fails_the_last_row_and_the_next_mount),
        WITH_FIXTURE(refresh_marks_outlast_a_reboot),
        WITH_FIXTURE(a_staged_picture_waits_for_its_promotion),
        WITH_FIXTURE(a_staged_picture_can_be_replaced_withdrawn_or_overtaken),
        WITH_FIXTURE(three_pictures_are_staged_and_promoted_in_turn),
        cmocka_unit_test(two_large_pictures_leave_room_to_return_to_the_first_but_not_for_a_third),
        WITH_FIXTURE(the_previous_picture_is_the_one_on_the_glass),
        WITH_FIXTURE(the_previous_picture_goes_before_its_flash_is_reused),
        WITH_FIXTURE(rows_come_only_in_order),
        WITH_FIXTURE(a_diff_must_have_the_length_that_was_announced),
        WITH_FIXTURE(a_diff_is_refused_on_another_base),
        WITH_FIXTURE(a_missing_stamp_is_named_as_the_cause),
        cmocka_unit_test(a_merge_that_outgrows_the_capacity_is_refused),
        cmocka_unit_test(a_diff_within_the_capacity_always_finds_room),
        cmocka_unit_test(picture_flash_fits_a_tags_ram),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
