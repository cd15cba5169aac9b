/* Files as people save them: encodings, separators, quotes, titles, JSON, and the limits. */
#include <string.h>

#include <unicode/ucnv.h>

#include "tests/unit/import/reading.h"

static void read_encoded(struct reading *reading, const char *encoding, const char *text, const char *query)
{
    char bytes[2048];
    UErrorCode status = U_ZERO_ERROR;
    int32_t size = ucnv_convert(encoding, "UTF-8", bytes, sizeof bytes, text, -1, &status);
    assert_true(U_SUCCESS(status));
    read_bytes(reading, bytes, (size_t)size, query);
}

static void encodings_are_found(void **state)
{
    static const char *const cases[][2] = {
        {"UTF-16", "Crème brûlée"},
        {"UTF-16BE", "Čokolada mliječna"},
        {"UTF-16LE", "原味酸奶"},
        {"UTF-32", "Crème brûlée"},
        {"windows-1252", "Crème brûlée, pâté à l’ancienne"},
        {"windows-1250", "ČOKOLADA, ŠEĆER I ĐUMBIR SVJEŽI"},
        {"windows-1250", "Żółty ser, mąka i śledź"},
        {"ISO-8859-2", "Šunka, kuřecí prsa a rýže"},
        {"IBM850", "Müsli, Käse, Weißbrot und Öl"},
        {"windows-1251", "Молоко и Хлеб ржаной"},
        {"windows-1253", "Γάλα φρέσκο και Φέτα"},
        {"windows-1255", "לחם אחיד פרוס עם שומשום"},
        {"GB18030", "原味酸奶和五香瓜子，红烧牛肉面"},
        {"Shift_JIS", "緑茶とチョコレート、おにぎり"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *text = xasprintf("sku;name;price\r\n1;%s;1.50\r\n", cases[i][1]);
        char *expected = xasprintf("{'name': '%s'}", cases[i][1]);
        read_encoded(*state, cases[i][0], text, NULL);
        assert_record(*state, "1", expected);
        free(expected);
        free(text);
    }
}

static void an_ambiguous_code_page_is_reported_and_can_be_given(void **state)
{
    static const char text[] = "sku;name;price\n1;ČAJ;1.50\n";
    read_encoded(*state, "windows-1250", text, NULL);
    assert_problem(*state, 0, "", "could be windows-1250");
    read_encoded(*state, "windows-1250", text, "{'encoding': 'cp1250'}");
    assert_record(*state, "1", "{'name': 'ČAJ'}");
    use_settings(*state, "{'locale': 'hr-HR'}");
    read_encoded(*state, "windows-1250", text, NULL);
    assert_record(*state, "1", "{'name': 'ČAJ'}");
    read_text(*state, text, "{'encoding': 'klingon'}");
    assert_refusal(*state, "encoding: \"klingon\"");
}

static void layouts_give_the_same_products(void **state)
{
    static const char *const files[] = {
        "sku,name,price\n1,Tea bags,1.50\n2,Jam,2.00",
        "\uFEFFSKU;NAME;PRICE\r\n1;Tea bags;1,50\r\n2;Jam;2,00\r\n\x1A",
        "sku\tname\tprice\r1\tTea bags\t1.50\r2\tJam\t2\r",
        "price|name|sku\n1.5|Tea bags|1\n2|Jam|2\n",
        "sep=;\nsku;name;price\n1;Tea bags;1.50\n2;Jam;2\n",
        "Price list, spring\nBranch 12;;\n\nsku;name;price\n;;\n1;Tea bags;1,50\n\n2;Jam;2\n",
        " sku , name , price \n 1 , \"Tea  bags\" ,\u00A01.50\n2,Jam   ,  2.00  \n",
        "sku,name,price,\n1,Tea bags,1.50,\n2,Jam,2.00,\n",
        "sku,name,price\n1,Tea bags,1.50,,\n2,Jam,2.00,,\n",
        "\"sku\",\"name\",\"price\"\n\"1\",\"Tea\r\nbags\",\"1,50\"\nsku,name,price\n=\"2\",Jam,2\n",
        "sku,name,price,barcode\n1,Tea bags,1.50\n2,Jam,2.00,96385074\n",
        "sku,name,price\n1.0,Tea bags,1.50E+00\n2.0,Jam,2.0\n",
        "[{\"sku\": 1, \"name\": \"Tea bags\", \"price\": 1.5}, {\"price\": \"2\", \"sku\": \"2\"}]",
        ("{\"tags\": [{}], \"data\": {\"items\": [{\"sku\": \"1\", \"title\": \"Tea bags\", \"price\": "
         "{\"amount\": 1.5}},"
         "{\"sku\": \"2\", \"price\": {\"amount\": 2}}]}}"),
        "{\"sku\": \"1\", \"name\": \"Tea bags\", \"price\": 1.5},\r\n\r\n{\"sku\": \"2\", \"price\": 2}\r\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        read_text(*state, files[i], NULL);
        assert_counts(*state, 2, 0, 0);
        assert_record(*state, "1", "{'name': 'Tea bags', 'price': '1.50'}");
        assert_record(*state, "2", "{'price': '2.00'}");
    }
    static const char padded[] = "sku,name,price\n1,Tea\0\0,1.50\n";
    read_bytes(*state, padded, sizeof padded, NULL);
    assert_record(*state, "1", "{'name': 'Tea'}");
}

static void bare_quotes_stay_in_their_row(void **state)
{
    read_text(*state,
              "sku,name,price\n1,\"Best beans,1.99\n2,Pizza 12\",2.99\n3,\"Big\" bag,3.99\n4,\"Cake "
              "\"Gift\", large\",4.99\n"
              "5,\"Say \\\"hi\\\"\",5.99\n",
              NULL);
    assert_counts(*state, 5, 0, 0);
    assert_record(*state, "1", "{'name': '\\'Best beans', 'price': '1.99'}");
    assert_record(*state, "2", "{'name': 'Pizza 12\\'', 'price': '2.99'}");
    assert_record(*state, "3", "{'name': '\\'Big\\' bag'}");
    assert_record(*state, "4", "{'name': 'Cake \\'Gift\\', large', 'price': '4.99'}");
    assert_record(*state, "5", "{'name': 'Say \\'hi\\''}");
}

static void prose_of_two_lines_is_not_two_rows(void **state)
{
    read_text(*state, "sku,name,price\n1,\"Beans, baked\nin tins, 400 g\",1.99\n", NULL);
    assert_counts(*state, 1, 0, 0);
    assert_record(*state, "1", "{'name': 'Beans, baked in tins, 400 g', 'price': '1.99'}");
}

static void shifted_and_cut_rows_are_skipped(void **state)
{
    read_text(*state,
              "sku,name,size,price,note\n1,Tea,2,1.50,\n2,Salt, fine,500,0.49,\n3,Jam,1,2.00,\n4,Rice,1,1.2",
              NULL);
    assert_counts(*state, 2, 2, 2);
    assert_problem(*state, 3, "", "6 cells and the header 5");
    assert_problem(*state, 5, "", "cut off");
    read_text(*state, "sku,name,price,sale price\n1,Ham,15,05,\n2,Gin,25,10,\n", NULL);
    assert_counts(*state, 0, 2, 2);
    read_text(*state, "sku,price\n1,1.50\nTotal,1.50\n", NULL);
    assert_problem(*state, 3, "sku", "is a sum");
}

/* Whatever the names hold, a file written by the rules gives each product its own price. */
static void random_names_never_move_a_price(void **state)
{
    static const char *const pieces[] = {"a",    "é",  " ",    ",", ";",    "\t", "|",
                                         "\"\"", "\n", "\r\n", "1", "2.50", "'",  "\\"};
    uint64_t seed = 3;
    for (int round = 0; round < (test_is_full() ? 20000 : 300); round++) {
        char separator = ",;\t|"[round % 4];
        struct buffer file = {0};
        buffer_printf(&file, "sku%cname%cprice\n", separator, separator);
        for (int row = 1; row <= 5; row++) {
            buffer_printf(&file, "%d%c\"x", row, separator);
            for (uint32_t count = test_random_below(&seed, 5); count > 0; count--)
                buffer_add_text(&file, pieces[test_random_below(&seed, COUNT_OF(pieces))]);
            buffer_printf(&file, "\"%c%d.25\n", separator, row);
        }
        read_text(*state, file.data, NULL);
        const struct price_list *list = &((struct reading *)*state)->list;
        if (list->count != 5 || list->problems.total != 0)
            fail_msg("misread: %s", file.data);
        for (size_t i = 0; i < list->count; i++)
            assert_int_equal(list->records[i].change.price, (i + 1) * 100 + 25);
        buffer_free(&file);
    }
}

static void json_tells_absent_from_empty(void **state)
{
    read_text(*state,
              "{\"sku\": \"1\", \"price\": 2, \"sale_price\": null, \"gtins\": [\"96385074\", "
              "4006381333931], \"fields\": {\"a\": \"b\"}}\n"
              "{\"sku\": \"2\", \"price\": 1.250}\n{\"sku\": \"3\", \"price\"\n{\"sku\": \"4\", \"price\": "
              "1.234}\n",
              NULL);
    assert_counts(*state, 2, 2, 2);
    assert_record(*state, "1",
                  "{'sale_price': null, 'gtins': ['96385074', '4006381333931'], 'fields': {'a': 'b'}}");
    assert_no_member(*state, "2", "sale_price");
    assert_problem(*state, 3, "", "not valid JSON");
    assert_problem(*state, 4, "price", "more decimals");
    read_text(*state, "[{\"sku\": \"1\", \"price\": 2}, {\"sku\": \"2\", \"price\": 1", NULL);
    assert_refusal(*state, "record 2");
    read_text(*state, "{\"items\": [{\"sku\": \"1\", \"price\": 2}", NULL);
    assert_refusal(*state, "cut off");
}

static void read_repeated(struct reading *reading, const char *start, const char *piece, size_t count)
{
    struct buffer file = {0};
    buffer_add_text(&file, start);
    while (count-- > 0)
        buffer_add_text(&file, piece);
    read_bytes(reading, file.data, file.size, NULL);
    buffer_free(&file);
}

static void other_files_and_excess_are_refused(void **state)
{
    read_text(*state, " \n\n", NULL);
    assert_refusal(*state, "empty");
    read_text(*state, "\xD0\xCF\x11\xE0", NULL);
    assert_refusal(*state, "old .xls");
    read_text(*state, "<?xml version=\"1.0\"?><prices/>", NULL);
    assert_refusal(*state, "XML");
    read_text(*state, "\x89PNG\r\n\x1A\n\1\2\3\4\5", NULL);
    assert_refusal(*state, "not text");
    read_repeated(*state, "sku,price", ",x", IMPORT_MAX_COLUMNS);
    assert_refusal(*state, "more than 2048 columns");
    char wide[IMPORT_MAX_COLUMNS + 1] = "x";
    memset(wide + 1, ',', sizeof wide - 3);
    wide[sizeof wide - 2] = '\n';
    read_repeated(*state, wide, "1\n", 100000);
    assert_refusal(*state, "more than 200000000 cells");
    read_repeated(*state, "sku,price,name\n1,2,", "xx", IMPORT_MAX_CELL / 2 + 1);
    assert_refusal(*state, "row 2, column 3: the cell is longer than 1 MiB");
    read_repeated(*state, "[{\"a\":", "[", 100000);
    assert_refusal(*state, "nested more than 32");
    read_text(*state, "sku,price\n1,2\n", "{'dryrun': '1'}");
    assert_refusal(*state, "dryrun: is not an option");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        reading_test(encodings_are_found),
        reading_test(an_ambiguous_code_page_is_reported_and_can_be_given),
        reading_test(layouts_give_the_same_products),
        reading_test(bare_quotes_stay_in_their_row),
        reading_test(prose_of_two_lines_is_not_two_rows),
        reading_test(shifted_and_cut_rows_are_skipped),
        reading_test(random_names_never_move_a_price),
        reading_test(json_tells_absent_from_empty),
        reading_test(other_files_and_excess_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
