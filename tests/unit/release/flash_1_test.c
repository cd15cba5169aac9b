/* A tag's whole flash as release 1 left it. Every later firmware must boot from it. */
#include "tests/unit/release/release_fixture.h"

#include <zlib.h>

#define FOLDER "tests/fixtures/release-1/"

#define KEPT_CHECK 0x0E5FDE0Cu
#define KEPT_GLASS 0xA719B5EEu
#define KEPT_IMAGE 0xABEB8D09u
#define CHANGED_CHECK 0xBE92C30Au
#define CHANGED_GLASS 0x164C3634u

static size_t unpack(const char *path, uint8_t *out, unsigned capacity)
{
    gzFile file = gzopen(path, "rb");
    assert_non_null(file);
    int length = gzread(file, out, capacity);
    assert_in_range(length, 1, capacity);
    assert_int_equal(gzclose(file), Z_OK);
    return (size_t)length;
}

static int boot_and_join(void **state)
{
    static uint8_t flash[RELEASE_FIXTURE_FLASH_BYTES];
    assert_int_equal(unpack(FOLDER "tag-flash.bin.gz", flash, sizeof flash), sizeof flash);
    *state = release_fixture_open(flash);
    return 0;
}

static int close_shop(void **state)
{
    test_store_close(*state);
    return 0;
}

static void it_reports_its_picture_and_firmware_without_a_refresh(void **state)
{
    struct fake_gateway *gateway = *state;
    struct air_status status = test_store_poll_status(gateway, gateway->contacts);
    assert_int_equal(status.panel, panel_by_id(RELEASE_FIXTURE_PANEL)->code);
    assert_int_equal(status.generation, 2);
    assert_int_equal(status.check, KEPT_CHECK);
    assert_int_equal(status.flags, AIR_DRAWN);
    assert_int_equal(status.firmware_version, 2);
    assert_int_equal(status.firmware_state, AIR_FIRMWARE_INSTALLED);
    assert_int_equal(status.image, KEPT_IMAGE);
    assert_int_equal(test_store_panel(gateway->contacts).refreshes, 0);
}

static void it_redraws_its_picture(void **state)
{
    struct fake_gateway *gateway = *state;
    fake_gateway_send(gateway, gateway->contacts, &(struct air_command){.kind = AIR_REFRESH}, 1);
    fake_gateway_run(gateway, SIM_MINUTE);
    assert_int_equal(release_fixture_glass_crc(gateway), KEPT_GLASS);
}

static void a_price_change_finds_its_stamps(void **state)
{
    struct fake_gateway *gateway = *state;
    uint8_t diff[48]; /* Too short to bring any glyph. */
    size_t length = unpack(FOLDER "tag-price-change.bin.gz", diff, sizeof diff);
    assert_int_equal(release_fixture_show(gateway, 3, diff, length).check, CHANGED_CHECK);
    assert_int_equal(release_fixture_glass_crc(gateway), CHANGED_GLASS);
}

static void it_installs_the_next_firmware_and_keeps_its_picture(void **state)
{
    struct air_status status = release_fixture_upgrade(*state, 3);
    assert_int_equal(status.firmware_version, 3);
    assert_int_equal(status.firmware_state, AIR_FIRMWARE_INSTALLED);
    assert_int_equal(status.check, KEPT_CHECK);
}

#define WITH_FIXTURE(test) cmocka_unit_test_setup_teardown(test, boot_and_join, close_shop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(it_reports_its_picture_and_firmware_without_a_refresh),
        WITH_FIXTURE(it_redraws_its_picture),
        WITH_FIXTURE(a_price_change_finds_its_stamps),
        WITH_FIXTURE(it_installs_the_next_firmware_and_keeps_its_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
