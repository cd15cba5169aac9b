/* The tag's store: its states, its refusals and its room. */
#include <string.h>

#include "proto/picture/diff.h"
#include "server/base/alloc.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/picture/sketch.h"
#include "tests/unit/support/test.h"

/* A tag that shows `shown`, and the update that takes it to `next`. */
struct scene {
    struct rig *rig;
    struct sketch *shown;
    struct sketch *next;
    struct encoded diff;
};

static struct sketch *label(const struct panel *panel)
{
    struct sketch *sketch = sketch_new(panel, 1);
    sketch_noise(sketch, 12);
    sketch_write_line(sketch, 4);
    return sketch;
}

static int set_up(void **state)
{
    const struct panel *panel = panel_by_id("hink-e0154a139");
    struct scene *scene = *state = xcalloc(1, sizeof *scene);
    scene->rig = rig_new(panel, RIG_PAGES);
    scene->shown = label(panel);
    scene->next = label(panel);
    sketch_write_line(scene->next, 5);
    rig_show(scene->rig, &scene->shown->picture, &scene->shown->hints);
    scene->diff = rig_encode(scene->rig, &scene->next->picture, &scene->next->hints);
    return 0;
}

static int tear_down(void **state)
{
    struct scene *scene = *state;
    rig_free(scene->rig);
    sketch_free(scene->shown);
    sketch_free(scene->next);
    encoded_free(&scene->diff);
    free(scene);
    return 0;
}

static struct picture_state state_of(const struct scene *scene)
{
    return picture_flash_state(&scene->rig->store);
}

static void stage(struct scene *scene, uint32_t generation, uint32_t switch_time)
{
    assert_int_equal(rig_upload(scene->rig, scene->diff.diff, scene->diff.diff_length), PICTURE_OK);
    assert_int_equal(picture_flash_stage(&scene->rig->store, generation, switch_time), PICTURE_OK);
}

static void assert_still_shown(struct scene *scene)
{
    assert_int_equal(state_of(scene).current.check, scene->rig->confirmed.check);
    assert_int_equal(state_of(scene).refresh, PICTURE_REFRESH_FINISHED);
    assert_true(rig_reads(scene->rig, PICTURE_CURRENT, &scene->shown->picture));
}

static void flash_full_of_anything_mounts_as_empty_and_works(void **state)
{
    struct scene *scene = *state;
    uint64_t seed = 1;
    for (uint32_t at = 0; at < RIG_PAGES * FLASH_PAGE_BYTES; at += sizeof seed) {
        uint64_t noise = test_random(&seed);
        flash_model_load(scene->rig->flash, RIG_ADDRESS + at, &noise, sizeof noise);
    }
    rig_reboot(scene->rig);
    assert_int_equal(state_of(scene).current.check, 0);
    assert_int_equal(state_of(scene).capacity, 8 * FLASH_PAGE_BYTES);
    assert_false(rig_reads(scene->rig, PICTURE_CURRENT, &scene->shown->picture));
    assert_int_equal(rig_send(scene->rig, scene->diff.diff, scene->diff.diff_length), PICTURE_WRONG_BASE);
    encoded_free(&scene->rig->confirmed);
    rig_show(scene->rig, &scene->next->picture, NULL);
}

static void another_panels_picture_is_not_mounted(void **state)
{
    struct scene *scene = *state;
    scene->rig->panel = *panel_by_id("hink-e042a90");
    rig_reboot(scene->rig);
    assert_int_equal(state_of(scene).current.check, 0);
}

static void rotten_flash_fails_the_last_row_and_the_next_mount(void **state)
{
    struct scene *scene = *state;
    uint32_t address = RIG_ADDRESS + JOURNAL_PAGES * FLASH_PAGE_BYTES + 100;
    uint8_t rotten = *flash_at(flash_model_seam(scene->rig->flash), address) ^ 1;
    flash_model_load(scene->rig->flash, address, &rotten, 1);
    const uint8_t *rows[2];
    for (uint16_t y = 0; y < scene->rig->panel.height; y++)
        assert_int_equal(picture_flash_row(&scene->rig->store, PICTURE_CURRENT, y, rows),
                         y + 1 < scene->rig->panel.height);
    rig_reboot(scene->rig);
    assert_int_equal(state_of(scene).current.generation, 0);
    assert_int_equal(state_of(scene).refresh, PICTURE_REFRESH_DUE);
}

