/* Amounts, pack sizes, local times and folded text. */
#include "server/catalog/fold.h"
#include "server/catalog/local_time.h"
#include "server/catalog/money.h"
#include "server/catalog/quantity.h"
#include "tests/unit/catalog/fixture.h"

static void amounts_are_exact_or_refused(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int decimals;
        enum money_result result;
        int64_t amount;
    } cases[] = {
        {"3.5", 2, MONEY_OK, 350},
        {".99", 2, MONEY_OK, 99},
        {"3.500", 2, MONEY_OK, 350},
        {"298.0", 0, MONEY_OK, 298},
        {"1.25", 3, MONEY_OK, 1250},
        {"3.501", 2, MONEY_TOO_PRECISE, 0},
        {"298.5", 0, MONEY_TOO_PRECISE, 0},
        {"-1", 2, MONEY_NEGATIVE, 0},
        {"", 2, MONEY_MALFORMED, 0},
        {".", 2, MONEY_MALFORMED, 0},
        {"3,50", 2, MONEY_MALFORMED, 0},
        {"1e3", 2, MONEY_MALFORMED, 0},
        {"99999999999999999999999", 3, MONEY_TOO_LARGE, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t amount = 0;
        assert_int_equal(money_parse(cases[i].text, cases[i].decimals, &amount), cases[i].result);
        assert_int_equal(amount, cases[i].amount);
    }
    assert_int_equal(money_currency_decimals("RSD"), 2);
    assert_int_equal(money_currency_decimals("IQD"), 3);
    assert_int_equal(money_currency_decimals("ISK"), 0);
}

static void scaling_matches_wide_arithmetic(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        int64_t amount = (int64_t)(test_random(&seed) >> (25 + test_random_below(&seed, 39)));
        int64_t numerator = (int64_t)(test_random(&seed) >> (1 + test_random_below(&seed, 63)));
        int64_t denominator =
            (int64_t)(test_random(&seed) >> (1 + test_random_below(&seed, 63))) | 1 << (i % 2);
        __uint128_t exact =
            ((__uint128_t)amount * numerator * 2 + denominator) / ((__uint128_t)denominator * 2);
        assert_int_equal(money_scale(amount, numerator, denominator),
                         exact > MONEY_MAX ? NO_AMOUNT : (int64_t)exact);
    }
}

static void pack_sizes_are_read(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        enum dimension dimension;
        int64_t size;
    } cases[] = {
        {"500g", DIMENSION_MASS, 500 * SIZE_GRAM},
        {"0,75 L", DIMENSION_VOLUME, 750 * SIZE_MILLILITRE},
        {"75cl", DIMENSION_VOLUME, 750 * SIZE_MILLILITRE},
        {".5 kg", DIMENSION_MASS, 500 * SIZE_GRAM},
        {"1,000 g", DIMENSION_MASS, 1000 * SIZE_GRAM},
        {"1.500 kg", DIMENSION_MASS, 1500 * SIZE_GRAM},
        {"8x0,5l", DIMENSION_VOLUME, 4000 * SIZE_MILLILITRE},
        {"330mlx6", DIMENSION_VOLUME, 1980 * SIZE_MILLILITRE},
        {"2 × 6 cans × 330 ml", DIMENSION_VOLUME, 3960 * SIZE_MILLILITRE},
        {"1 lb 4 oz", DIMENSION_MASS, 20 * SIZE_OUNCE},
        {"16 oz (454 g)", DIMENSION_MASS, 16 * SIZE_OUNCE},
        {"12 fl. oz.", DIMENSION_VOLUME, 12 * SIZE_US_FLUID_OUNCE},
        {"720 ml (Abtropfgewicht 360 g)", DIMENSION_MASS, 360 * SIZE_GRAM},
        {"500 g jar", DIMENSION_MASS, 500 * SIZE_GRAM},
        {"30 m", DIMENSION_LENGTH, 30 * SIZE_METRE},
        {"2,5 m²", DIMENSION_AREA, 5 * SIZE_SQUARE_METRE / 2},
        {"10 Stück", DIMENSION_COUNT, 10 * SIZE_ITEM},
        {"12-pack", DIMENSION_COUNT, 12 * SIZE_ITEM},
        {"700 מ\"ל", DIMENSION_VOLUME, 700 * SIZE_MILLILITRE},
        {"２４０克", DIMENSION_MASS, 240 * SIZE_GRAM},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct quantity quantity;
        if (!quantity_parse(cases[i].text, false, &quantity) || quantity.dimension != cases[i].dimension ||
            quantity.size != cases[i].size || quantity.loose)
            fail_msg("misread: %s", cases[i].text);
    }
}

