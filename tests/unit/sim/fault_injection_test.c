/* The tests of sealing rely on these faults, so each must really change what is heard. */
#include <string.h>

#include "proto/air/frame.h"
#include "sim/store/fault_injection.h"
#include "tests/unit/support/test.h"

#define BODY_BYTES 8
#define UNHEARD (-1)

static struct sim_frame data_frame(uint32_t address, uint8_t fill)
{
    struct sim_frame frame = {.length = AIR_HEADER_BYTES + BODY_BYTES};
    air_write_header(frame.bytes, AIR_DATA, address);
    memset(frame.bytes + AIR_HEADER_BYTES, fill, BODY_BYTES);
    return frame;
}

/* Sends a frame whose body is all `fill`. Returns the first byte of the body that is heard, or UNHEARD. */
static int pass(struct sim_fault_injection *fault_injection, uint32_t address, uint8_t fill)
{
    struct sim_frame frame = data_frame(address, fill);
    if (!sim_fault_injection_apply(fault_injection, NULL, &frame))
        return UNHEARD;
    assert_int_equal(air_frame_address(frame.bytes), address);
    return frame.bytes[AIR_HEADER_BYTES];
}

static int pass_with(struct sim_fault_injection *fault_injection, enum sim_air_fault fault, uint32_t address,
                     uint8_t fill)
{
    fault_injection->probabilities[fault] = 1;
    int heard = pass(fault_injection, address, fill);
    /* Never again in practice, but not 0: with every fault off, delayed frames would not be delivered. */
    fault_injection->probabilities[fault] = 1e-300;
    return heard;
}

static void frames_are_duplicated_reordered_and_replayed_for_their_own_address(void **state)
{
    struct sim_fault_injection fault_injection = {0};
    (void)state;
    assert_int_equal(pass_with(&fault_injection, SIM_DUPLICATE, 7, 1), 1);
    assert_int_equal(pass(&fault_injection, 8, 2), 2);
    assert_int_equal(pass(&fault_injection, 7, 3), 1);

    assert_int_equal(pass_with(&fault_injection, SIM_REORDER, 7, 4), UNHEARD);
    assert_int_equal(pass(&fault_injection, 7, 5), 5);
    assert_int_equal(pass(&fault_injection, 7, 6), 4);

    assert_int_equal(pass_with(&fault_injection, SIM_REPLAY, 8, 9), 2);
    assert_int_equal(pass(&fault_injection, 7, 10), 10);
    for (enum sim_air_fault fault = SIM_DUPLICATE; fault <= SIM_REPLAY; fault++)
        assert_int_equal(fault_injection.injected[fault], 1);
    sim_fault_injection_release(&fault_injection);
}

static void an_altered_frame_differs_in_one_bit(void **state)
{
    struct sim_fault_injection fault_injection = {.probabilities[SIM_ALTER] = 1};
    (void)state;
    for (int round = 0; round < 100; round++) {
        struct sim_frame sent = data_frame(7, 0x5A), heard = sent;
        int flipped = 0;
        assert_true(sim_fault_injection_apply(&fault_injection, NULL, &heard));
        for (size_t i = 0; i < sent.length; i++)
            flipped += __builtin_popcount(sent.bytes[i] ^ heard.bytes[i]);
        assert_int_equal(flipped, 1);
    }
    sim_fault_injection_release(&fault_injection);
}

static void a_forged_frame_is_noise_or_another_tags(void **state)
{
    struct sim_fault_injection fault_injection = {0};
    int others = 0, genuine = 0;
    (void)state;
    pass(&fault_injection, 8, 2);
    for (int round = 0; round < 100; round++) {
        int heard = pass_with(&fault_injection, SIM_FORGE, 7, 1);
        others += heard == 2;
        genuine += heard == 1;
    }
    assert_in_range(others, 35, 65);
    assert_in_range(genuine, 0, 2);
    sim_fault_injection_release(&fault_injection);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_are_duplicated_reordered_and_replayed_for_their_own_address),
        cmocka_unit_test(an_altered_frame_differs_in_one_bit),
        cmocka_unit_test(a_forged_frame_is_noise_or_another_tags),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
