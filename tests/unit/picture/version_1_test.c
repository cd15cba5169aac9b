/* What version 1 wrote must always open: tags in shops outlive the gateway's releases. The fixtures are of
 * one label on a bwr-2in9, at 2.79 with an offer staged. They are never made again. */
#include "server/base/file.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

#define CURRENT_CHECK 0xD0E9D052u
#define STAGED_CHECK 0xFC08E8EAu
#define CHANGED_CHECK 0xF0AD46F6u

static struct buffer read_fixture(const char *name)
{
    char *path = xasprintf("tests/fixtures/picture/%s", name);
    struct buffer bytes = {0};
    struct error error;
    assert_true(file_read(path, TEST_TAG_PAGES * FLASH_PAGE_BYTES, &bytes, &error));
    free(path);
    return bytes;
}

static int mount_fixture(void **state)
{
    struct test_tag *tag = *state = test_tag_new(panel_by_id("bwr-2in9"), TEST_TAG_PAGES);
    struct buffer image = read_fixture("store-v1.bin");
    assert_true(flash_model_load(tag->flash, TEST_TAG_ADDRESS, image.data, image.size));
    buffer_free(&image);
    test_tag_reboot(tag);
    return 0;
}

static int free_tag(void **state)
{
    test_tag_free(*state);
    return 0;
}

static void the_flash_mounts_with_both_pictures(void **state)
{
    struct test_tag *tag = *state;
    struct picture_state found = picture_flash_state(&tag->pictures);
    assert_int_equal(found.current.generation, 2);
    assert_int_equal(found.current.check, CURRENT_CHECK);
    assert_int_equal(found.refresh, PICTURE_REFRESH_FINISHED);
    assert_int_equal(found.staged[0].generation, 3);
    assert_int_equal(found.staged[0].check, STAGED_CHECK);
    assert_int_equal(found.seconds_left[0], 1790000000);
}

static void the_price_change_applies(void **state)
{
    struct test_tag *tag = *state;
    struct buffer diff = read_fixture("price-change-v1.bin");
    assert_int_equal(test_tag_send(tag, (const uint8_t *)diff.data, diff.size), PICTURE_OK);
    assert_int_equal(picture_flash_state(&tag->pictures).current.check, CHANGED_CHECK);
    buffer_free(&diff);
}

static void the_snapshot_is_the_tags_picture_and_can_be_built_on(void **state)
{
    struct test_tag *tag = *state;
    struct buffer snapshot = read_fixture("holding-v1.bin");
    tag->confirmed.snapshot_length = snapshot.size;
    tag->confirmed.snapshot = (uint8_t *)buffer_take(&snapshot);
    struct bitmap picture;
    assert_true(snapshot_to_bitmap(tag->confirmed.snapshot, tag->confirmed.snapshot_length, &picture));
    assert_true(test_tag_reads(tag, PICTURE_CURRENT, &picture));

    /* Gateways keep these hashes, so they too may never change. */
    uint8_t hash[PICTURE_HASH_BYTES];
    picture_hash(&picture, hash);
    assert_memory_equal(hash, "\x8E\x3D\x1D\x57\x18\xA8\x3B\xC6\xDC\x4B\xFC\x25\xE6\x1E\x6E\x61",
                        sizeof hash);

    picture.planes[0][0] ^= 0x80;
    assert_false(test_tag_show(tag, &picture, NULL)->is_whole);
    snapshot_bitmap_free(&picture);
}

#define WITH_FIXTURE(test) cmocka_unit_test_setup_teardown(test, mount_fixture, free_tag)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(the_flash_mounts_with_both_pictures),
        WITH_FIXTURE(the_price_change_applies),
        WITH_FIXTURE(the_snapshot_is_the_tags_picture_and_can_be_built_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
