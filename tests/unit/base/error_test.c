#include "server/base/fields.h"
#include "server/base/utf8.h"
#include "tests/unit/support/test.h"

#include <string.h>

static void test_a_field_is_named_in_the_error_and_its_message(void **state)
{
    (void)state;
    struct error error;
    assert_false(FAIL_FIELD(&error, ERROR_CONFLICT, "price", "is over %d", 9));
    assert_int_equal(error.kind, ERROR_CONFLICT);
    assert_string_equal(error.field, "price");
    assert_string_equal(error.message, "price: is over 9");

    json_t *object = json_pack("{ss}", "width", "wide");
    int64_t width;
    assert_false(field_int(object, "width", FIELD_REQUIRED, 1, 5, &width, &error));
    assert_string_equal(error.field, "width");
    assert_string_equal(error.message, "width: must be a whole number from 1 to 5");
    json_decref(object);
}

static void test_entries_are_recorded_from_the_inside_out(void **state)
{
    (void)state;
    struct error error;
    error_set_field(&error, ERROR_INVALID, "font", "is not installed");
    assert_false(FAIL_IN_ENTRY(&error, "elements", 0, " (%s): ", "name"));
    assert_false(FAIL_IN_ENTRY(&error, "layouts", 2, "."));
    assert_string_equal(error.message, "layouts[2].elements[0] (name): font: is not installed");
    assert_string_equal(error.field, "font");
    assert_int_equal(error_entry_of(&error, "layouts")->index, 2);
    assert_int_equal(error_entry_of(&error, "elements")->index, 0);
    assert_null(error_entry_of(&error, "gtins"));
}

static void test_text_that_looks_like_a_place_is_not_one(void **state)
{
    (void)state;
    struct error error;
    error_set(&error, ERROR_INVALID, "%s is not a SKU", "price: 3");
    assert_string_equal(error.field, "");

    json_t *object = json_pack("{si}", "layouts[1].elements[2]", 1);
    assert_false(fields_known(object, FIELD_NAMES("layouts"), &error));
    assert_string_equal(error.message, "layouts[1].elements[2]: unknown field; the fields are layouts");
    assert_null(error_entry_of(&error, "layouts"));
    assert_null(error_entry_of(&error, "elements"));
    json_decref(object);

    object = json_pack("{si}", "price: x", 1);
    assert_false(fields_known(object, FIELD_NAMES("price"), &error));
    assert_string_equal(error.field, "price: x");
    json_decref(object);
}

static void fail_in_a_layout(struct error *error)
{
    error_set_field(error, ERROR_INVALID, "width", "is required");
    error_prefix_entry(error, "layouts", 1, ".");
}

static void assert_no_place(const struct error *error)
{
    assert_string_equal(error->field, "");
    assert_null(error_entry_of(error, "layouts"));
}

static void test_a_new_error_or_outer_context_clears_the_place(void **state)
{
    (void)state;
    struct error error;
    fail_in_a_layout(&error);
    error_set(&error, ERROR_INTERNAL, "something else");
    assert_no_place(&error);

    fail_in_a_layout(&error);
    error_set_errno(&error, "cannot read");
    assert_no_place(&error);

    fail_in_a_layout(&error);
    error_prefix(&error, "template: ");
    assert_string_equal(error.message, "template: layouts[1].width: is required");
    assert_no_place(&error);

    fail_in_a_layout(&error);
    error_set_field(&error, ERROR_INVALID, "name", "is taken");
    assert_null(error_entry_of(&error, "layouts"));
}

static void test_a_long_name_is_cut_and_stays_utf8(void **state)
{
    (void)state;
    char name[2 * ERROR_FIELD_SIZE] = "x"; /* One byte first, so that the cut falls within a letter. */
    for (size_t i = 1; i + 2 < sizeof name; i += 2)
        memcpy(name + i, "\xC5\xBE", 3);
    struct error error;
    error_set_field(&error, ERROR_INVALID, name, "is unknown");
    assert_memory_equal(error.field, name, ERROR_FIELD_SIZE - 2);
    assert_true(utf8_is_valid(error.field, strlen(error.field)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_field_is_named_in_the_error_and_its_message),
        cmocka_unit_test(test_entries_are_recorded_from_the_inside_out),
        cmocka_unit_test(test_text_that_looks_like_a_place_is_not_one),
        cmocka_unit_test(test_a_new_error_or_outer_context_clears_the_place),
        cmocka_unit_test(test_a_long_name_is_cut_and_stays_utf8),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
