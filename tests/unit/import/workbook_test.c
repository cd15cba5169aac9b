#include "tests/unit/import/reading.h"
#include "tests/unit/import/workbooks.h"

#define TEXT(text) "<c t='inlineStr'><is><t>" text "</t></is></c>"
#define NUMBER(style, number) "<c s='" #style "'><v>" #number "</v></c>"
#define HEADER                                                                                               \
    "<row r='3'>" TEXT("SKU") TEXT("Name") TEXT("Price") TEXT("Sale price") TEXT("Sale ends")                \
        TEXT("EAN") "</row>"

/* General; padded; a date; an amount; a percentage. */
static const char styles[] = "<numFmts><numFmt numFmtId='164' formatCode='00000'/><numFmt numFmtId='165' "
                             "formatCode='[Red]0.00 &quot;USD&quot;'/></numFmts>"
                             "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
                             "<cellXfs><xf numFmtId='0'/><xf numFmtId='164'/><xf numFmtId='14'/><xf "
                             "numFmtId='165'/><xf numFmtId='9'/></cellXfs>";

static void read_workbook(struct reading *reading, struct workbook_parts parts, const char *query)
{
    struct buffer file = {0};
    workbook_build(&parts, &file);
    read_bytes(reading, file.data, file.size, query);
    buffer_free(&file);
}

static void cells_are_read_as_the_spreadsheet_shows_them(void **state)
{
    /* clang-format off */
    static const char rows[] = HEADER
        "<row r='4'>" NUMBER(1, 7) "<c t='s'><v>1</v></c>" NUMBER(3, 9.800000000000001) NUMBER(3, 1.25)
            NUMBER(2, 46110) NUMBER(0, 4.006381333931E12) "</row>"
        "<row r='6'>" NUMBER(0, 8) "<c r='C6'><f>1+1</f><v>2</v></c><c r='F6'><v>36000291452</v></c></row>"
        "<row r='7'>" NUMBER(0, 9) TEXT("a") NUMBER(3, 2.4871) "</row>"
        "<row r='8'>" NUMBER(0, 10) TEXT("a") NUMBER(0, 2) NUMBER(4, 0.2) "</row>"
        "<row r='9'>" NUMBER(0, 11) TEXT("a") NUMBER(0, 2) "<c><f>C9/2</f></c></row>"
        "<row r='10'>" NUMBER(0, 12) TEXT("a") NUMBER(0, 2) "<c r='F10'><v>3.85033E+12</v></c></row>"
        "<row r='11'>" NUMBER(0, 13) TEXT("a") NUMBER(2, 46110) "</row>";
    /* clang-format on */
    read_workbook(
        *state,
        (struct workbook_parts){
            .notes = "<row>" TEXT("Spring list") "</row>",
            .sst =
                "<si><t/></si><si><r><t>Green </t></r><r><t>tea_x000D_</t></r><rPh><t>reading</t></rPh></si>",
            .style_sheet = styles,
            .prices = rows,
        },
        NULL);
    assert_counts(*state, 3, 4, 5);
    assert_record(*state, "00007",
                  "{'name': 'Green tea', 'price': '9.80', 'sale_price': '1.25',"
                  "'sale_ends': '2026-03-30T00:00:00Z', 'gtins': ['4006381333931']}");
    assert_record(*state, "8", "{'price': '2.00', 'sale_price': null, 'gtins': ['036000291452']}");
    assert_problem(*state, 7, "Price", "never rounded");
    assert_problem(*state, 8, "Sale price", "\"20%\" is not an amount");
    assert_problem(*state, 9, "Sale price", "never calculated");
    assert_problem(*state, 10, "EAN", "lost its digits");
    assert_problem(*state, 11, "Price", "\"2026-03-29\" is not an amount");
}

static void dates_may_count_from_1904(void **state)
{
    read_workbook(*state,
                  (struct workbook_parts){
                      .workbook = "<workbookPr date1904='1'/>",
                      .style_sheet = styles,
                      .prices = HEADER "<row>" NUMBER(0, 1) TEXT("a") NUMBER(0, 2) NUMBER(0, 1)
                          NUMBER(2, 44648.75) "</row>",
                  },
                  NULL);
    assert_record(*state, "1", "{'sale_ends': '2026-03-29T18:00:00Z'}");
}

static void second_list_is_pointed_out_and_can_be_chosen(void **state)
{
    struct workbook_parts parts = {
        .notes = HEADER "<row>" NUMBER(0, 1) TEXT("a") NUMBER(0, 2) "</row>",
        .prices = HEADER "<row>" NUMBER(0, 1) TEXT("a") NUMBER(0, 3) "</row>",
    };
    read_workbook(*state, parts, NULL);
    assert_record(*state, "1", "{'price': '2.00'}");
    assert_problem(*state, 0, "", "give sheet=Prices");
    read_workbook(*state, parts, "{'sheet': 'prices'}");
    assert_record(*state, "1", "{'price': '3.00'}");
    read_workbook(*state, parts, "{'sheet': 'Other'}");
    assert_refusal(*state, "the workbook has \"Notes\", \"Prices\"");
}

static void read_repeated(struct reading *reading, const char *start, const char *piece, size_t count)
{
    struct buffer xml = {0};
    buffer_add_text(&xml, start);
    while (count-- > 0)
        buffer_add_text(&xml, piece);
    read_workbook(reading, (struct workbook_parts){.prices = xml.data}, NULL);
    buffer_free(&xml);
}

static void damage_and_excess_are_refused(void **state)
{
    struct buffer file = {0};
    workbook_build(&(struct workbook_parts){.prices = HEADER}, &file);
    read_bytes(*state, file.data, file.size - 30, NULL);
    assert_refusal(*state, "damaged or cut off");
    buffer_free(&file);

    read_workbook(*state, (struct workbook_parts){.prices = HEADER "<row><c t='s'><v>5</v></c></row>"}, NULL);
    assert_refusal(*state, "lacks a cell's text");
    read_workbook(
        *state, (struct workbook_parts){.prolog = "<!DOCTYPE x [<!ENTITY a 'b'>]>", .prices = HEADER}, NULL);
    assert_refusal(*state, "document type");
    read_workbook(*state, (struct workbook_parts){.prices = "<row><c r='XFD1'><v>1</v></c></row>"}, NULL);
    assert_refusal(*state, "more than 2048 columns");
    read_repeated(*state, "", "<a>", 100);
    assert_refusal(*state, "nested more than 32");
    read_repeated(*state, "<row><c><v>", "0123456789abcdef", 1 << 18);
    assert_refusal(*state, "longer than 1 MiB");
    read_repeated(*state, "", "<row/><row/><row/><row/><row/><row/>", 1 << 19);
    assert_refusal(*state, "inflates to more than 200 times");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        reading_test(cells_are_read_as_the_spreadsheet_shows_them),
        reading_test(dates_may_count_from_1904),
        reading_test(second_list_is_pointed_out_and_can_be_chosen),
        reading_test(damage_and_excess_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
