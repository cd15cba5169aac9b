/* The bytes of docs/air-protocol.md, which tags in shops rely on. */
#include "proto/air/session.h"
#include "proto/identity.h"
#include "tests/unit/air/aes.h"
#include "tests/unit/support/test.h"

#include <stdio.h>
#include <string.h>

static void assert_bytes(const uint8_t *bytes, size_t length, const char *spaced_hex)
{
    char actual[256] = "", expected[256] = "";
    for (size_t i = 0; i < length; i++)
        snprintf(actual + 2 * i, 3, "%02x", bytes[i]);
    for (size_t at = 0; *spaced_hex; spaced_hex++)
        if (*spaced_hex != ' ')
            expected[at++] = *spaced_hex;
    assert_string_equal(actual, expected);
}

/* These three were worked out from the document with OpenSSL's AES and CCM. */
static void the_worked_session(void **state)
{
    (void)state;
    const uint8_t key[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const uint8_t gateway_nonce[8] = {0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18};
    const struct air_join join = {0x0123456789ABCDEF, {1, 2, 3, 4, 5, 6, 7, 8}};
    uint8_t out[AIR_MAX_MESSAGE_BYTES];
    struct air_session session;
    air_write_join(out, &join, &test_aes, key, &(struct air_moment){0x1111, 0x2222, 0x3333});
    assert_bytes(out, AIR_JOIN_BYTES, "120102030405060708efcdab89674523014ac35168e8e63252");
    air_seal_welcome(out, &session, &join, &test_aes, key, gateway_nonce, 240);
    assert_bytes(out, AIR_WELCOME_BYTES, "0000000011121314151617183646cf1e1584bc470240");
    const struct air_command locate = {.kind = AIR_LOCATE, .seconds = 5};
    assert_bytes(out, air_seal_command(out, &session, &test_aes, &locate), "010000001f9bbd8fcb85c7d84becf5");
}

static void frames(void **state)
{
    (void)state;
    uint8_t out[AIR_MAX_FRAME_BYTES];
    const struct air_grant grants[] = {{0xA3A2A1, 20}, {0xB3B2B1, 30}};
    const struct air_beacon beacon = {{0x0201, 0x0403, 0x0605}, 6, true, 3, 36, 1, 2, NULL};
    assert_bytes(out, air_write_beacon(out, &beacon, grants), "11 0102 0304 0506 b6 24 01 a1a2a314 b1b2b31e");
    const struct air_fragment fragment = {0xA3A2A1, 7, 2, 3, (const uint8_t *)"ab", 2};
    assert_bytes(out, air_write_data(out, &fragment), "13 a1a2a3 07 32 6162");
    assert_bytes(out, air_write_ack(out, &(struct air_ack){0xA3A2A1, 7, 5}), "14 a1a2a3 07 05");
}

static void commands(void **state)
{
    (void)state;
    static const char *const expected[] = {
        [AIR_PING] = "01",
        [AIR_PICTURE] = "02 04030201 02 c20300 c00300 6162",
        [AIR_REFRESH] = "03 02",
        [AIR_LOCATE] = "04 0a00",
        [AIR_ARM] = "05 04030201 3412 e8030000",
        [AIR_WITHDRAW] = "06",
        [AIR_FIRMWARE] = "07 ddccbbaa c20300 c00300 6162",
        [AIR_ARM_SEVERAL] = "08 04030201 3412 03 05 e8030000 02000000 01000000",
    };
    struct air_command command = {0,          AIR_FORCE,  10,  0x1234, {1000, 2, 1},          3, 5,
                                  0x01020304, 0xAABBCCDD, 962, 960,    (const uint8_t *)"ab", 2};
    for (command.kind = AIR_PING; command.kind <= AIR_ARM_SEVERAL; command.kind++) {
        uint8_t out[64], again[64];
        struct air_command read;
        size_t length = air_write_command(out, &command);
        assert_bytes(out, length, expected[command.kind]);
        assert_true(air_read_command(&read, out, length));
        assert_bytes(again, air_write_command(again, &read), expected[command.kind]);
        for (size_t shorter = 0; shorter < length; shorter++)
            assert_false(air_read_command(&read, out, shorter));
    }
}

static void status(void **state)
{
    (void)state;
    const struct air_status sent = {
        .handled = 1,
        .result = 2,
        .flags = 3,
        .refresh_error = 4,
        .generation = 5,
        .check = 6,
        .staged_generation = 7,
        .battery_mv = 3000,
        .celsius = -1,
        .rssi = -2,
        .panel = 8,
        .capacity_pages = 9,
        .board = 10,
        .firmware_version = 11,
        .firmware_state = 12,
        .image = 13,
        .image_received = 960,
        .boot_id = 14,
        .uptime_s = 15,
        .later_staged = {16, 17},
    };
    uint8_t out[AIR_STATUS_BYTES + 3] = {0};
    air_write_status(out, &sent);
    assert_bytes(
        out, AIR_STATUS_BYTES,
        "01000000 02 03 04 05000000 06000000 07000000 b80b ff fe 08 09 0a 0b000000 0c 0d000000 c00300"
        " 0e 0f0000 1000 1100");
    struct air_status read;
    assert_true(air_read_status(&read, out, sizeof out));
    assert_int_equal(air_staging_places(&read), 3);
    assert_int_equal(air_staged_generation(&read, 2), 7 + 17);

    assert_true(air_read_status(&read, out, 38)); /* As release 1's firmware sends it. */
    assert_int_equal(air_staging_places(&read), 1);
    assert_int_equal(air_staged_generation(&read, 0), 7);
    assert_int_equal(air_staged_generation(&read, 1), 0);
    assert_false(air_read_status(&read, out, 37));
}

static void identity_record(void **state)
{
    (void)state;
    const struct identity identity = {0x0123456789ABCDEF, {0xAA, [15] = 0xBB}, 3, 1, AIR_DEFAULT_CHANNELS};
    uint8_t record[IDENTITY_BYTES];
    struct identity read;
    identity_write(record, &identity);
    assert_bytes(record, IDENTITY_BYTES - 4,
                 "494b5431 efcdab8967452301 aa0000000000000000000000000000bb 18314b4e 03 01 0000");
    assert_true(identity_read(&read, record));
    assert_int_equal(read.tag_id, identity.tag_id);
    record[20] ^= 1;
    assert_false(identity_read(&read, record));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_worked_session), cmocka_unit_test(frames),
        cmocka_unit_test(commands),           cmocka_unit_test(status),
        cmocka_unit_test(identity_record),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
