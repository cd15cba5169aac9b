#include "server/import/past/list_key.h"
#include "tests/unit/support/test.h"

static void test_a_key_is_the_name_without_what_varies(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"prices.csv", "prices"},
        {"PRICES.xlsx", "prices"},
        {"prices (2).csv", "prices"},
        {"prices_20260301.csv", "prices"},
        {"prices20260301_0600.csv", "prices"},
        {"prices-2026-03-01T06-00-00Z.csv", "prices"},
        {"prices 1.3.26.csv", "prices"},
        {"prices_01-03-2026_06h00.csv", "prices"},
        {"prices 1 March 2026.csv", "prices"},
        {"prices-Mar-01.csv", "prices"},
        {"prices_Monday.csv", "prices"},
        {"prices.20260301", "prices"},
        {"prices-000123.csv", "prices"},
        {"prices-3f2a9c1e-77ab-4c1d-9e0f-a1b2c3d4e5f6.json", "prices"},
        {"prices_9f86d081884c.csv", "prices"},
        {"2026-03-01_prices.csv", "prices"},
        {"20260301T060000Z-prices_20260301.csv", "prices"}, /* As in failed/. */
        {"20260301T060000Z-07-dairy.csv", "7 dairy"},
        {"20260301.csv", ""},
        {"dept-07.csv", "dept 7"},
        {"dept-07-2026-03-01.csv", "dept 7"},
        {"dept-07-01-03-2026.csv", "dept 7"},
        {"dept07_01.03.26.csv", "dept 7"},
        {"2026-03-01-dept-7.csv", "dept 7"},
        {"Käse 2026.csv", "kase"},
        {"цены_20260301.csv", "цены"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *key = list_key(cases[i][0]);
        assert_string_equal(key, cases[i][1]);
        free(key);
    }
}

static void test_the_key_before_has_its_last_number_lowered(void **state)
{
    (void)state;
    char *before = list_key_before("till 2 export 10 full");
    assert_string_equal(before, "till 2 export 9 full");
    free(before);
    assert_null(list_key_before("export 0"));
    assert_null(list_key_before("prices"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_key_is_the_name_without_what_varies),
        cmocka_unit_test(test_the_key_before_has_its_last_number_lowered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