static void refresh_marks_outlast_a_reboot(void **state)
{
    struct scene *scene = *state;
    struct rig *rig = scene->rig;
    assert_int_equal(rig_send(rig, scene->diff.diff, scene->diff.diff_length), PICTURE_OK);
    rig_reboot(rig);
    assert_int_equal(state_of(scene).refresh, PICTURE_REFRESH_DUE);
    /* Enough redraws to fill journal pages with marks alone. */
    for (unsigned redraw = 0; redraw < 1300; redraw++) {
        picture_flash_refresh_started(&rig->store);
        if (redraw % 600 == 0)
            rig_reboot(rig);
        assert_int_equal(state_of(scene).refresh, PICTURE_REFRESH_STARTED);
        picture_flash_refresh_finished(&rig->store);
    }
    rig_reboot(rig);
    assert_int_equal(state_of(scene).refresh, PICTURE_REFRESH_FINISHED);
    assert_int_equal(state_of(scene).current.generation, rig->generation);
    assert_true(rig_reads(rig, PICTURE_CURRENT, &scene->next->picture));
}

static void a_staged_picture_waits_for_its_promotion(void **state)
{
    struct scene *scene = *state;
    stage(scene, 7, 123456);
    rig_reboot(scene->rig);
    assert_still_shown(scene);
    assert_int_equal(state_of(scene).staged.generation, 7);
    assert_int_equal(state_of(scene).staged.check, scene->diff.check);
    assert_int_equal(state_of(scene).switch_time, 123456);

    assert_true(picture_flash_promote(&scene->rig->store));
    assert_true(rig_reads(scene->rig, PICTURE_PREVIOUS, &scene->shown->picture));
    rig_reboot(scene->rig);
    assert_int_equal(state_of(scene).current.generation, 7);
    assert_int_equal(state_of(scene).refresh, PICTURE_REFRESH_DUE);
    assert_true(rig_reads(scene->rig, PICTURE_CURRENT, &scene->next->picture));
    assert_false(picture_flash_promote(&scene->rig->store));
}

static void a_staged_picture_can_be_replaced_withdrawn_or_overtaken(void **state)
{
    struct scene *scene = *state;
    stage(scene, 7, 100);
    stage(scene, 8, 200);
    assert_int_equal(state_of(scene).staged.generation, 8);
    picture_flash_withdraw(&scene->rig->store);
    rig_reboot(scene->rig);
    assert_int_equal(state_of(scene).staged.check, 0);
    assert_still_shown(scene);

    stage(scene, 9, 300);
    assert_int_equal(rig_send(scene->rig, scene->diff.diff, 3), PICTURE_BAD_DATA);
    assert_int_equal(state_of(scene).staged.generation, 9);
    rig_show(scene->rig, &scene->shown->picture, &scene->shown->hints);
    assert_int_equal(state_of(scene).staged.check, 0);
    assert_int_equal(state_of(scene).switch_time, 0);
}

static void the_previous_picture_is_the_one_on_the_glass(void **state)
{
    struct scene *scene = *state;
    struct rig *rig = scene->rig;
    assert_false(state_of(scene).has_previous);
    assert_int_equal(rig_send(rig, scene->diff.diff, scene->diff.diff_length), PICTURE_OK);
    encoded_free(&rig->confirmed);
    struct encoded whole = rig_encode(rig, &scene->next->background, NULL);
    assert_int_equal(rig_send(rig, whole.diff, whole.diff_length), PICTURE_OK);
    picture_flash_refresh_started(&rig->store);
    assert_true(state_of(scene).has_previous);
    assert_true(rig_reads(rig, PICTURE_PREVIOUS, &scene->shown->picture));
    assert_true(rig_reads(rig, PICTURE_CURRENT, &scene->next->background));

    /* That refresh never finishes, so nobody knows what the glass shows. */
    assert_int_equal(rig_send(rig, whole.diff, whole.diff_length), PICTURE_OK);
    assert_false(state_of(scene).has_previous);
    assert_false(rig_reads(rig, PICTURE_PREVIOUS, &scene->shown->picture));
    encoded_free(&whole);
}

