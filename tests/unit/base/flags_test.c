#include "server/base/flags.h"
#include "tests/unit/support/test.h"

static const struct flag table[] = {
    {"some-file", "FILE", "", .fallback = "default"},
    {"serial", "DEVICE", "", .repeats = true},
    {"dry-run", NULL, .help = ""},
    {0},
};

static struct error error;

#define PARSE(...) flags_parse((const struct flag *[]){table, NULL}, (char *[]){__VA_ARGS__, NULL}, &error)

static void test_the_command_line_wins_over_the_environment_and_that_over_the_default(void **state)
{
    (void)state;
    struct flags *flags = PARSE("-");
    assert_string_equal(flags_text(flags, "some-file"), "default");
    assert_string_equal(flags_argument(flags, 0), "-");
    assert_false(flags_switch(flags, "dry-run"));
    flags_free(flags);

    setenv("INKRAIL_SOME_FILE", "a,b", true);
    setenv("INKRAIL_SERIAL", "x,y, z", true);
    setenv("INKRAIL_DRY_RUN", "true", true);
    flags = PARSE("--", "--serial");
    assert_string_equal(flags_text(flags, "some-file"), "a,b");
    assert_string_equal(flags_nth(flags, "serial", 1), "y");
    assert_string_equal(flags_nth(flags, "serial", 2), "z");
    assert_string_equal(flags_argument(flags, 0), "--serial");
    assert_true(flags_switch(flags, "dry-run"));
    flags_free(flags);

    flags = PARSE("--some-file=c=d", "--serial", "z", "--dry-run=0");
    assert_string_equal(flags_text(flags, "some-file"), "c=d");
    assert_string_equal(flags_nth(flags, "serial", 0), "z");
    assert_null(flags_nth(flags, "serial", 1));
    assert_false(flags_switch(flags, "dry-run"));
    flags_free(flags);
}

static void assert_usage_error(const struct flags *flags, const char *message)
{
    assert_null(flags);
    assert_int_equal(error.kind, ERROR_USAGE);
    assert_string_equal(error.message, message);
}

static void test_mistakes_are_named(void **state)
{
    (void)state;
    assert_usage_error(PARSE("--some"), "unknown flag --some");
    assert_usage_error(PARSE("--secret=hidden"), "unknown flag --secret");
    assert_usage_error(PARSE("-x"), "unknown flag -x");
    assert_usage_error(PARSE("--some-file"), "--some-file needs a value");
    assert_usage_error(PARSE("--some-file", "--dry-run"), "--some-file needs a value");
    assert_usage_error(PARSE("--some-file=a", "--some-file=b"), "--some-file is given twice");
    assert_usage_error(PARSE("--dry-run=yes"), "--dry-run: must be 1, true, 0 or false");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_mistakes_are_named),
        cmocka_unit_test(test_the_command_line_wins_over_the_environment_and_that_over_the_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
