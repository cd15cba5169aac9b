/* The simulated store's own accounting, on which the benchmarks' figures depend. */
#include <string.h>

#include "sim/app/link.h"
#include "tests/unit/radio/test_store.h"

static struct fake_gateway *joined_store(uint64_t seed, size_t tags)
{
    struct fake_gateway *gateway = test_store_new(seed, 1, tags, (struct sim_node_spec){0});
    assert_true(fake_gateway_await_joins(gateway, SIM_MINUTE) != SIM_NEVER);
    fake_gateway_run(gateway, 10 * SIM_SECOND);
    return gateway;
}

static void air_bytes_are_whole_frames_counted_for_their_own_tag(void **state)
{
    enum {
        SEALED_PING_BYTES = 4 + 1 + 8 /* A counter, the command's kind and the CCM tag. */
    };
    struct fake_gateway *gateway = joined_store(1, 2);
    struct sim_node *pinged = gateway->contacts[0].tag, *other = gateway->contacts[1].tag;
    (void)state;
    pinged->air_bytes_down = pinged->air_bytes_up = other->air_bytes_down = other->air_bytes_up = 0;
    fake_gateway_send(gateway, &gateway->contacts[0], &(struct air_command){.kind = AIR_PING}, 1);
    fake_gateway_run(gateway, 10 * SIM_SECOND);
    assert_int_equal(pinged->air_bytes_down, AIR_OVERHEAD_BYTES + AIR_DATA_HEADER_BYTES + SEALED_PING_BYTES);
    assert_int_equal(pinged->air_bytes_up, AIR_OVERHEAD_BYTES + AIR_ACK_BYTES);
    assert_int_equal(other->air_bytes_down + other->air_bytes_up, 0);
    test_store_close(gateway);
}

static void the_same_seed_gives_the_same_run(void **state)
{
    struct fake_gateway *gateways[] = {joined_store(2, 20), joined_store(2, 20), joined_store(3, 20)};
    uint64_t received[3] = {0};
    (void)state;
    for (size_t i = 0; i < 3; i++) {
        for (size_t k = 0; k < 20; k++)
            received[i] += gateways[i]->contacts[k].tag->device.energy.microseconds[SIM_LOAD_RECEIVE];
        test_store_close(gateways[i]);
    }
    assert_int_equal(received[0], received[1]);
    assert_int_not_equal(received[0], received[2]);
}

static void a_dead_tag_draws_nothing_and_starts_with_a_new_battery(void **state)
{
    struct fake_gateway *gateway = joined_store(4, 1);
    struct fake_gateway_contact *contact = &gateway->contacts[0];
    uint32_t joins = contact->joins_heard;
    (void)state;
    sim_node_set_battery(contact->tag, SIM_DEAD_BATTERY_MV - 1);
    double charge = sim_node_charge(contact->tag);
    fake_gateway_run(gateway, SIM_MINUTE);
    assert_true(sim_node_charge(contact->tag) == charge);
    sim_node_set_battery(contact->tag, 3000);
    fake_gateway_run(gateway, 10 * SIM_SECOND);
    assert_true(contact->joins_heard > joins);
    test_store_close(gateway);
}

static ssize_t flood(void *context, uint8_t *bytes, size_t capacity)
{
    (void)context;
    memset(bytes, 0, capacity);
    return (ssize_t)capacity;
}

static void a_link_that_is_not_read_in_time_is_a_violation(void **state)
{
    struct sim_store *store = sim_store_new((struct sim_store_options){0});
    struct sim_node *node = sim_store_add_access_point(store, NULL);
    struct link link = {.node = node, .stream.read = flood, .connected = true};
    (void)state;
    node->running = true; /* Without starting its processor, so that nothing reads the line. */
    link_pump(&link);
    sim_store_run(store, SIM_LINE_CAPACITY * SIM_LINE_BYTE_US);
    link_pump(&link);
    assert_int_equal(node->device.violations.total, 0);
    sim_store_run(store, SIM_LINE_BYTE_US);
    link_pump(&link);
    assert_int_equal(node->device.violations.total, 1);
    sim_store_free(store);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(air_bytes_are_whole_frames_counted_for_their_own_tag),
        cmocka_unit_test(the_same_seed_gives_the_same_run),
        cmocka_unit_test(a_dead_tag_draws_nothing_and_starts_with_a_new_battery),
        cmocka_unit_test(a_link_that_is_not_read_in_time_is_a_violation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
