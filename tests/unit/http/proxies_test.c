/* The addresses are only parsed: nothing is sent. */
#include "server/http/proxies.h"
#include "tests/unit/support/test.h"

static void test_the_client_is_the_nearest_address_that_is_no_trusted_proxy(void **state)
{
    (void)state;
    static const char *const ranges[] = {"127.0.0.1", "10.0.0.0/9", "2001:db8::/33", "::ffff:172.16.0.0/108"};
    static const struct {
        const char *peer, *header, *client;
    } cases[] = {
        {"127.0.0.1", NULL, "127.0.0.1"},
        {"127.0.0.1", "", "127.0.0.1"},
        {"127.0.0.2", "192.0.2.1", "127.0.0.2"},
        {"127.0.0.1", "192.0.2.9, 192.0.2.1", "192.0.2.1"},
        {"127.0.0.1", "192.0.2.9,192.0.2.1 ,\t10.127.255.255", "192.0.2.1"},
        {"127.0.0.1", "192.0.2.1, 10.128.0.0", "10.128.0.0"},
        {"127.0.0.1", "10.0.0.2, 10.0.0.1", "10.0.0.2"},
        {"127.0.0.1", "192.0.2.1, unknown, 10.0.0.1", "10.0.0.1"},
        {"127.0.0.1", "192.0.2.1,", "127.0.0.1"},
        {"127.0.0.1", "192.0.2.1 x", "127.0.0.1"},
        {"127.0.0.1", "192.0.2.1:x", "127.0.0.1"},
        {"127.0.0.1", "192.0.2.1:4711", "192.0.2.1"},
        {"127.0.0.1", "[2001:DB8:8000:0::1]:4711", "2001:db8:8000::1"},
        {"127.0.0.1", "[::1]", "::1"},
        {"::ffff:127.0.0.1", "::ffff:192.0.2.1", "192.0.2.1"},
        {"172.31.0.1", "192.0.2.1", "192.0.2.1"},
        {"172.32.0.1", "192.0.2.1", "172.32.0.1"},
        {"2001:db8:7fff::1", "192.0.2.1", "192.0.2.1"},
        {"2001:db8:8000::1", "192.0.2.1", "2001:db8:8000::1"},
        {"::127.0.0.1", "192.0.2.1", "::127.0.0.1"}, /* Not the mapped form. */
    };
    struct trusted_proxies proxies = {0};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        assert_true(trusted_proxies_add(&proxies, ranges[i], NULL));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char client[ADDRESS_TEXT_SIZE];
        trusted_proxies_find_client(&proxies, cases[i].peer, cases[i].header, client);
        assert_string_equal(client, cases[i].client);
    }
    trusted_proxies_free(&proxies);
}

static void test_what_is_no_range_is_refused(void **state)
{
    (void)state;
    static const char *const texts[] = {"",       "localhost", "10.0.0",     "10.0.0.0/",    "10.0.0.0/33",
                                        "::/129", "::1/64",    "10.0.0.5/8", "10.0.0.0/8/8", "10.0.0.1:80",
                                        "::/-1"};
    struct trusted_proxies proxies = {0};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_false(trusted_proxies_add(&proxies, texts[i], NULL));
    assert_int_equal(proxies.count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_client_is_the_nearest_address_that_is_no_trusted_proxy),
        cmocka_unit_test(test_what_is_no_range_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
