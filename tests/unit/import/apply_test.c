#include "server/import/apply/apply.h"
#include "tests/unit/catalog/fixture.h"

struct upload {
    const char *text;
    json_t *answer;
};

static bool import_job(struct catalog_write *write, void *context, struct error *error)
{
    struct upload *upload = context;
    struct import import = {0};
    struct buffer file = {0};
    buffer_add_text(&file, upload->text);
    if (import_prepare(&import, write->db, error) &&
        price_list_read(&file, &import.options, &import.list, error))
        upload->answer = import_apply(&import, write, error);
    buffer_free(&file);
    import_free(&import);
    return upload->answer;
}

static void test_a_row_that_the_catalog_refuses_names_its_column(void **state)
{
    struct upload upload = {
        .text = "Artikelnummer;Name;Preis;Aktionspreis;Aktion bis\n1;Tee;;1,99;2020-01-31\n2;Reis;2,49;;\n"};
    assert_true(fixture_write(*state, import_job, &upload));
    assert_members(upload.answer, "{'created': 1, 'problems': [{'row': 2, 'column': 'Preis', 'severity': "
                                  "'error', 'message': 'price: is needed, since the offer is over'}]}");
}

static void test_a_list_that_arrives_late_keeps_the_end_of_its_card_price(void **state)
{
    struct fixture *fixture = *state;
    fixture->now = instant_of("2027-03-05T00:00:00Z");
    fixture->stated_at = instant_of("2027-03-01T00:00:00Z");
    struct upload upload = {.text = "[{\"sku\": \"1\", \"name\": \"Tea\", \"price\": 2, \"card_price\": 1, "
                                    "\"card_price_ends\": \"2027-03-02\"},"
                                    " {\"sku\": \"2\", \"name\": \"Jam\", \"price\": 2, \"card_price\": 1, "
                                    "\"card_price_ends\": \"2027-03-09\"}]"};
    assert_true(fixture_write(fixture, import_job, &upload));
    assert_members(upload.answer, "{'created': 2, 'problems': []}");
    assert_product(fixture, "1", "{'card_price': null}");
    assert_product(fixture, "2", "{'card_price': '1.00', 'card_price_ends': '2027-03-10T00:00:00Z'}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(test_a_row_that_the_catalog_refuses_names_its_column),
        fixture_test(test_a_list_that_arrives_late_keeps_the_end_of_its_card_price),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
