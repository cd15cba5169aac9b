#include "server/import/price_list.h"

#include <string.h>

#include "server/base/instant.h"
#include "server/catalog/product_json.h"
#include "server/import/rows/row.h"
#include "server/import/values/barcodes.h"

enum {
    MAX_BARCODE_ROWS = 4 * MAX_GTIN_COUNT /* Bounds the work when a file repeats one SKU very often. */
};

static const char *price_header(const struct price_list *list)
{
    const char *header = price_list_header(list, FIELD_PRICE);
    return header ? header : price_list_header(list, FIELD_SALE_PRICE);
}

static int compare_records(const void *a, const void *b)
{
    const struct price_record *first = a;
    const struct price_record *second = b;
    int order = strcmp(first->change.sku, second->change.sku);
    return order ? order : (first->row > second->row) - (first->row < second->row);
}

static bool prices_agree(const struct price_record *first, const struct price_record *second)
{
    const struct product_change *a = &first->change, *b = &second->change;
    return a->price == b->price && a->sale_price == b->sale_price && a->starts == b->starts &&
           a->ends == b->ends && a->is_markdown == b->is_markdown && a->card_price == b->card_price &&
           memcmp(&a->multi_buy, &b->multi_buy, sizeof a->multi_buy) == 0 &&
           first->card_price_end.at == second->card_price_end.at &&
           first->multi_buy_end.at == second->multi_buy_end.at;
}

static void skip_rows(struct price_list *list, const struct price_record *rows, size_t count,
                      const struct price_record *good, const struct price_record *conflicting)
{
    list->skipped += count;
    for (const struct price_record *row = rows; row < rows + count; row++) {
        if (row->state == RECORD_UNPRICED)
            problems_add(&list->problems, SEVERITY_ERROR, row->row, price_header(list),
                         "the row has no price");
        if (row->state != RECORD_GOOD)
            continue;
        const struct price_record *other = prices_agree(row, good) ? conflicting : good;
        problems_add(&list->problems, SEVERITY_ERROR, row->row, price_header(list),
                     "SKU \"%s\" is also in row %u, %s; neither was taken", row->change.sku, other->row,
                     other->state == RECORD_BAD ? "which could not be read" : "with a different price");
    }
}

/* Joins the barcodes of a product's rows, and keeps the first name. */
static void merge_rows(struct price_list *list, const struct price_record *rows, size_t count,
                       struct price_record *merged)
{
    struct product_change *change = &merged->change;
    struct buffer gtins = {0};
    bool names_differ = false;
    for (const struct price_record *row = rows; row < rows + count; row++) {
        const char *name = row->change.details.name;
        if (row - rows < MAX_BARCODE_ROWS)
            barcodes_add(&gtins, row->change.details.gtins, false);
        if (!(row->change.given & GIVEN_GTINS) && !list->sheet.table.rows_are_objects)
            change->given &= ~GIVEN_GTINS;
        if (*name && merged->lacks_name) {
            change->details.name = name;
            change->given |= GIVEN_NAME;
            merged->lacks_name = false;
        }
        if (*name && !names_differ && strcmp(name, change->details.name) != 0) {
            names_differ = true;
            problems_add_grouped(&list->problems, row->row, price_list_header(list, FIELD_NAME),
                                 "SKU \"%s\" has another name in row %u, which was taken", change->sku,
                                 merged->row);
        }
    }
    if (gtins.size > 0)
        change->details.gtins = arena_keep(&list->texts, gtins.data);
    merged->row_count = (uint32_t)count;
    buffer_free(&gtins);
}

/* Makes one record of a product's rows, unless they disagree on its price. */
static bool make_record(struct price_list *list, const struct price_record *rows, size_t count,
                        struct price_record *merged)
{
    const struct price_record *good = NULL;
    const struct price_record *conflicting = NULL;
    for (const struct price_record *row = rows; row < rows + count && !(good && conflicting); row++) {
        if (row->state == RECORD_GOOD && !good)
            good = row;
        else if (row->state == RECORD_BAD || (row->state == RECORD_GOOD && !prices_agree(row, good)))
            conflicting = row;
    }
    if (!good || conflicting) {
        skip_rows(list, rows, count, good, conflicting);
        return false;
    }
    *merged = *good;
    if (count > 1)
        merge_rows(list, rows, count, merged);
    return true;
}

static void group_by_sku(struct price_list *list)
{
    struct price_record *records = list->records;
    size_t rows = list->count;
    qsort(records, rows, sizeof *records, compare_records);
    list->count = 0;
    for (size_t first = 0, end = 0; first < rows; first = end) {
        while (end < rows && strcmp(records[end].change.sku, records[first].change.sku) == 0)
            end++;
        struct price_record merged;
        if (make_record(list, records + first, end - first, &merged))
            records[list->count++] = merged;
    }
}

static void read_rows(struct price_list *list, const struct import_options *options)
{
    const struct spreadsheet *sheet = &list->sheet;
    struct row_reader reader;
    row_reader_open(&reader, list, options);
    list->records = xcalloc(sheet->table.row_count - sheet->first_row + 1, sizeof *list->records);
    for (size_t row = sheet->first_row; row < sheet->table.row_count; row++)
        list->count += row_read(&reader, row, &list->records[list->count]);
    row_reader_close(&reader);
}

/* Fills in the options remembered for this header row, where the caller gave none. Giving any column discards
 * all the remembered columns. */
