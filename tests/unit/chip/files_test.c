/* Reading ELF and HEX files, and what the build has put in them. */
#include <elf.h>
#include <stdio.h>
#include <string.h>

#include "proto/board.h"
#include "tagfw/hal/flash_map.h"
#include "tests/unit/chip/images.h"
#include "tests/unit/support/test.h"

static void assert_refused(const void *file, size_t length, const char *cause)
{
    struct sim_firmware firmware;
    char error[SIM_FIRMWARE_ERROR_BYTES];
    assert_false(sim_firmware_parse(&firmware, file, length, error));
    if (!strstr(error, cause))
        fail_msg("expected \"%s\", not \"%s\"", cause, error);
}

static void hex_records_land_at_their_addresses(void **state)
{
    (void)state;
    static const char hex[] = ":020000040001F9\r\n:04d000000102030422\r\n" /* Linear, in lower case. */
                              ":020000021000EC\n:01001000AB44\n"           /* A segment. */
                              ":020000041000EA\n:041208005A00000088\n"     /* UICR, which is passed over. */
                              ":0400000500000101F5\n:00000001FF\n";
    struct sim_firmware firmware;
    char error[SIM_FIRMWARE_ERROR_BYTES];
    assert_true(sim_firmware_parse(&firmware, (const uint8_t *)hex, sizeof hex - 1, error));
    assert_int_equal(firmware.role, SIM_FIRMWARE_DATA);
    assert_int_equal(firmware.start, 0x10010);
    assert_int_equal(firmware.end, 0x1D004);
    assert_memory_equal(firmware.bytes + 0x10010, "\xAB\xFF", 2);
    assert_memory_equal(firmware.bytes + 0x1D000, "\1\2\3\4", 4);

    struct flash_model *small = flash_model_new(0, 0x1D000);
    assert_false(sim_firmware_install(&firmware, "a.hex", small, error));
    assert_string_equal(error, "a.hex: address 0x1d000 is outside this chip's flash");
    flash_model_free(small);
    sim_firmware_release(&firmware);
}

static void a_bad_hex_file_is_refused_with_its_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "neither an ELF nor"},
        {":01001000AB45\n:00000001FF\n", "checksum"},
        {":01001000AB44\n", "no end record"},
        {":02001000AB43\n:00000001FF\n", "cut short"},
        {":01001000AB44\n00000001FF\n", "colon"},
        {":00000009F7\n", "unknown type"},
        {":0100000400FB\n", "wrong length"},
        {":020000042000DA\n:01001000AB44\n:00000001FF\n", "outside any nRF52's flash"},
        {":00000001FF\n", "nothing for the flash"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refused(cases[i][0], strlen(cases[i][0]), cases[i][1]);
}

static void a_bad_elf_file_is_refused_with_its_cause(void **state)
{
    (void)state;
    size_t length;
    uint8_t *elf = images_read_bytes("boot-solum-m3.elf", &length);
    assert_refused(elf, 30, "cut short");
    assert_refused(elf, 200, "cut short");
    assert_refused(elf, length - 200, "not Inkrail firmware");

    char *target = memmem(elf, length, "boot solum-m3", sizeof "boot solum-m3");
    assert_non_null(target);
    target[12] = '4';
    assert_refused(elf, length, "unknown board");
    target[0] = 'r';
    assert_refused(elf, length, "unknown role");

    Elf32_Ehdr *header = (Elf32_Ehdr *)elf;
    header->e_flags |= EF_ARM_ABI_FLOAT_HARD;
    assert_refused(elf, length, "floating-point");
    header->e_machine = EM_386;
    assert_refused(elf, length, "not a program for 32-bit Arm");
    free(elf);
}

static void a_missing_file_is_named(void **state)
{
    (void)state;
    char error[SIM_FIRMWARE_ERROR_BYTES];
    struct sim_firmware tag;
    assert_false(sim_firmware_read(&tag, "tests", error));
    assert_string_equal(error, "tests: it is not a regular file");

    tag = images_read("tag-nrf52dk.elf");
    struct flash_model *flash = flash_model_new(0, tag.board.flash_bytes);
    assert_false(sim_firmware_install(&tag, "tests/tag.elf", flash, error));
    assert_string_equal(error, "tests/boot-nrf52dk.elf: No such file or directory");
    flash_model_free(flash);
    sim_firmware_release(&tag);
}

static const struct image {
    const char *name;
    enum sim_firmware_role role;
    uint16_t board; /* In its header, if it has one. */
} images[] = {
    {"boot-nrf52dk", SIM_FIRMWARE_BOOT, 0},
    {"boot-nrf52840dk", SIM_FIRMWARE_BOOT, 0},
    {"boot-solum-m3", SIM_FIRMWARE_BOOT, 0},
    {"ap-nrf52840dk", SIM_FIRMWARE_AP, 0},
    {"tag-nrf52dk", SIM_FIRMWARE_TAG, BOARD_NRF52DK},
    {"tag-nrf52840dk", SIM_FIRMWARE_TAG, BOARD_NRF52840DK},
    {"tag-solum-m3", SIM_FIRMWARE_TAG, BOARD_SOLUM_M3},
    {"wired-tag-nrf52dk", SIM_FIRMWARE_WIRED_TAG, BOARD_NRF52DK | BOARD_WIRED},
    {"wired-tag-nrf52840dk", SIM_FIRMWARE_WIRED_TAG, BOARD_NRF52840DK | BOARD_WIRED},
};

static const char *file_name(const struct image *image, const char *ending)
{
    static char name[64];
    snprintf(name, sizeof name, "%s.%s", image->name, ending);
    return name;
}

static void assert_place_and_header(const struct image *image, const struct sim_firmware *elf)
{
    assert_int_equal(elf->role, image->role);
    assert_int_equal(elf->start, image->board ? FLASH_RUNNING_SLOT : FLASH_BOOTLOADER);
    if (image->role == SIM_FIRMWARE_BOOT)
        assert_true(elf->end <= FLASH_RUNNING_SLOT);
    if (!image->board)
        return;
    struct image_header header;
    assert_true(image_read_header(&header, elf->bytes + elf->start, IMAGE_MAX_BYTES));
    assert_int_equal(header.board, image->board);
    assert_int_equal(header.length, elf->end - elf->start);
}

/* This shows that the ELF which is emulated, the HEX which is flashed and the BIN which is signed are one
 * program. */
static void each_images_three_files_hold_the_same_bytes(void **state)
{
    (void)state;
    for (const struct image *image = images; image < images + sizeof images / sizeof *images; image++) {
        struct sim_firmware elf = images_read(file_name(image, "elf"));
        struct sim_firmware hex = images_read(file_name(image, "hex"));
        size_t length;
        uint8_t *bin = images_read_bytes(file_name(image, "bin"), &length);
        assert_place_and_header(image, &elf);
        assert_true(memcmp(elf.bytes, hex.bytes, FLASH_MODEL_MAX_BYTES) == 0);
        assert_int_equal(length, elf.end - elf.start);
        assert_memory_equal(bin, elf.bytes + elf.start, length);
        free(bin);
        sim_firmware_release(&hex);
        sim_firmware_release(&elf);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hex_records_land_at_their_addresses),
        cmocka_unit_test(a_bad_hex_file_is_refused_with_its_cause),
        cmocka_unit_test(a_bad_elf_file_is_refused_with_its_cause),
        cmocka_unit_test(a_missing_file_is_named),
        cmocka_unit_test(each_images_three_files_hold_the_same_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
