/* A firmware upgrade from the first part to the confirmation, on flash that can lose power. */
#include "proto/board.h"
#include "sim/flash/model.h"
#include "tagfw/boot/boot.h"
#include "tagfw/hal/flash_map.h"
#include "tagfw/tag/board_time.h"
#include "tagfw/tag/upgrade.h"
#include "tests/unit/support/test.h"

#include <string.h>

#define FLASH_END (FLASH_PICTURES + 2 * FLASH_PAGE_BYTES)

struct image {
    uint8_t bytes[IMAGE_MAX_BYTES];
    struct image_header header;
};

struct chip {
    struct flash_model *flash;
    struct tag_board board;
    struct upgrade upgrade;
    enum boot_result boot_result;
    unsigned parts_sent;
};

static struct image old_image, new_image;
static uint8_t kept[FLASH_END - FLASH_IDENTITY]; /* Identity and pictures. */

static void make_image(struct image *image, uint16_t board, uint32_t version, uint32_t length)
{
    uint64_t seed = version;
    for (size_t i = 0; i < length; i++)
        image->bytes[i] = (uint8_t)test_random(&seed);
    image->header = (struct image_header){IMAGE_MAGIC, IMAGE_FORMAT, board, version, .length = length};
    image_write_header(image->bytes, &image->header);
    image->header.crc = image_crc(image->bytes, length);
    image_write_header(image->bytes, &image->header);
}

static uint64_t clock_at_zero(void *context)
{
    (void)context;
    return 0;
}

static bool runs(const struct chip *chip, const struct image *image)
{
    return memcmp(flash_at(&chip->board.flash, FLASH_RUNNING_SLOT), image->bytes, image->header.length) == 0;
}

/* False if the power went on the way. Whatever is started must be a whole image. */
static bool boot(struct chip *chip)
{
    chip->boot_result = boot_prepare(&chip->board.flash);
    if (flash_model_is_cut(chip->flash))
        return false;
    assert_int_not_equal(chip->boot_result, BOOT_NO_IMAGE);
    assert_true(runs(chip, &old_image) || runs(chip, &new_image));
    chip->board.firmware_version = (runs(chip, &old_image) ? &old_image : &new_image)->header.version;
    upgrade_start(&chip->upgrade, &chip->board);
    return true;
}

static void start(struct chip *chip, struct flash_model *flash)
{
    *chip = (struct chip){flash, .board = {.code = BOARD_SOLUM_M3, .now = clock_at_zero}};
    chip->board.flash = *flash_model_hal(flash);
}

static void start_new(struct chip *chip)
{
    start(chip, flash_model_new(FLASH_RUNNING_SLOT, FLASH_END));
    assert_true(flash_model_load(chip->flash, FLASH_RUNNING_SLOT, old_image.bytes, old_image.header.length));
    assert_true(flash_model_load(chip->flash, FLASH_IDENTITY, kept, sizeof kept));
    assert_true(boot(chip));
}

static void finish(struct chip *chip)
{
    assert_null(flash_model_violation(chip->flash));
    assert_memory_equal(flash_at(&chip->board.flash, FLASH_IDENTITY), kept, sizeof kept);
    flash_model_free(chip->flash);
}

static struct air_status status_of(const struct chip *chip)
{
    struct air_status status = {0};
    upgrade_report(&chip->upgrade, &status);
    return status;
}

static enum air_result send_part(struct chip *chip, const struct image *image, uint32_t offset)
{
    uint32_t total = image->header.length;
    chip->parts_sent++;
    const struct air_command part = {
        .kind = AIR_FIRMWARE,
        .image = image->header.crc,
        .total = total,
        .offset = offset,
        .part = image->bytes + offset,
        .part_length = min_u64(total - offset, AIR_PART_BYTES),
    };
    return upgrade_handle_part(&chip->upgrade, &part);
}

/* As the gateway does: from where the tag says, to the end or to a refusal. */
static enum air_result send_image(struct chip *chip, const struct image *image)
{
    struct air_status status = status_of(chip);
    bool resumes = status.firmware_state == AIR_FIRMWARE_RECEIVING && status.image == image->header.crc;
    enum air_result result = AIR_OK;
    for (uint32_t offset = resumes ? status.image_received : 0;
         offset < image->header.length && result == AIR_OK && !flash_model_is_cut(chip->flash);
         offset += AIR_PART_BYTES)
        result = send_part(chip, image, offset);
    return result;
}

/* Boots and carries on until the upgrade has ended one way or the other; false if the power went first. */
static bool run_upgrade(struct chip *chip, bool image_confirms)
{
    while (boot(chip)) {
        uint8_t state = status_of(chip).firmware_state;
        if (state == AIR_FIRMWARE_INSTALLED || state == AIR_FIRMWARE_ROLLED_BACK)
            return true;
        if (state != AIR_FIRMWARE_ON_TRIAL)
            assert_true(send_image(chip, &new_image) == AIR_OK || flash_model_is_cut(chip->flash));
        else if (image_confirms)
            upgrade_confirm(&chip->upgrade);
    }
    return false;
}

