/* What the encoder chooses to send. That every choice is lossless is property_test.c's job. */
#include <pthread.h>
#include <string.h>

#include "proto/picture/diff.h"
#include "server/base/alloc.h"
#include "server/encode/bitmaps.h"
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

struct fixture {
    struct test_tag *tag;
    struct fake_label *label;
};

static const struct encoded *show(struct fixture *fixture)
{
    return test_tag_show(fixture->tag, &fixture->label->picture, &fixture->label->hints);
}

static int set_up(void **state)
{
    const struct panel *panel = panel_by_id("bwr-2in13");
    struct fixture *fixture = *state = xcalloc(1, sizeof *fixture);
    fixture->tag = test_tag_new(panel, TEST_TAG_PAGES);
    fixture->label = fake_label_new(panel, 1);
    fake_label_noise(fixture->label, 30);
    fake_label_write_line(fixture->label, 4);
    show(fixture);
    return 0;
}

static int tear_down(void **state)
{
    struct fixture *fixture = *state;
    test_tag_free(fixture->tag);
    fake_label_free(fixture->label);
    free(fixture);
    return 0;
}

static struct encode_request whole_request(const struct fixture *fixture)
{
    return (struct encode_request){
        .panel = &fixture->tag->panel, .wanted = &fixture->label->picture, .hints = &fixture->label->hints};
}

static void price_changes_never_pile_up(void **state)
{
    struct fixture *fixture = *state;
    struct encoded first = fixture->tag->confirmed;
    assert_true(first.is_whole && first.stamp_bytes > 0);
    for (unsigned i = 0; i < 100; i++) {
        fake_label_write_line(fixture->label, 3 + i % 3);
        const struct encoded *change = show(fixture);
        assert_false(change->diff[0] & PICTURE_HAS_BODY);
        assert_in_range(change->diff_length, 10, 22);
        assert_in_range(change->snapshot_length, first.snapshot_length - 8, first.snapshot_length + 8);
    }
}

static void a_glyph_that_the_tag_lacks_is_sent_once(void **state)
{
    struct fixture *fixture = *state;
    size_t first_length = fixture->tag->confirmed.diff_length;
    const struct glyph_mask new_glyph = {.width = 8, .height = 3, .bits = (const uint8_t *)"\xFF\x81\xFF"};
    struct picture_item item = {100, 200, new_glyph.width, new_glyph.height, .ink = INK_RED};
    bitmap_paint(&fixture->label->picture, &item, new_glyph.bits);
    fixture->label->placements[fixture->label->hints.placement_count++] =
        (struct glyph_placement){&new_glyph, item.x, item.y, item.ink};
    const struct encoded *change = show(fixture);
    assert_in_range(change->stamp_bytes, 1, 12);
    assert_in_range(change->diff_length, 1, first_length / 10);
    assert_int_equal(show(fixture)->stamp_bytes, 0);
}

static void a_new_typeface_brings_its_alphabet(void **state)
{
    struct fixture *fixture = *state;
    fake_label_new_typeface(fixture->label, 16);
    fake_label_write_line(fixture->label, 1);
    assert_false(show(fixture)->is_whole);
    fake_label_write_line(fixture->label, 6);
    assert_int_equal(show(fixture)->stamp_bytes, 0);
}

static void a_small_change_is_a_patch_that_is_sent_once(void **state)
{
    struct fixture *fixture = *state;
    size_t first_length = fixture->tag->confirmed.diff_length;
    fake_label_noise(fixture->label, 3);
    assert_in_range(show(fixture)->diff_length, 50, first_length / 4);
    fake_label_write_line(fixture->label, 4);
    assert_false(show(fixture)->diff[0] & PICTURE_HAS_BODY);
}

static void a_new_backdrop_keeps_the_stamps(void **state)
{
    struct fixture *fixture = *state;
    fake_label_noise(fixture->label, 30);
    assert_false(show(fixture)->is_whole);
    assert_int_equal(fixture->tag->confirmed.stamp_bytes, 0);
}

static void old_stamps_make_way_for_new_ones(void **state)
{
    struct fixture *fixture = *state;
    size_t first_length = fixture->tag->confirmed.snapshot_length;
    for (unsigned i = 0; i < 150; i++) {
        fake_label_new_typeface(fixture->label, i < 100 ? 4 : 16);
        fake_label_write_line(fixture->label, 6);
        assert_false(show(fixture)->is_whole);
        assert_in_range(fixture->tag->confirmed.snapshot_length, 1, first_length + 1500);
    }
}

static void an_alphabet_past_the_limit_is_cut_short(void **state)
{
    struct fixture *fixture = *state;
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
        struct picture_hints hints = {fixture->label->placements, 4, alphabet + 150 * round, 150};
        fake_label_noise(fixture->label, 30);
        assert_in_range(test_tag_show(fixture->tag, &fixture->label->picture, &hints)->stamp_bytes, 400,
                        1200);
    }
    fake_label_write_line(fixture->label, 6);
    show(fixture);
}