static void the_previous_picture_goes_before_its_flash_is_reused(void **state)
{
    struct scene *scene = *state;
    for (int whole = 0; whole < 2; whole++) {
        struct rig *rig = rig_copy(scene->rig);
        if (whole)
            encoded_free(&rig->confirmed);
        struct encoded diff = rig_encode(rig, &scene->shown->picture, &scene->shown->hints);
        do {
            assert_int_equal(rig_send(rig, diff.diff, diff.diff_length), PICTURE_OK);
            assert_int_equal(rig_reads(rig, PICTURE_PREVIOUS, &scene->shown->picture),
                             picture_flash_state(&rig->store).has_previous);
            assert_in_range(rig->generation, 0, 200);
        } while (picture_flash_state(&rig->store).has_previous);
        encoded_free(&diff);
        rig_free(rig);
    }
}

static void rows_come_only_in_order(void **state)
{
    struct scene *scene = *state;
    struct picture_flash *store = &scene->rig->store;
    const uint8_t *rows[2];
    assert_true(picture_flash_row(store, PICTURE_CURRENT, 0, rows));
    assert_false(picture_flash_row(store, PICTURE_CURRENT, 2, rows));
    assert_false(picture_flash_row(store, PICTURE_PREVIOUS, 1, rows));
    assert_true(picture_flash_row(store, PICTURE_CURRENT, 1, rows));
    assert_still_shown(scene);
    assert_false(picture_flash_row(store, PICTURE_CURRENT, scene->rig->panel.height, rows));
}

static void a_diff_must_have_the_length_that_was_announced(void **state)
{
    struct scene *scene = *state;
    struct picture_flash *store = &scene->rig->store;
    const uint8_t *diff = scene->diff.diff;
    size_t length = scene->diff.diff_length;
    picture_flash_write(store, diff, length);
    assert_int_equal(picture_flash_commit(store, 2), PICTURE_BAD_DATA);
    assert_int_equal(picture_flash_begin(store, length + 1), PICTURE_OK);
    picture_flash_write(store, diff, length);
    assert_int_equal(picture_flash_commit(store, 2), PICTURE_BAD_DATA);
    assert_int_equal(rig_upload(scene->rig, diff, length), PICTURE_OK);
    picture_flash_write(store, diff, 1);
    assert_int_equal(picture_flash_commit(store, 2), PICTURE_BAD_DATA);
    assert_int_equal(picture_flash_begin(store, state_of(scene).capacity + 1), PICTURE_NO_ROOM);
    assert_still_shown(scene);
}

static void a_diff_is_refused_on_another_base(void **state)
{
    struct scene *scene = *state;
    assert_int_equal(rig_send(scene->rig, scene->diff.diff, scene->diff.diff_length), PICTURE_OK);
    assert_int_equal(rig_send(scene->rig, scene->diff.diff, scene->diff.diff_length), PICTURE_WRONG_BASE);
    assert_true(rig_reads(scene->rig, PICTURE_CURRENT, &scene->next->picture));
}

static enum picture_result send_on_base(struct scene *scene, unsigned flags, const uint8_t *rest,
                                        size_t length)
{
    uint8_t diff[64] = {PICTURE_VERSION << 4 | PICTURE_HAS_BASE | flags};
    memcpy(diff + 1, scene->diff.diff + 1, 8);
    memcpy(diff + 9, rest, length);
    return rig_send(scene->rig, diff, 9 + length);
}

static void a_missing_stamp_is_named_as_the_cause(void **state)
{
    struct scene *scene = *state;
    const uint8_t keeps_thirteen[] = {4, 0, 0, 0, SKETCH_SHAPES + 1};
    assert_int_equal(send_on_base(scene, PICTURE_HAS_BODY, keeps_thirteen, sizeof keeps_thirteen),
                     PICTURE_MISSING_STAMP);
    const uint8_t places_the_fifteenth[] = {0x2F, 0xA0};
    assert_int_equal(send_on_base(scene, 0, places_the_fifteenth, sizeof places_the_fifteenth),
                     PICTURE_MISSING_STAMP);
    assert_still_shown(scene);
}