static void cut_at_each_operation(bool image_confirms)
{
    struct chip chip;
    start_new(&chip);
    struct flash_model *fresh = flash_model_copy(chip.flash);
    assert_true(run_upgrade(&chip, image_confirms));
    struct flash_counts counts = flash_model_counts(chip.flash);
    finish(&chip);

    uint64_t seed = image_confirms;
    uint64_t operations = counts.words + counts.erases;
    for (uint64_t cut = 0; cut < operations; cut += test_is_full() ? 1 : 1 + test_random_below(&seed, 500)) {
        start(&chip, flash_model_copy(fresh));
        flash_model_plan_cut(chip.flash, cut, test_random(&seed), NULL, NULL);
        assert_false(run_upgrade(&chip, image_confirms));
        flash_model_power_on(chip.flash);
        assert_true(run_upgrade(&chip, image_confirms));
        assert_true(runs(&chip, image_confirms ? &new_image : &old_image));
        finish(&chip);
    }
    flash_model_free(fresh);
    print_message("%llu flash operations\n", (unsigned long long)operations);
}

static void a_cut_anywhere_in_an_upgrade_leaves_a_whole_image(void **state)
{
    (void)state;
    cut_at_each_operation(true);
}

static void a_cut_anywhere_in_a_rollback_leaves_the_old_image(void **state)
{
    (void)state;
    cut_at_each_operation(false);
}

static void cut_after_cut_still_ends_with_a_whole_image(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < (test_is_full() ? 500 : 10); round++) {
        uint64_t seed = round;
        struct chip chip;
        start_new(&chip);
        do {
            flash_model_power_on(chip.flash);
            /* Half of the cuts fall on the journal's first writes after a restart. */
            uint32_t within = test_random_below(&seed, 2) ? 8 : 6000;
            uint32_t operations = test_random_below(&seed, within);
            flash_model_plan_cut(chip.flash, operations, test_random(&seed), NULL, NULL);
        } while (!run_upgrade(&chip, true));
        assert_true(
            runs(&chip, status_of(&chip).firmware_state == AIR_FIRMWARE_INSTALLED ? &new_image : &old_image));
        finish(&chip);
    }
}

static void a_transfer_resumes_after_a_restart(void **state)
{
    (void)state;
    struct chip chip;
    start_new(&chip);
    for (uint32_t part = 0; part < 30; part++)
        assert_int_equal(send_part(&chip, &new_image, part * AIR_PART_BYTES), AIR_OK);
    assert_int_equal(send_part(&chip, &new_image, 31 * AIR_PART_BYTES), AIR_OUT_OF_ORDER);
    assert_true(boot(&chip));
    /* Thirty parts fill seven pages, and the seventh ends inside part 29. */
    assert_int_equal(status_of(&chip).image_received, 29 * AIR_PART_BYTES);
    chip.parts_sent = 0;
    assert_true(run_upgrade(&chip, true));
    assert_int_equal(chip.parts_sent, 52 - 29); /* The image has 52 parts. */
    assert_true(runs(&chip, &new_image));
    finish(&chip);
}

static void an_image_on_trial_restarts_unless_confirmed(void **state)
{
    (void)state;
    struct chip chip;
    start_new(&chip);
    assert_true(chip.upgrade.restart_at == NEVER);
    assert_int_equal(send_image(&chip, &new_image), AIR_OK);
    assert_int_equal(chip.upgrade.restart_at, 0);
    assert_true(boot(&chip));
    assert_int_equal(chip.boot_result, BOOT_RUN_ON_TRIAL);
    assert_int_equal(chip.upgrade.restart_at, 5 * MINUTE);

    /* The spare slot holds the image to go back to, so no other may overwrite it. */
    static struct image newer;
    make_image(&newer, BOARD_SOLUM_M3, 3, 5000);
    assert_int_equal(send_image(&chip, &newer), AIR_IMAGE_REFUSED);
    upgrade_confirm(&chip.upgrade);
    assert_true(chip.upgrade.restart_at == NEVER);
    assert_true(boot(&chip));
    assert_int_equal(chip.boot_result, BOOT_RUN);
    finish(&chip);
}

static void unfit_images_are_refused(void **state)
{
    (void)state;
    static struct image unfit[4];
    make_image(&unfit[0], BOARD_NRF52DK, 2, 5000);
    make_image(&unfit[1], BOARD_SOLUM_M3 | BOARD_WIRED, 2, 5000);
    make_image(&unfit[2], BOARD_SOLUM_M3, 1, 5000);
    make_image(&unfit[3], BOARD_SOLUM_M3, 2, 5000);
    unfit[3].bytes[4321] ^= 1;
    struct chip chip;
    start_new(&chip);
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(send_image(&chip, &unfit[i]), AIR_IMAGE_REFUSED);
        if (i < 3)
            assert_int_equal(send_part(&chip, &unfit[i], AIR_PART_BYTES), AIR_IMAGE_REFUSED);
        assert_true(boot(&chip) && runs(&chip, &old_image));
    }

    /* One that decays between its last part and the restart. */
    assert_int_equal(send_image(&chip, &new_image), AIR_OK);
    assert_true(flash_model_load(chip.flash, FLASH_SPARE_SLOT + 4000, "rust", 4));
    assert_true(boot(&chip) && runs(&chip, &old_image));
    finish(&chip);
}

int main(void)
{
    make_image(&old_image, BOARD_SOLUM_M3, 1, 30004);
    make_image(&new_image, BOARD_SOLUM_M3, 2, IMAGE_MAX_BYTES);
    memset(kept, 0x5A, sizeof kept);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_transfer_resumes_after_a_restart),
        cmocka_unit_test(an_image_on_trial_restarts_unless_confirmed),
        cmocka_unit_test(unfit_images_are_refused),
        cmocka_unit_test(cut_after_cut_still_ends_with_a_whole_image),
        cmocka_unit_test(a_cut_anywhere_in_an_upgrade_leaves_a_whole_image),
        cmocka_unit_test(a_cut_anywhere_in_a_rollback_leaves_the_old_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
