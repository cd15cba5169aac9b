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

int main(void)
{
    const struct CMUnitTest tests[] = {
        fixture_test(test_a_row_that_the_catalog_refuses_names_its_column),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