static struct import_options with_remembered(const struct import_options *given,
                                             const struct spreadsheet *sheet)
{
    struct import_options options = *given;
    struct import_options earlier = *given;
    const json_t *query = json_object_get(given->remembered, sheet->digest);
    if (!query || !import_options_read(query, &earlier, NULL))
        return options;
    bool gives_columns = false;
    for (enum field field = 0; field < FIELD_COUNT; field++)
        gives_columns = gives_columns || given->columns[field];
    if (!gives_columns)
        memcpy(options.columns, earlier.columns, sizeof options.columns);
    options.decimal = given->decimal ? given->decimal : earlier.decimal;
    options.date_order = given->date_order ? given->date_order : earlier.date_order;
    options.keep_fields = given->keep_fields || (earlier.keep_fields && !given->says_keep_fields);
    return options;
}

bool price_list_read(struct buffer *file, const struct import_options *options, struct price_list *list,
                     struct error *error)
{
    *list = (struct price_list){0};
    if (!spreadsheet_read(file, options, header_is_known, &list->sheet, &list->problems, error))
        return false;
    list->sample = spreadsheet_sample(&list->sheet);
    struct import_options full = with_remembered(options, &list->sheet);
    if (!columns_find(&list->sheet, &full, &list->columns, &list->problems, error))
        return false;
    read_rows(list, &full);
    /* The records have their own texts, so free the cells before sorting needs more memory. */
    buffer_free(&list->sheet.table.text);
    group_by_sku(list);
    table_free(&list->sheet.table);
    return true;
}

void price_list_free(struct price_list *list)
{
    free(list->records);
    problems_free(&list->problems);
    columns_free(&list->columns);
    spreadsheet_free(&list->sheet);
    json_decref(list->sample);
    arena_free(&list->texts);
    *list = (struct price_list){0};
}

json_t *price_list_describe(const struct price_list *list)
{
    const struct spreadsheet *sheet = &list->sheet;
    json_t *headers = json_array();
    for (size_t i = 0; sheet->headers && i < sheet->column_count; i++)
        json_array_append_new(headers, json_string(sheet->headers[i]));
    return json_pack("{ss? ss? so so so sI so}", "format", sheet->format, "encoding",
                     sheet->format ? sheet->encoding.name : NULL, "headers", headers, "columns",
                     columns_json(&list->columns, sheet), "sample",
                     list->sample ? json_deep_copy(list->sample) : json_array(), "problem_count",
                     (json_int_t)list->problems.total, "problems", problems_json(&list->problems));
}

static void set_if_given(json_t *object, const struct product_change *change, unsigned member,
                         const char *name, json_t *value)
{
    if (change->given & member)
        json_object_set(object, name, value);
    json_decref(value);
}

json_t *price_record_json(const struct price_record *record, const struct catalog_settings *settings)
{
    const struct product_change *change = &record->change;
    const struct product_details *details = &change->details;
    int decimals = settings->decimals;
    json_t *json = json_pack("{ss}", "sku", change->sku);
    set_if_given(json, change, GIVEN_NAME, "name", json_string(details->name));
    set_if_given(json, change, GIVEN_BRAND, "brand", json_string(details->brand));
    set_if_given(json, change, GIVEN_PRICE, "price", amount_json(change->price, decimals));
    set_if_given(json, change, GIVEN_SALE_PRICE, "sale_price", amount_json(change->sale_price, decimals));
    set_if_given(json, change, GIVEN_STARTS, "sale_starts", instant_json(change->starts));
    set_if_given(json, change, GIVEN_ENDS, "sale_ends", instant_json(change->ends));
    if (change->dates_are_for_price) {
        json_object_set_new(json, "starts_at", instant_json(change->starts));
        json_object_set_new(json, "ends_at", instant_json(change->ends));
    }
    set_if_given(json, change, GIVEN_QUANTITY, "quantity", json_string(details->quantity));
    set_if_given(json, change, GIVEN_UNIT_PRICE, "unit_price",
                 change->unit_price % 10 ? amount_json(change->unit_price, decimals + 1)
                                         : amount_json(change->unit_price / 10, decimals));
    set_if_given(json, change, GIVEN_UNIT_PRICE_PER, "unit_price_per", json_string(details->unit_price_per));
    set_if_given(json, change, GIVEN_PRIOR_PRICE, "prior_price", amount_json(change->prior_price, decimals));
    set_if_given(json, change, GIVEN_DEPOSIT, "deposit", amount_json(details->deposit, decimals));
    set_if_given(json, change, GIVEN_GTINS, "gtins", gtins_json(details->gtins));
    set_if_given(json, change, GIVEN_FIELDS, "fields", json_loads(details->fields, 0, NULL));
    set_if_given(json, change, GIVEN_CATEGORY, "category", text_json(details->category));
    set_if_given(json, change, GIVEN_SOLD_OUT, "sold_out", json_boolean(details->sold_out));
    set_if_given(json, change, GIVEN_ANCHOR_PRICE, "anchor_price",
                 amount_json(details->anchor_price, decimals));
    set_if_given(json, change, GIVEN_MARKDOWN, "markdown", json_boolean(change->is_markdown));
    set_if_given(json, change, GIVEN_CARD_PRICE, "card_price", amount_json(change->card_price, decimals));
    set_if_given(json, change, GIVEN_CONDITION, "condition", text_json(change->condition));
    set_if_given(json, change, GIVEN_MULTI_BUY, "multi_buy", multi_buy_json(&change->multi_buy, decimals));
    if (record->card_price_end.is_given)
        json_object_set_new(json, "card_price_ends", instant_json(record->card_price_end.at));
    if (record->multi_buy_end.is_given)
        json_object_set_new(json, "multi_buy_ends", instant_json(record->multi_buy_end.at));
    return json;
}
