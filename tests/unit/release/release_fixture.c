#include "tests/unit/release/release_fixture.h"

#include "proto/board.h"
#include "proto/image.h"

#include <string.h>
#include <zlib.h>

#define IMAGE_BYTES 5000u /* More than a page. */

struct fake_gateway *release_fixture_open(const uint8_t *flash)
{
    const struct panel *panel = panel_by_id(RELEASE_FIXTURE_PANEL);
    const struct identity identity = {
        .tag_id = 0x00A1B2C3D4E5F607u,
        .key = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53},
        .panel = panel->code,
        .channels = AIR_DEFAULT_CHANNELS,
    };
    struct sim_store *store = sim_store_new((struct sim_store_options){.seed = 1, .fast_refresh = true});
    assert_non_null(sim_store_add_access_point(store, NULL));
    struct sim_node *tag = sim_store_add_tag(store, &(struct sim_node_spec){panel, .identity = &identity});
    assert_non_null(tag);
    if (flash)
        assert_true(flash_model_load(tag->device.flash, 0, flash, RELEASE_FIXTURE_FLASH_BYTES));
    struct fake_gateway *gateway = fake_gateway_new(store);
    assert_true(fake_gateway_await_joins(gateway, SIM_MINUTE) != SIM_NEVER);
    return gateway;
}

static struct air_status send_in_parts(struct fake_gateway *gateway, struct air_command command,
                                       const uint8_t *bytes)
{
    for (; command.offset < command.total; command.offset += AIR_PART_BYTES) {
        uint32_t left = command.total - command.offset;
        command.part = bytes + command.offset;
        command.part_length = left < AIR_PART_BYTES ? left : AIR_PART_BYTES;
        fake_gateway_send(gateway, gateway->contacts, &command, 1);
    }
    fake_gateway_run(gateway, SIM_MINUTE);
    return test_store_poll_status(gateway, gateway->contacts);
}

struct air_status release_fixture_show(struct fake_gateway *gateway, uint32_t generation, const uint8_t *diff,
                                       size_t length)
{
    return send_in_parts(
        gateway,
        (struct air_command){.kind = AIR_PICTURE, .generation = generation, .total = (uint32_t)length}, diff);
}

struct air_status release_fixture_upgrade(struct fake_gateway *gateway, uint32_t version)
{
    uint8_t image[IMAGE_BYTES];
    memset(image, (int)version, sizeof image);
    struct image_header header = {IMAGE_MAGIC, IMAGE_FORMAT, BOARD_SIMULATED, version,
                                  .length = sizeof image};
    image_write_header(image, &header);
    header.crc = image_crc(image, sizeof image);
    image_write_header(image, &header);
    return send_in_parts(
        gateway, (struct air_command){.kind = AIR_FIRMWARE, .image = header.crc, .total = sizeof image},
        image);
}

uint32_t release_fixture_glass_crc(const struct fake_gateway *gateway)
{
    const struct bitmap *glass =
        sim_panel_glass(gateway->contacts->tag->device.panel, gateway->store->clock.now);
    uInt plane_bytes = (uInt)glass->height * glass->stride;
    return (uint32_t)crc32(crc32(0, glass->planes[0], plane_bytes), glass->planes[1], plane_bytes);
}
