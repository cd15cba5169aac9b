/* Upgrades over the air, with the built bootloader and image on an emulated nRF52811. */
#include <string.h>

#include "tagfw/hal/flash_map.h"
#include "tests/unit/chip/emulated_store.h"
#include "tests/unit/chip/images.h"
#include "tests/unit/chip/script.h"

#define OLD_IMAGE "tag-solum-m3"
/* A different program for the same board, so that a mixture of the two would not pass for either. */
#define NEW_IMAGE "solum-m3+three-wire/tag-solum-m3"

#define PICTURE 1
#define TIME_LIMIT (30 * SIM_MINUTE)
/* The bootloader swaps each page by three copies, each an erase and a page of words. */
#define SWAP_OPERATIONS (3 * FLASH_SLOT_PAGES * (1 + FLASH_PAGE_BYTES / 4))

struct image {
    uint8_t bytes[IMAGE_MAX_BYTES];
    struct image_header header;
};

static struct image old_image, new_image;

static void read_image(struct image *image, const char *bin)
{
    size_t length;
    uint8_t *bytes = images_read_bytes(bin, &length);
    assert_true(image_read_header(&image->header, bytes, length));
    memcpy(image->bytes, bytes, length);
    free(bytes);
}

/* Sets the next version and the CRC, as signing does. There is no signature: only the gateway checks that. */
static void set_next_version(struct image *image)
{
    image->header.version = old_image.header.version + 1;
    image_write_header(image->bytes, &image->header);
    image->header.crc = image_crc(image->bytes, image->header.length);
    image_write_header(image->bytes, &image->header);
}

static struct fake_gateway *start(uint64_t seed, const char *new_bin)
{
    read_image(&old_image, OLD_IMAGE ".bin");
    read_image(&new_image, new_bin);
    set_next_version(&new_image);
    struct fake_gateway *gateway = emulated_store_of_one(seed, NULL, OLD_IMAGE ".elf", SMALL_PANEL);
    test_store_send_picture(gateway, gateway->contacts, PICTURE, 0);
    emulated_store_assert_shown(gateway, gateway->contacts, PICTURE);
    return gateway;
}

static bool runs(const struct fake_gateway *gateway, const struct image *image)
{
    const struct flash *flash = flash_model_hal(gateway->contacts->tag->device.flash);
    return memcmp(flash_at(flash, FLASH_RUNNING_SLOT), image->bytes, image->header.length) == 0;
}

static void send_part(struct fake_gateway *gateway, uint32_t offset)
{
    uint32_t left = new_image.header.length - offset;
    const struct air_command part = {
        .kind = AIR_FIRMWARE,
        .image = new_image.header.crc,
        .total = new_image.header.length,
        .offset = offset,
        .part = new_image.bytes + offset,
        .part_length = left < AIR_PART_BYTES ? left : AIR_PART_BYTES,
    };
    fake_gateway_send(gateway, gateway->contacts, &part, 3);
}

/* False if the tag does not answer. If it does, asserts that it runs the whole of the image that it names. */
static bool await_status(struct fake_gateway *gateway)
{
    struct fake_gateway_contact *contact = gateway->contacts;
    uint32_t before = contact->statuses;
    fake_gateway_poll(gateway, contact);
    for (uint64_t waited = 0; contact->statuses == before && waited < SIM_MINUTE; waited += AIR_SLOT_US)
        fake_gateway_run(gateway, AIR_SLOT_US);
    if (contact->statuses == before)
        return false;
    assert_true(runs(gateway,
                     contact->status.firmware_version == new_image.header.version ? &new_image : &old_image));
    return true;
}

/* Sends the image from wherever the tag says, until the tag has installed, rolled back or refused it. */
static struct air_status upgrade(struct fake_gateway *gateway)
{
    const struct air_status *status = &gateway->contacts->status;
    for (uint64_t deadline = gateway->store->clock.now + TIME_LIMIT;;) {
        assert_true(gateway->store->clock.now < deadline);
        if (!await_status(gateway) || status->firmware_state == AIR_FIRMWARE_ON_TRIAL)
            continue;
        if (status->firmware_state > AIR_FIRMWARE_ON_TRIAL || status->result == AIR_IMAGE_REFUSED)
            return *status;
        uint32_t offset = status->firmware_state == AIR_FIRMWARE_RECEIVING ? status->image_received : 0;
        for (int parts = 0; parts < 8 && offset < new_image.header.length; parts++, offset += AIR_PART_BYTES)
            send_part(gateway, offset);
        assert_true(fake_gateway_await_jobs(gateway, gateway->contacts, TIME_LIMIT) != SIM_NEVER);
    }
}

/* Also makes the tag redraw from flash, to show that its picture has survived. */
static void assert_running_and_close(struct fake_gateway *gateway, const struct image *image)
{
    assert_true(runs(gateway, image));
    assert_int_equal(test_store_poll_status(gateway, gateway->contacts).firmware_version,
                     image->header.version);
    uint32_t refreshes = test_store_panel(gateway->contacts).refreshes;
    fake_gateway_send(gateway, gateway->contacts, &(struct air_command){.kind = AIR_REFRESH}, 0);
    emulated_store_assert_shown(gateway, gateway->contacts, PICTURE);
    assert_int_equal(test_store_panel(gateway->contacts).refreshes, refreshes + 1);
    emulated_store_close(gateway);
}

