/* What the encoder chooses to send. That every choice is lossless is property_test.c's job. */
#include <pthread.h>
#include <string.h>

#include "proto/picture/diff.h"
#include "server/base/alloc.h"
#include "server/encode/sheet.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/picture/sketch.h"
#include "tests/unit/support/test.h"

struct scene {
    struct rig *rig;
    struct sketch *sketch;
};

static const struct encoded *show(struct scene *scene)
{
    return rig_show(scene->rig, &scene->sketch->picture, &scene->sketch->hints);
}

static int set_up(void **state)
{
    const struct panel *panel = panel_by_id("bwr-2in13");
    struct scene *scene = *state = xcalloc(1, sizeof *scene);
    scene->rig = rig_new(panel, RIG_PAGES);
    scene->sketch = sketch_new(panel, 1);
    sketch_noise(scene->sketch, 30);
    sketch_write_line(scene->sketch, 4);
    show(scene);
    return 0;
}

static int tear_down(void **state)
{
    struct scene *scene = *state;
    rig_free(scene->rig);
    sketch_free(scene->sketch);
    free(scene);
    return 0;
}

static struct encode_request whole_request(const struct scene *scene)
{
    return (struct encode_request){
        .panel = &scene->rig->panel, .wanted = &scene->sketch->picture, .hints = &scene->sketch->hints};
}

static void price_changes_never_pile_up(void **state)
{
    struct scene *scene = *state;
    struct encoded first = scene->rig->confirmed;
    assert_true(first.is_whole && first.stamp_bytes > 0);
    for (unsigned i = 0; i < 100; i++) {
        sketch_write_line(scene->sketch, 3 + i % 3);
        const struct encoded *change = show(scene);
        assert_false(change->diff[0] & PICTURE_HAS_BODY);
        assert_in_range(change->diff_length, 10, 22);
        assert_in_range(change->snapshot_length, first.snapshot_length - 8, first.snapshot_length + 8);
    }
}

static void a_glyph_that_the_tag_lacks_is_sent_once(void **state)
{
    struct scene *scene = *state;
    size_t first_length = scene->rig->confirmed.diff_length;
    const struct glyph_mask stranger = {.width = 8, .height = 3, .bits = (const uint8_t *)"\xFF\x81\xFF"};
    struct picture_item item = {100, 200, stranger.width, stranger.height, .ink = INK_RED};
    sheet_paint(&scene->sketch->picture, &item, stranger.bits);
    scene->sketch->placements[scene->sketch->hints.placement_count++] =
        (struct glyph_placement){&stranger, item.x, item.y, item.ink};
    const struct encoded *change = show(scene);
    assert_in_range(change->stamp_bytes, 1, 12);
    assert_in_range(change->diff_length, 1, first_length / 10);
    assert_int_equal(show(scene)->stamp_bytes, 0);
}

static void a_new_typeface_brings_its_alphabet(void **state)
{
    struct scene *scene = *state;
    sketch_new_typeface(scene->sketch, 16);
    sketch_write_line(scene->sketch, 1);
    assert_false(show(scene)->is_whole);
    sketch_write_line(scene->sketch, 6);
    assert_int_equal(show(scene)->stamp_bytes, 0);
}

static void a_small_change_is_a_patch_that_is_sent_once(void **state)
{
    struct scene *scene = *state;
    size_t first_length = scene->rig->confirmed.diff_length;
    sketch_noise(scene->sketch, 3);
    assert_in_range(show(scene)->diff_length, 50, first_length / 4);
    sketch_write_line(scene->sketch, 4);
    assert_false(show(scene)->diff[0] & PICTURE_HAS_BODY);
}

static void a_new_backdrop_keeps_the_stamps(void **state)
{
    struct scene *scene = *state;
    sketch_noise(scene->sketch, 30);
    assert_false(show(scene)->is_whole);
    assert_int_equal(scene->rig->confirmed.stamp_bytes, 0);
}

static void old_stamps_make_way_for_new_ones(void **state)
{
    struct scene *scene = *state;
    size_t first_length = scene->rig->confirmed.snapshot_length;
    for (unsigned i = 0; i < 150; i++) {
        sketch_new_typeface(scene->sketch, i < 100 ? 4 : 16);
        sketch_write_line(scene->sketch, 6);
        assert_false(show(scene)->is_whole);
        assert_in_range(scene->rig->confirmed.snapshot_length, 1, first_length + 1500);
    }
}

static void an_alphabet_past_the_limit_is_cut_short(void **state)
{
    struct scene *scene = *state;
    uint8_t bits[300][2];
    struct glyph_mask masks[300];
    const struct glyph_mask *alphabet[300];
    for (unsigned i = 0; i < COUNT_OF(masks); i++) {
        bits[i][0] = i;
        bits[i][1] = i >> 8;
        masks[i] = (struct glyph_mask){.width = 8, .height = 2, .bits = bits[i]};
        alphabet[i] = &masks[i];
    }
    /* The second round meets a tag whose stamps are all taken. */
    for (unsigned round = 0; round < 2; round++) {
        struct picture_hints hints = {scene->sketch->placements, 4, alphabet + 150 * round, 150};
        sketch_noise(scene->sketch, 30);
        assert_in_range(rig_show(scene->rig, &scene->sketch->picture, &hints)->stamp_bytes, 400, 1200);
    }
    sketch_write_line(scene->sketch, 6);
    show(scene);
}

