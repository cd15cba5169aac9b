/* Today's gateway with release 1's own firmware images, on emulated chips: the only access point in range,
 * and tag 0. Tag 4 shows the same product with today's firmware. */
#include "server/base/clock.h"
#include "tests/unit/chip/emulated_store.h"
#include "tests/unit/chip/images.h"
#include "tests/unit/walk/outage.h"
#include "tests/unit/walk/virtual_system.h"

static struct sim_node *add_access_point(struct sim_store *store, int index)
{
    if (index == 0)
        return emulated_store_add(store, RELEASE_1_IMAGES "ap-nrf52840dk.elf", NULL);
    struct sim_node *node = sim_store_add_access_point(store, NULL);
    node->device.radio.out_of_range = true;
    return node;
}

static struct sim_node *add_tag(struct sim_store *store, int tag)
{
    return tag == 0 ? emulated_store_add(store, RELEASE_1_IMAGES "tag-solum-m3.elf", "hink-e0154a139") : NULL;
}

static void its_tag_starts_an_offer_that_it_cannot_end_and_proves_the_time(void **state)
{
    (void)state;
    shop_open_with(1, false, (struct shop_hardware){add_access_point, add_tag});
    int64_t starts = virtual_system_time() / SECOND_MS * SECOND_MS + 10 * MINUTE_MS,
            ends = starts + 30 * DAY_MS;
    shop_set_price(0, "sale_price", "0.99", starts, ends);
    struct pixels offer = outage_label_at(0, starts);
    outage_await_switches(0, 1);
    outage_await_switches(4, 2);
    assert_int_equal(shop_view(0).cannot_end_time, ends);
    assert_int_equal(shop_view(4).cannot_end_time, 0);

    outage_begin();
    for (int tag = 1; tag < SHOP_RADIO_TAGS; tag++)
        sim_node_cut_power(shop_tag(tag)); /* So that only tag 0 has kept count. */
    outage_wait_until(starts - 5 * SECOND_MS);
    assert_false(outage_glass_shows(0, offer));
    outage_wait_until(starts + 10 * SECOND_MS);
    assert_true(outage_glass_shows(0, offer));
    uint32_t refreshes = outage_refreshes(0);

    outage_end(true);
    outage_await_switches(0, 1);
    assert_int_equal(delivery_clock_proof(shop.delivery).tag_id, shop_tag(0)->device.id);
    assert_in_range(clock_now(), starts, virtual_system_time());
    assert_int_equal(shop_view(0).switch_times[0], ends);
    assert_int_equal(shop_view(0).cannot_end_time, 0);
    assert_int_equal(outage_refreshes(0), refreshes);
    assert_int_equal(shop.cables[0].node->device.violations.total, 0);
    shop_close();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_tag_starts_an_offer_that_it_cannot_end_and_proves_the_time)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