struct cut_planner {
    struct sim_timer timer;
    struct sim_node *tag;
    uint64_t seed;
    uint32_t widest_gap;
    uint32_t planned, wanted;
};

/* Plans the next cut once the previous one has happened. */
static void plan_cuts(void *context)
{
    struct cut_planner *cut_planner = context;
    if (cut_planner->tag->power_cuts == cut_planner->planned && cut_planner->tag->running &&
        cut_planner->planned < cut_planner->wanted) {
        sim_node_plan_power_cut(cut_planner->tag,
                                test_random_below(&cut_planner->seed, cut_planner->widest_gap));
        cut_planner->planned++;
    }
    struct sim_clock *clock = cut_planner->tag->device.clock;
    sim_timer_start(clock, &cut_planner->timer, clock->now + 20 * SIM_MILLISECOND);
}

static struct air_status upgrade_with_power_cuts(struct fake_gateway *gateway, uint64_t seed, uint32_t cuts,
                                                 uint32_t operations)
{
    struct cut_planner cut_planner = {{.fire = plan_cuts, .context = &cut_planner},
                                      gateway->contacts->tag,
                                      seed,
                                      operations / cuts,
                                      .wanted = cuts};
    plan_cuts(&cut_planner);
    struct air_status status = upgrade(gateway);
    sim_timer_stop(&gateway->store->clock, &cut_planner.timer);
    assert_true(cut_planner.tag->power_cuts >= cuts / 2);
    flash_model_power_on(cut_planner.tag->device.flash); /* Cancels a cut that has not happened. */
    return status;
}

static void an_upgrade_is_installed_through_power_cuts(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= (test_is_full() ? 60 : 3); seed++) {
        struct fake_gateway *gateway = start(seed, NEW_IMAGE ".bin");
        uint32_t operations = new_image.header.length / 4 + SWAP_OPERATIONS;
        assert_int_equal(upgrade_with_power_cuts(gateway, seed, 16, 2 * operations).firmware_state,
                         AIR_FIRMWARE_INSTALLED);
        assert_running_and_close(gateway, &new_image);
    }
}

static void an_image_that_hangs_is_rolled_back_through_power_cuts(void **state)
{
    (void)state;
    struct fake_gateway *gateway = start(1, NEW_IMAGE ".bin");
    script_assemble(new_image.bytes + IMAGE_HEADER_BYTES, FLASH_RUNNING_SLOT + IMAGE_HEADER_BYTES,
                    (struct step[]){{0}});
    set_next_version(&new_image);
    assert_int_equal(upgrade_with_power_cuts(gateway, 1, 16, 4 * SWAP_OPERATIONS).firmware_state,
                     AIR_FIRMWARE_ROLLED_BACK);

    struct sim_violations *violations = &gateway->contacts->tag->device.violations;
    assert_true(violations->total > 0);
    for (size_t i = 0; i < violations->kept; i++)
        assert_string_equal(violations->messages[i], "watchdog: not fed for 60 s");
    sim_violations_clear(violations);
    assert_running_and_close(gateway, &old_image);
}

static void an_image_that_reaches_no_gateway_is_rolled_back(void **state)
{
    (void)state;
    struct fake_gateway *gateway = start(1, NEW_IMAGE ".bin");
    gateway->ignores_joins = true;
    for (uint32_t offset = 0; offset < new_image.header.length; offset += AIR_PART_BYTES)
        send_part(gateway, offset);
    fake_gateway_run(gateway, 2 * SIM_MINUTE);
    assert_true(runs(gateway, &new_image));
    fake_gateway_run(gateway, 10 * SIM_MINUTE);
    gateway->ignores_joins = false;
    assert_int_equal(upgrade(gateway).firmware_state, AIR_FIRMWARE_ROLLED_BACK);
    assert_running_and_close(gateway, &old_image);
}

static void an_image_for_another_board_is_refused(void **state)
{
    (void)state;
    struct fake_gateway *gateway = start(1, "tag-nrf52dk.bin");
    send_part(gateway, 0);
    assert_int_equal(test_store_poll_status(gateway, gateway->contacts).result, AIR_IMAGE_REFUSED);
    assert_running_and_close(gateway, &old_image);
}

static void an_altered_image_is_refused(void **state)
{
    (void)state;
    struct fake_gateway *gateway = start(1, NEW_IMAGE ".bin");
    new_image.bytes[new_image.header.length / 2] ^= 1;
    assert_int_equal(upgrade(gateway).result, AIR_IMAGE_REFUSED);
    assert_running_and_close(gateway, &old_image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_upgrade_is_installed_through_power_cuts),
        cmocka_unit_test(an_image_that_hangs_is_rolled_back_through_power_cuts),
        cmocka_unit_test(an_image_that_reaches_no_gateway_is_rolled_back),
        cmocka_unit_test(an_image_for_another_board_is_refused),
        cmocka_unit_test(an_altered_image_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