static void a_full_store_does_without_stamps_before_it_refuses(void **state)
{
    struct scene *scene = *state;
    struct encode_request request = whole_request(scene);
    struct encoded encoded;
    size_t stamp_bytes[4], tries = 0;
    sketch_write_line(scene->sketch, 5);
    enum encode_result result;
    while ((result = encode_picture(&request, &encoded)) == ENCODE_OK) {
        assert_in_range(tries, 0, 2);
        assert_int_equal(rig_send(scene->rig, encoded.diff, encoded.diff_length), PICTURE_OK);
        assert_true(rig_reads(scene->rig, PICTURE_CURRENT, request.wanted));
        stamp_bytes[tries++] = encoded.stamp_bytes;
        request.capacity = encoded.diff_length - 1;
        encoded_free(&encoded);
    }
    assert_true(tries >= 2 && stamp_bytes[1] < stamp_bytes[0]);
    assert_int_equal(result, ENCODE_TOO_LARGE);
    assert_true(encoded.diff_length > request.capacity);
    assert_null(encoded.diff);
}

static void a_picture_that_fills_the_store_can_still_change(void **state)
{
    (void)state;
    const struct panel *panel = panel_by_id("hink-e042a90");
    struct scene scene = {rig_new(panel, PICTURE_FLASH_MIN_PAGES), sketch_new(panel, 1)};
    sketch_noise(scene.sketch, 56);
    unsigned wholes = 0;
    for (unsigned i = 0; i < 12; i++) {
        sketch_new_typeface(scene.sketch, 30);
        sketch_write_line(scene.sketch, 4);
        wholes += show(&scene)->is_whole;
    }
    assert_in_range(wholes, 2, 12);
    rig_free(scene.rig);
    sketch_free(scene.sketch);
}

static void an_unusable_snapshot_gives_a_whole_diff(void **state)
{
    struct scene *scene = *state;
    struct encode_request request = whole_request(scene);
    struct encoded encoded;
    request.snapshot = scene->rig->confirmed.snapshot;
    request.snapshot_length = 20;
    assert_int_equal(snapshot_check(request.snapshot, request.snapshot_length), 0);
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    assert_true(encoded.is_whole);
    encoded_free(&encoded);

    struct panel four_inks = scene->rig->panel;
    four_inks.inks = 4;
    request.panel = &four_inks;
    request.snapshot_length = scene->rig->confirmed.snapshot_length;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    assert_true(encoded.is_whole);
    encoded_free(&encoded);
}

static void a_bitmap_that_the_glass_cannot_show_is_refused(void **state)
{
    struct scene *scene = *state;
    struct encode_request request = whole_request(scene);
    struct bitmap *picture = &scene->sketch->picture;
    struct encoded encoded;
    request.panel = panel_by_id("bwr-2in9");
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_WRONG_PANEL);

    request = whole_request(scene);
    picture->planes[0][0] = picture->planes[1][0] = 1;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_WRONG_PANEL);
    picture->planes[0][0] = 0;
    picture->planes[1][picture->width / 8] |= 1;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_WRONG_PANEL);
}

static void the_hash_sees_every_plane_and_the_size(void **state)
{
    struct scene *scene = *state;
    uint8_t first[PICTURE_HASH_BYTES], second[PICTURE_HASH_BYTES];
    picture_hash(&scene->sketch->picture, first);
    for (unsigned change = 0; change < 4; change++) {
        struct bitmap copy = sheet_copy(&scene->sketch->picture);
        if (change < 2)
            copy.planes[change][(copy.height - 1) * copy.stride] ^= 1;
        copy.width -= change == 2;
        picture_hash(&copy, second);
        assert_int_equal(memcmp(first, second, sizeof first) == 0, change == 3);
        sheet_free(&copy);
    }
}

static void *count_differing_encodings(void *context)
{
    const struct scene *scene = context;
    const struct encoded *first = &scene->rig->confirmed;
    struct encode_request request = whole_request(scene);
    uintptr_t differing = 0;
    for (unsigned i = 0; i < 30; i++) {
        struct encoded again;
        encode_picture(&request, &again);
        differing += again.diff_length != first->diff_length ||
                     memcmp(again.diff, first->diff, first->diff_length) != 0;
        encoded_free(&again);
    }
    return (void *)differing;
}

static void threads_encode_alike(void **state)
{
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, count_differing_encodings, *state), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        void *differing;
        pthread_join(threads[i], &differing);
        assert_null(differing);
    }
}

#define WITH_SCENE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_SCENE(price_changes_never_pile_up),
        WITH_SCENE(a_glyph_that_the_tag_lacks_is_sent_once),
        WITH_SCENE(a_new_typeface_brings_its_alphabet),
        WITH_SCENE(a_small_change_is_a_patch_that_is_sent_once),
        WITH_SCENE(a_new_backdrop_keeps_the_stamps),
        WITH_SCENE(old_stamps_make_way_for_new_ones),
        WITH_SCENE(an_alphabet_past_the_limit_is_cut_short),
        WITH_SCENE(a_full_store_does_without_stamps_before_it_refuses),
        cmocka_unit_test(a_picture_that_fills_the_store_can_still_change),
        WITH_SCENE(an_unusable_snapshot_gives_a_whole_diff),
        WITH_SCENE(a_bitmap_that_the_glass_cannot_show_is_refused),
        WITH_SCENE(the_hash_sees_every_plane_and_the_size),
        WITH_SCENE(threads_encode_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
