#include "tests/unit/radio/test_store.h"

#include <string.h>

/* An area of noise that is large enough to need more than one part. */
#define NOISY_ROWS 100
#define NOISY_BYTES 15

struct fake_gateway *test_store_new(uint64_t seed, size_t access_points, size_t tags,
                                    struct sim_node_spec spec)
{
    struct sim_store *store = sim_store_new((struct sim_store_options){.seed = seed});
    spec.panel = spec.panel ? spec.panel : panel_by_id(SMALL_PANEL);
    while (access_points--)
        assert_non_null(sim_store_add_access_point(store, NULL));
    while (tags--)
        assert_non_null(sim_store_add_tag(store, &spec));
    return fake_gateway_new(store);
}

struct fake_gateway *test_store_of_one(uint64_t seed, struct sim_node_spec spec)
{
    struct fake_gateway *gateway = test_store_new(seed, !spec.wired, 1, spec);
    assert_in_range(fake_gateway_await_joins(gateway, SIM_MINUTE), 0, 10 * SIM_SECOND);
    fake_gateway_run(gateway, 20 * SIM_SECOND);
    return gateway;
}

void test_store_close(struct fake_gateway *gateway)
{
    for (size_t i = 0; i < gateway->store->tags.count; i++)
        assert_int_equal(gateway->store->tags.items[i]->device.violations.total, 0);
    fake_gateway_free(gateway);
}

/* The caller frees planes[0]. */
static struct bitmap draw_noise(const struct panel *panel, uint64_t seed)
{
    struct bitmap bitmap = {panel->width, panel->height, bitmap_stride(panel->width), {NULL}};
    bitmap.planes[0] = calloc(bitmap.height, bitmap.stride);
    for (size_t y = 0; y < NOISY_ROWS; y++)
        for (size_t x = 0; x < NOISY_BYTES; x++)
            bitmap.planes[0][y * bitmap.stride + x] = (uint8_t)test_random(&seed);
    return bitmap;
}

void test_store_send_picture(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                             uint32_t generation, uint8_t flags)
{
    struct bitmap noise = draw_noise(contact->tag->panel, generation);
    struct encoded encoded;
    assert_int_equal(
        encode_picture(&(struct encode_request){.panel = contact->tag->panel, .wanted = &noise}, &encoded),
        ENCODE_OK);
    uint32_t total = (uint32_t)encoded.diff_length;
    assert_true(total > AIR_PART_BYTES);
    for (uint32_t offset = 0; offset < total; offset += AIR_PART_BYTES) {
        const struct air_command part = {
            .kind = AIR_PICTURE,
            .flags = flags,
            .generation = generation,
            .total = total,
            .offset = offset,
            .part = encoded.diff + offset,
            .part_length = total - offset < AIR_PART_BYTES ? total - offset : AIR_PART_BYTES,
        };
        fake_gateway_send(gateway, contact, &part, 2);
    }
    encoded_free(&encoded);
    free(noise.planes[0]);
}

bool test_store_glass_shows(const struct fake_gateway_contact *contact, uint32_t generation)
{
    const struct sim_device *device = &contact->tag->device;
    const struct bitmap *glass = sim_panel_glass(device->panel, device->clock->now);
    struct bitmap noise = draw_noise(contact->tag->panel, generation);
    bool same = memcmp(glass->planes[0], noise.planes[0], (size_t)noise.height * noise.stride) == 0;
    free(noise.planes[0]);
    return same;
}

struct sim_panel_record test_store_panel(const struct fake_gateway_contact *contact)
{
    return sim_panel_record(contact->tag->device.panel, contact->tag->device.clock->now);
}

struct air_status test_store_poll_status(struct fake_gateway *gateway, struct fake_gateway_contact *contact)
{
    assert_true(fake_gateway_await_jobs(gateway, contact, 2 * SIM_MINUTE) != SIM_NEVER);
    for (uint32_t before = contact->statuses, tries = 0; contact->statuses == before; tries++) {
        assert_in_range(tries, 0, 20);
        fake_gateway_poll(gateway, contact);
        assert_true(fake_gateway_await_jobs(gateway, contact, 2 * SIM_MINUTE) != SIM_NEVER);
    }
    return contact->status;
}
