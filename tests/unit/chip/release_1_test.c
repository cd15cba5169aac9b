/* Release 1's own tag image on the picture flash that today's firmware wrote, as after a rollback. */
#include "tagfw/hal/flash_map.h"
#include "tests/unit/chip/emulated_store.h"
#include "tests/unit/chip/images.h"

#define PICTURE_BYTES (18 * FLASH_PAGE_BYTES)

static void it_keeps_the_current_and_the_first_staged_picture(void **state)
{
    (void)state;
    struct fake_gateway *today = test_store_of_one(1, (struct sim_node_spec){0});
    for (uint32_t generation = 1; generation <= 4; generation++) {
        test_store_send_picture(today, today->contacts, generation,
                                generation > 1 ? AIR_STAGE | AIR_APPEND : 0);
        test_store_poll_status(today, today->contacts);
    }
    assert_int_equal(air_staged_generation(&today->contacts[0].status, 2), 4);

    struct fake_gateway *gateway =
        emulated_store_of_one(1, NULL, RELEASE_1_IMAGES "tag-solum-m3.elf", SMALL_PANEL);
    struct fake_gateway_contact *contact = gateway->contacts;
    const struct flash *written = flash_model_hal(today->contacts[0].tag->device.flash);
    flash_model_load(contact->tag->device.flash, FLASH_PICTURES, flash_at(written, FLASH_PICTURES),
                     PICTURE_BYTES);
    sim_node_cut_power(contact->tag);
    fake_gateway_run(gateway, 20 * SIM_SECOND);
    struct air_status status = test_store_poll_status(gateway, contact);
    assert_int_equal(air_staging_places(&status), 1);
    assert_int_equal(status.generation, 1);
    assert_int_equal(status.staged_generation, 2);

    fake_gateway_send(gateway, contact,
                      &(struct air_command){.kind = AIR_ARM, .generation = 2, .slot = contact->link->slot},
                      1);
    fake_gateway_run(gateway, 10 * SIM_SECOND);
    emulated_store_assert_shown(gateway, contact, 2);
    emulated_store_close(gateway);
    test_store_close(today);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_keeps_the_current_and_the_first_staged_picture)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
