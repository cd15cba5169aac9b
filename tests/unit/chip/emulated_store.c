#include "tests/unit/chip/emulated_store.h"

#include "sim/chip/chip.h"
#include "tests/unit/chip/images.h"

struct image {
    const char *name;
    struct sim_firmware firmware;
};

static bool make_chip(struct sim_processor *processor, struct sim_device *device, void *context)
{
    const struct image *image = context;
    char error[SIM_FIRMWARE_ERROR_BYTES];
    if (!sim_firmware_install(&image->firmware, images_path(image->name), device->flash, error))
        fail_msg("%s", error);
    return sim_chip_new(processor, device, &image->firmware.board);
}

struct sim_node *emulated_store_add(struct sim_store *store, const char *elf, const char *panel)
{
    struct image image = {elf, images_read(elf)};
    const struct sim_node_spec spec = {
        .panel = panel ? panel_by_id(panel) : NULL,
        .chip = image.firmware.board.chip,
        .rc_clock = !image.firmware.board.has_slow_crystal,
        .ldo = !image.firmware.board.has_inductors,
        .wired = image.firmware.role == SIM_FIRMWARE_WIRED_TAG,
        .make = make_chip,
        .make_context = &image,
    };
    struct sim_node *node =
        panel ? sim_store_add_tag(store, &spec) : sim_store_add_access_point(store, &spec);
    assert_non_null(node);
    sim_firmware_release(&image.firmware);
    return node;
}

struct fake_gateway *emulated_store_of_one(uint64_t seed, const char *access_point, const char *tag,
                                           const char *panel)
{
    images_path(tag); /* If this skips the test, nothing has been allocated yet. */
    struct sim_store *store = sim_store_new((struct sim_store_options){.seed = seed});
    bool is_wired = emulated_store_add(store, tag, panel)->device.to_gateway != NULL;
    if (!is_wired)
        assert_non_null(access_point ? emulated_store_add(store, access_point, NULL)
                                     : sim_store_add_access_point(store, NULL));
    struct fake_gateway *gateway = fake_gateway_new(store);
    assert_in_range(fake_gateway_await_joins(gateway, SIM_MINUTE), 0, 10 * SIM_SECOND);
    fake_gateway_run(gateway, 20 * SIM_SECOND);
    return gateway;
}

static void assert_no_violations(const struct sim_nodes *nodes)
{
    for (size_t i = 0; i < nodes->count; i++) {
        if (nodes->items[i]->device.violations.total)
            fail_msg("%s", nodes->items[i]->device.violations.messages[0]);
    }
}

void emulated_store_close(struct fake_gateway *gateway)
{
    assert_no_violations(&gateway->store->tags);
    assert_no_violations(&gateway->store->access_points);
    fake_gateway_free(gateway);
}

void emulated_store_assert_shown(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                                 uint32_t generation)
{
    assert_no_violations(&gateway->store->tags);
    struct air_status status = test_store_poll_status(gateway, contact);
    assert_int_equal(status.refresh_error, AIR_NO_REFRESH_ERROR);
    assert_int_equal(status.generation, generation);
    assert_int_equal(status.flags & (AIR_DRAWN | AIR_REFRESH_DUE), AIR_DRAWN);
    assert_true(test_store_glass_shows(contact, generation));
}