static void stamps_are_left_out_before_a_picture_is_refused_as_too_large(void **state)
{
    struct fixture *fixture = *state;
    struct encode_request request = whole_request(fixture);
    struct encoded encoded;
    size_t stamp_bytes[4], tries = 0;
    fake_label_write_line(fixture->label, 5);
    enum encode_result result;
    while ((result = encode_picture(&request, &encoded)) == ENCODE_OK) {
        assert_in_range(tries, 0, 2);
        assert_int_equal(test_tag_send(fixture->tag, encoded.diff, encoded.diff_length), PICTURE_OK);
        assert_true(test_tag_reads(fixture->tag, PICTURE_CURRENT, request.wanted));
        stamp_bytes[tries++] = encoded.stamp_bytes;
        request.capacity = encoded.diff_length - 1;
        encoded_free(&encoded);
    }
    assert_true(tries >= 2 && stamp_bytes[1] < stamp_bytes[0]);
    assert_int_equal(result, ENCODE_TOO_LARGE);
    assert_true(encoded.diff_length > request.capacity);
    assert_null(encoded.diff);
}

static void a_picture_that_fills_the_capacity_can_still_change(void **state)
{
    (void)state;
    const struct panel *panel = panel_by_id("hink-e042a90");
    struct fixture fixture = {test_tag_new(panel, PICTURE_FLASH_MIN_PAGES), fake_label_new(panel, 1)};
    fake_label_noise(fixture.label, 56);
    unsigned wholes = 0;
    for (unsigned i = 0; i < 12; i++) {
        fake_label_new_typeface(fixture.label, 30);
        fake_label_write_line(fixture.label, 4);
        wholes += show(&fixture)->is_whole;
    }
    assert_in_range(wholes, 2, 12);
    test_tag_free(fixture.tag);
    fake_label_free(fixture.label);
}

static void an_unusable_snapshot_gives_a_whole_diff(void **state)
{
    struct fixture *fixture = *state;
    struct encode_request request = whole_request(fixture);
    struct encoded encoded;
    request.snapshot = fixture->tag->confirmed.snapshot;
    request.snapshot_length = 20;
    assert_int_equal(snapshot_check(request.snapshot, request.snapshot_length), 0);
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    assert_true(encoded.is_whole);
    encoded_free(&encoded);

    struct panel four_inks = fixture->tag->panel;
    four_inks.inks = 4;
    request.panel = &four_inks;
    request.snapshot_length = fixture->tag->confirmed.snapshot_length;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    assert_true(encoded.is_whole);
    encoded_free(&encoded);
}

static void a_bitmap_that_the_glass_cannot_show_is_refused(void **state)
{
    struct fixture *fixture = *state;
    struct encode_request request = whole_request(fixture);
    struct bitmap *picture = &fixture->label->picture;
    struct encoded encoded;
    request.panel = panel_by_id("bwr-2in9");
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_WRONG_PANEL);

    request = whole_request(fixture);
    picture->planes[0][0] = picture->planes[1][0] = 1;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_WRONG_PANEL);
    picture->planes[0][0] = 0;
    picture->planes[1][picture->width / 8] |= 1;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_WRONG_PANEL);
}

static void the_hash_sees_every_plane_and_the_size(void **state)
{
    struct fixture *fixture = *state;
    uint8_t first[PICTURE_HASH_BYTES], second[PICTURE_HASH_BYTES];
    picture_hash(&fixture->label->picture, first);
    for (unsigned change = 0; change < 4; change++) {
        struct bitmap copy = bitmap_copy(&fixture->label->picture);
        if (change < 2)
            copy.planes[change][(copy.height - 1) * copy.stride] ^= 1;
        copy.width -= change == 2;
        picture_hash(&copy, second);
        assert_int_equal(memcmp(first, second, sizeof first) == 0, change == 3);
        bitmap_free(&copy);
    }
}

static void *count_differing_encodings(void *context)
{
    const struct fixture *fixture = context;
    const struct encoded *first = &fixture->tag->confirmed;
    struct encode_request request = whole_request(fixture);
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

#define WITH_FIXTURE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(price_changes_never_pile_up),
        WITH_FIXTURE(a_glyph_that_the_tag_lacks_is_sent_once),
        WITH_FIXTURE(a_new_typeface_brings_its_alphabet),
        WITH_FIXTURE(a_small_change_is_a_patch_that_is_sent_once),
        WITH_FIXTURE(a_new_backdrop_keeps_the_stamps),
        WITH_FIXTURE(old_stamps_make_way_for_new_ones),
        WITH_FIXTURE(an_alphabet_past_the_limit_is_cut_short),
        WITH_FIXTURE(stamps_are_left_out_before_a_picture_is_refused_as_too_large),
        cmocka_unit_test(a_picture_that_fills_the_capacity_can_still_change),
        WITH_FIXTURE(an_unusable_snapshot_gives_a_whole_diff),
        WITH_FIXTURE(a_bitmap_that_the_glass_cannot_show_is_refused),
        WITH_FIXTURE(the_hash_sees_every_plane_and_the_size),
        WITH_FIXTURE(threads_encode_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
