/* Joins, welcomes and sealed messages: each opens once, unaltered, and only with the right key. */
#include "proto/air/session.h"
#include "tests/unit/air/aes.h"
#include "tests/unit/support/test.h"

#include <mbedtls/ccm.h>
#include <string.h>

static const uint8_t tag_key[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
static const uint8_t other_key[16] = {1};
static const struct air_join join = {0x0123456789ABCDEF, {1, 2, 3, 4, 5, 6, 7, 8}};
static const struct air_moment moment = {0x1111, 0x2222, 0x3333};

struct ends {
    struct air_session tag;
    struct air_session gateway;
};

static struct ends start_session(uint8_t gateway_nonce)
{
    struct ends ends;
    uint8_t welcome[AIR_WELCOME_BYTES];
    uint16_t period = 0;
    air_seal_welcome(welcome, &ends.gateway, &join, &test_aes, tag_key, (uint8_t[8]){gateway_nonce}, 240);
    assert_true(air_open_welcome(&ends.tag, &period, &join, &test_aes, tag_key, welcome, sizeof welcome));
    assert_int_equal(period, 240);
    return ends;
}

static bool opens(struct air_session *tag, const uint8_t *sealed, size_t length)
{
    uint8_t copy[AIR_MAX_MESSAGE_BYTES];
    const uint8_t *plain;
    size_t plain_length;
    memcpy(copy, sealed, length);
    return air_open_command(tag, &test_aes, copy, length, &plain, &plain_length);
}

static void ccm_agrees_with_mbedtls(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t length = 0; length <= AIR_MAX_MESSAGE_BYTES; length += length < 70 ? 1 : 37) {
        uint8_t key[16], nonce[CCM_NONCE_BYTES], plain[1024], ours[1032], theirs[1032];
        fill_randomly(&seed, key, sizeof key);
        fill_randomly(&seed, nonce, sizeof nonce);
        fill_randomly(&seed, plain, sizeof plain);
        mbedtls_ccm_context ccm;
        mbedtls_ccm_init(&ccm);
        assert_int_equal(mbedtls_ccm_setkey(&ccm, MBEDTLS_CIPHER_ID_AES, key, 128), 0);
        assert_int_equal(mbedtls_ccm_encrypt_and_tag(&ccm, length, nonce, sizeof nonce, NULL, 0, plain,
                                                     theirs, theirs + length, CCM_MAC_BYTES),
                         0);
        mbedtls_ccm_free(&ccm);

        memcpy(ours, plain, length);
        ccm_seal(&test_aes, key, nonce, ours, length);
        assert_memory_equal(ours, theirs, length + CCM_MAC_BYTES);
        assert_true(ccm_open(&test_aes, key, nonce, theirs, length));
        assert_memory_equal(theirs, plain, length);
    }
}

static void a_join_holds_for_one_key_and_one_moment(void **state)
{
    (void)state;
    uint8_t frame[AIR_JOIN_BYTES];
    struct air_join read;
    air_write_join(frame, &join, &test_aes, tag_key, &moment);
    assert_true(air_read_join(&read, frame, sizeof frame));
    assert_memory_equal(&read, &join, sizeof join);
    assert_int_equal(air_frame_address(frame), air_join_address(&join));
    assert_true(air_join_is_genuine(frame, &test_aes, tag_key, &moment));

    assert_false(air_join_is_genuine(frame, &test_aes, other_key, &moment));
    const struct air_moment others[] = {
        {0x1110, 0x2222, 0x3333}, {0x1111, 0x2223, 0x3333}, {0x1111, 0x2222, 0x3334}};
    for (size_t i = 0; i < 3; i++)
        assert_false(air_join_is_genuine(frame, &test_aes, tag_key, &others[i]));
    for (size_t bit = 8; bit < 8 * sizeof frame; bit++) {
        frame[bit / 8] ^= 1 << bit % 8;
        assert_false(air_join_is_genuine(frame, &test_aes, tag_key, &moment));
        frame[bit / 8] ^= 1 << bit % 8;
    }
}

static void a_welcome_answers_one_join(void **state)
{
    (void)state;
    struct air_session gateway, tag;
    uint8_t welcome[AIR_WELCOME_BYTES];
    uint16_t period;
    air_seal_welcome(welcome, &gateway, &join, &test_aes, tag_key, (uint8_t[8]){9}, 240);
    struct air_join later = join;
    later.nonce[7]++;
    assert_false(air_open_welcome(&tag, &period, &later, &test_aes, tag_key, welcome, sizeof welcome));
    assert_false(air_open_welcome(&tag, &period, &join, &test_aes, other_key, welcome, sizeof welcome));
    for (size_t bit = 0; bit < 8 * sizeof welcome; bit++) {
        welcome[bit / 8] ^= 1 << bit % 8;
        assert_false(air_open_welcome(&tag, &period, &join, &test_aes, tag_key, welcome, sizeof welcome));
        welcome[bit / 8] ^= 1 << bit % 8;
    }
}

static void a_command_opens_once_in_order_and_unaltered(void **state)
{
    (void)state;
    struct ends ends = start_session(1);
    const struct air_command locate = {.kind = AIR_LOCATE, .seconds = 5};
    uint8_t first[AIR_MAX_MESSAGE_BYTES], second[AIR_MAX_MESSAGE_BYTES];
    size_t length = air_seal_command(first, &ends.gateway, &test_aes, &locate);
    air_seal_command(second, &ends.gateway, &test_aes, &locate);

    for (size_t bit = 0; bit < 8 * length; bit++) {
        second[bit / 8] ^= 1 << bit % 8;
        assert_false(opens(&ends.tag, second, length));
        second[bit / 8] ^= 1 << bit % 8;
    }
    for (size_t shorter = 0; shorter < length; shorter++)
        assert_false(opens(&ends.tag, second, shorter));
    struct ends restarted = start_session(2);
    assert_false(opens(&restarted.tag, second, length));

    assert_true(opens(&ends.tag, second, length));
    assert_false(opens(&ends.tag, second, length));
    assert_false(opens(&ends.tag, first, length));
}

static void a_status_opens_once_and_is_no_command(void **state)
{
    (void)state;
    struct ends ends = start_session(1);
    struct air_status sent = {0}, read;
    sent.generation = 0xA1A2A3A4;
    sent.celsius = -25;
    sent.rssi = -90;
    sent.image_received = 48000;
    uint8_t frame[AIR_MAX_UPLINK_BYTES];
    size_t length = air_seal_status(frame, &ends.tag, &test_aes, &sent);
    assert_false(opens(&ends.tag, frame + AIR_HEADER_BYTES, length - AIR_HEADER_BYTES));
    for (size_t bit = 0; bit < 8 * length; bit++) {
        frame[bit / 8] ^= 1 << bit % 8;
        assert_false(air_open_status(&read, &ends.gateway, &test_aes, frame, length));
        frame[bit / 8] ^= 1 << bit % 8;
    }
    assert_true(air_open_status(&read, &ends.gateway, &test_aes, frame, length));
    assert_int_equal(read.generation, sent.generation);
    assert_int_equal(read.celsius, -25);
    assert_int_equal(read.rssi, -90);
    assert_int_equal(read.image_received, 48000);
    assert_false(air_open_status(&read, &ends.gateway, &test_aes, frame, length));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ccm_agrees_with_mbedtls),
        cmocka_unit_test(a_join_holds_for_one_key_and_one_moment),
        cmocka_unit_test(a_welcome_answers_one_join),
        cmocka_unit_test(a_command_opens_once_in_order_and_unaltered),
        cmocka_unit_test(a_status_opens_once_and_is_no_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
