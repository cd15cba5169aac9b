/* The addresses on inkrail-sim's command line. tests/e2e/simulator.test.ts covers the other flags. */
#include <string.h>

#include "sim/app/options.h"
#include "tests/unit/support/test.h"

static bool parse_listen(const char *address, struct error *error)
{
    char *words[] = {
        "inkrail-sim", "--gateway=http://127.0.0.1", "--token-file=token", "--listen", (char *)address, NULL};
    struct options options;
    return options_parse(&options, COUNT_OF(words) - 1, words, error);
}

static void a_name_or_either_kind_of_address_is_accepted(void **state)
{
    static const char *const addresses[] = {"127.0.0.1:0", "localhost:65535", "[::1]:8081"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(addresses); i++)
        assert_true(parse_listen(addresses[i], NULL));
}

/* An empty host would open an API that has no token on every interface. */
static void a_missing_host_or_a_bad_port_is_refused(void **state)
{
    static const char *const addresses[] = {":8081", "[]:8081", "8081", "localhost:", "localhost:65536"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        struct error error;
        assert_false(parse_listen(addresses[i], &error));
        assert_int_equal(error.kind, ERROR_USAGE);
        assert_non_null(strstr(error.message, "--listen must be HOST:PORT"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_or_either_kind_of_address_is_accepted),
        cmocka_unit_test(a_missing_host_or_a_bad_port_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
