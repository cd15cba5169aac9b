/* release_make_flash FOLDER: saves the flash of a tag that has had two pictures and a firmware upgrade, and a
 * diff that builds on its stamps. Prints the values for that release's test. */
#include "tagfw/hal/flash.h"
#include "tests/unit/picture/fake_label.h"
#include "tests/unit/release/release_fixture.h"

#include <stdio.h>
#include <zlib.h>

static void write_gzip(const char *folder, const char *name, const uint8_t *bytes, size_t length)
{
    char path[4096];
    assert_in_range(snprintf(path, sizeof path, "%s/%s", folder, name), 0, sizeof path - 1);
    gzFile file = gzopen(path, "wb9x");
    if (!file) {
        perror(path);
        exit(1);
    }
    assert_int_equal(gzwrite(file, bytes, (unsigned)length), length);
    assert_int_equal(gzclose(file), Z_OK);
}

/* Writes other glyphs and shows them. `held` goes from what the tag held to what it holds now. */
static void change_price(struct fake_gateway *gateway, struct fake_label *label, uint32_t generation,
                         struct encoded *held)
{
    struct encoded next;
    fake_label_write_line(label, 4);
    const struct encode_request request = {&label->panel, &label->picture, &label->hints, held->snapshot,
                                           .snapshot_length = held->snapshot_length};
    assert_int_equal(encode_picture(&request, &next), ENCODE_OK);
    assert_int_equal(release_fixture_show(gateway, generation, next.diff, next.diff_length).check,
                     next.check);
    printf("generation %u: check 0x%08X, glass 0x%08X, %zu bytes, %zu of them stamps\n", generation,
           next.check, release_fixture_glass_crc(gateway), next.diff_length, next.stamp_bytes);
    encoded_free(held);
    *held = next;
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        (void)fputs("usage: release_make_flash FOLDER\n", stderr);
        return 2;
    }
    struct fake_gateway *gateway = release_fixture_open(NULL);
    struct fake_label *label = fake_label_new(panel_by_id(RELEASE_FIXTURE_PANEL), 1);
    struct encoded held = {0};
    fake_label_new_typeface(label, 24);
    for (int i = 0; i < 6; i++)
        fake_label_scribble(label, 60);
    change_price(gateway, label, 1, &held);
    change_price(gateway, label, 2, &held);

    struct air_status status = release_fixture_upgrade(gateway, 2);
    assert_int_equal(status.firmware_state, AIR_FIRMWARE_INSTALLED);
    printf("firmware %u: image 0x%08X\n", status.firmware_version, status.image);
    const struct flash *flash = flash_model_hal(gateway->contacts->tag->device.flash);
    write_gzip(argv[1], "tag-flash.bin.gz", flash_at(flash, 0), RELEASE_FIXTURE_FLASH_BYTES);

    change_price(gateway, label, 3, &held);
    assert_int_equal(held.stamp_bytes, 0);
    write_gzip(argv[1], "tag-price-change.bin.gz", held.diff, held.diff_length);
    encoded_free(&held);
    fake_label_free(label);
    test_store_close(gateway);
    return 0;
}