static void a_merge_that_outgrows_the_capacity_is_refused(void **state)
{
    (void)state;
    const struct panel *panel = panel_by_id("hink-e042a90");
    struct rig *rig = rig_new(panel, PICTURE_FLASH_MIN_PAGES);
    struct sketch *sketch = sketch_new(panel, 1);
    sketch_noise(sketch, 66);
    rig_show(rig, &sketch->background, NULL);
    sketch_new_typeface(sketch, 100);
    sketch_write_line(sketch, 4);
    struct encode_request unlimited = {
        panel, &sketch->picture, &sketch->hints, rig->confirmed.snapshot, rig->confirmed.snapshot_length, 0};
    struct encoded diff;
    assert_int_equal(encode_picture(&unlimited, &diff), ENCODE_OK);
    assert_in_range(diff.diff_length, 1, FLASH_PAGE_BYTES);
    assert_int_equal(rig_send(rig, diff.diff, diff.diff_length), PICTURE_NO_ROOM);
    assert_true(rig_reads(rig, PICTURE_CURRENT, &sketch->background));
    encoded_free(&diff);
    sketch_free(sketch);
    rig_free(rig);
}

/* Wherever the current and the staged picture have come to lie. */
static void a_diff_within_the_capacity_always_finds_room(void **state)
{
    (void)state;
    const struct panel *panel = panel_by_id("hink-e042a90");
    struct rig *rig = rig_new(panel, 8);
    uint64_t seed = 1;
    for (unsigned i = 0; i < (test_is_full() ? 400 : 30); i++) {
        struct sketch *sketch = sketch_new(panel, i);
        sketch_noise(sketch, test_random_below(&seed, 215));
        struct encoded whole = rig_encode(rig, &sketch->picture, NULL);
        uint64_t erases = flash_model_counts(rig->flash).erases;
        assert_int_equal(rig_upload(rig, whole.diff, whole.diff_length), PICTURE_OK);
        assert_in_range(flash_model_counts(rig->flash).erases - erases, 0,
                        whole.diff_length / FLASH_PAGE_BYTES + 2);
        bool staged = test_random_below(&seed, 2);
        assert_int_equal(staged ? picture_flash_stage(&rig->store, i, 0)
                                : picture_flash_commit(&rig->store, i),
                         PICTURE_OK);
        if (!staged)
            assert_true(rig_reads(rig, PICTURE_CURRENT, &sketch->picture));
        uint32_t check = picture_flash_state(&rig->store).current.check;
        rig_reboot(rig);
        assert_int_equal(picture_flash_state(&rig->store).current.check, check);
        encoded_free(&whole);
        sketch_free(sketch);
    }
    rig_free(rig);
}

static void the_store_fits_a_tags_ram(void **state)
{
    (void)state;
    assert_in_range(sizeof(struct picture_flash), 0, 4 * 1024 + 256);
}

#define WITH_SCENE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_SCENE(flash_full_of_anything_mounts_as_empty_and_works),
        WITH_SCENE(another_panels_picture_is_not_mounted),
        WITH_SCENE(rotten_flash_fails_the_last_row_and_the_next_mount),
        WITH_SCENE(refresh_marks_outlast_a_reboot),
        WITH_SCENE(a_staged_picture_waits_for_its_promotion),
        WITH_SCENE(a_staged_picture_can_be_replaced_withdrawn_or_overtaken),
        WITH_SCENE(the_previous_picture_is_the_one_on_the_glass),
        WITH_SCENE(the_previous_picture_goes_before_its_flash_is_reused),
        WITH_SCENE(rows_come_only_in_order),
        WITH_SCENE(a_diff_must_have_the_length_that_was_announced),
        WITH_SCENE(a_diff_is_refused_on_another_base),
        WITH_SCENE(a_missing_stamp_is_named_as_the_cause),
        cmocka_unit_test(a_merge_that_outgrows_the_capacity_is_refused),
        cmocka_unit_test(a_diff_within_the_capacity_always_finds_room),
        cmocka_unit_test(the_store_fits_a_tags_ram),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
