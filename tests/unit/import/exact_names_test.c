/* The fields that only their exact name or an option selects. */
#include "tests/unit/import/reading.h"

static void test_another_programs_columns_are_passed_over(void **state)
{
    const char *file = "sku,price,category,condition,card_price,markdown\n1,2.00,Tea,used,1.50,yes\n";
    read_text(*state, file, NULL);
    assert_counts(*state, 1, 0, 0);
    const char *const names[] = {"category", "condition", "card_price", "markdown"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_no_member(*state, "1", names[i]);
    read_text(*state, file, "{'keep_fields': '1'}");
    assert_record(
        *state, "1",
        "{'fields': {'category': 'Tea', 'condition': 'used', 'card_price': '1.50', 'markdown': 'yes'}}");
    read_text(*state, file, "{'column.card_price': 'card_price'}");
    assert_record(*state, "1", "{'card_price': '1.50'}");
    assert_no_member(*state, "1", "condition");
}

static void test_options_name_the_columns(void **state)
{
    read_text(*state, "sku;price;A;B;C;D;E\n1;2,00;Tee;1,90;1,50;Mit Karte;7.3.2027\n2;3,00;;;0;Mit Karte;\n",
              "{'column.category': 'A', 'column.anchor_price': 'B', 'column.card_price': 'C', "
              "'column.condition': 'D', 'column.card_price_ends': 'E'}");
    assert_counts(*state, 2, 0, 0);
    assert_record(
        *state, "1",
        "{'category': 'Tee', 'anchor_price': '1.90', 'card_price': '1.50', 'condition': 'Mit Karte', "
        "'card_price_ends': '2027-03-08T00:00:00Z'}");
    assert_record(*state, "2", "{'category': null, 'anchor_price': null, 'card_price': null}");
    assert_no_member(*state, "2", "condition");
}

static void test_a_record_gives_back_its_members(void **state)
{
    const char *product =
        "{\"sku\": \"1\", \"sold_out\": true, \"sale_price\": \"1.00\", \"markdown\": true, "
        "\"multi_buy\": {\"quantity\": 2, \"price\": \"1.80\"}, "
        "\"multi_buy_ends\": \"2027-03-08T00:00:00Z\"}";
    read_text(*state, product, NULL);
    assert_record(*state, "1", product);
}

static void test_a_feed_in_json_keeps_its_meaning(void **state)
{
    const char *feed =
        "{\"sku\": \"1\", \"price\": 2, \"card_price\": 1, \"condition\": \"New\", \"category\": \"Tea\"}";
    read_text(*state, feed, "{'keep_fields': '1'}");
    assert_counts(*state, 1, 0, 0);
    assert_record(
        *state, "1",
        "{'category': 'Tea', 'fields': {'category': 'Tea', 'condition': 'New', 'card_price': '1'}}");
    assert_no_member(*state, "1", "condition");
    read_text(*state, feed, "{'column.brand': 'category', 'column.card_price': ''}");
    assert_record(*state, "1", "{'brand': 'Tea'}");
    assert_no_member(*state, "1", "category");
    assert_no_member(*state, "1", "card_price");
}

static void test_values_that_cannot_be_read(void **state)
{
    char *file =
        xasprintf("{\"sku\": \"1\", \"price\": 2, \"markdown\": \"# Tea\", \"multi_buy\": \"3 for 2\", "
                  "\"anchor_price\": \"old\", \"category\": \"%0201d\"}\n"
                  "{\"sku\": \"2\", \"price\": 2, \"card_price\": \"ask\"}\n"
                  "{\"sku\": \"3\", \"price\": 2, \"multi_buy\": {\"quantity\": 3}}\n"
                  "{\"sku\": \"4\", \"price\": 2, \"multi_buy\": {\"quantity\": \"few\", \"price\": 3}}\n"
                  "{\"sku\": \"5\", \"price\": 2, \"card_price\": 1}\n"
                  "{\"sku\": \"5\", \"price\": 2, \"card_price\": 1.5}\n",
                  0);
    read_text(*state, file, NULL);
    free(file);
    assert_counts(*state, 1, 5, 9);
    const char *const names[] = {"markdown", "multi_buy", "anchor_price", "category"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_problem(*state, 1, names[i], "it was left out");
        assert_no_member(*state, "1", names[i]);
    }
    assert_problem(*state, 2, "card_price", "\"ask\"");
    assert_problem(*state, 3, "multi_buy.quantity", "needs either a price or pay_for");
    assert_problem(*state, 4, "multi_buy.quantity", "multi_buy.quantity: must be");
    assert_problem(*state, 6, "price", "with a different price");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        reading_test(test_another_programs_columns_are_passed_over),
        reading_test(test_options_name_the_columns),
        reading_test(test_a_record_gives_back_its_members),
        reading_test(test_a_feed_in_json_keeps_its_meaning),
        reading_test(test_values_that_cannot_be_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