static void doubtful_pack_sizes_give_no_unit_price(void **state)
{
    (void)state;
    static const char *const texts[] = {"",
                                        "large",
                                        "500",
                                        "0 g",
                                        "200g,250g",
                                        "1/2 kg",
                                        "1-2 kg",
                                        "500 g + 20% free",
                                        "6 pack 330 ml",
                                        "500.000 g",
                                        "1.000 pcs",
                                        "40 x 60 cm",
                                        "twin 500 ml",
                                        "999999999 kg",
                                        "x 330 ml",
                                        "1.5 x 2 m",
                                        "3kom.+50ml",
                                        "100 g + 100 g",
                                        "2 g/l"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct quantity quantity;
        if (quantity_parse(texts[i], false, &quantity))
            fail_msg("read although in doubt: %s", texts[i]);
    }
}

static void assert_local(const char *text, enum period_edge edge, const char *expected)
{
    int64_t instant;
    assert_true(local_time_parse(text, edge, "Europe/Berlin", &instant));
    assert_int_equal(instant, instant_of(expected));
}

static void local_times_follow_daylight_saving(void **state)
{
    (void)state;
    int64_t instant;
    assert_local("2026-03-29", PERIOD_START, "2026-03-28T23:00:00Z");
    assert_local("2026-03-29", PERIOD_END, "2026-03-29T22:00:00Z");
    assert_local("2026-03-29T02:30", PERIOD_START, "2026-03-29T01:00:00Z");
    assert_local("2026-10-25 02:30:00", PERIOD_START, "2026-10-25T00:30:00Z");
    assert_local("2026-12-31T23:59:59", PERIOD_END, "2026-12-31T23:00:00Z");
    assert_local("2026-07-01T08:00:00-04:00", PERIOD_END, "2026-07-01T12:00:00Z");
    assert_false(local_time_parse("2026-02-29", PERIOD_START, "UTC", &instant));
    assert_false(local_time_parse("tomorrow", PERIOD_START, "UTC", &instant));
    char text[LOCAL_TIME_TEXT_SIZE];
    assert_string_equal(local_time_format(text, instant_of("2026-06-30T22:05:59Z"), "Europe/Berlin"),
                        "2026-07-01 00:05");
}

static void folding_ignores_case_accents_and_width(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {{"KEČAP Đumbir", "kecap dumbir"},
                                           {"Straße", "strasse"},
                                           {"ΓΆΛΑΣ", "γαλασ"},
                                           {"ЧЁРНЫЙ", "черныи"},
                                           {"ＡＢ１", "ab1"},
                                           {"İNCİR fındık", "incir findik"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        char folded[64];
        fold_text(pairs[i][0], folded, sizeof folded);
        assert_string_equal(folded, pairs[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(amounts_are_exact_or_refused),
        cmocka_unit_test(scaling_matches_wide_arithmetic),
        cmocka_unit_test(pack_sizes_are_read),
        cmocka_unit_test(doubtful_pack_sizes_give_no_unit_price),
        cmocka_unit_test(local_times_follow_daylight_saving),
        cmocka_unit_test(folding_ignores_case_accents_and_width),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
