#include "server/import/rows/row.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "server/catalog/fold.h"
#include "server/catalog/gtin.h"
#include "server/catalog/quantity.h"
#include "server/import/values/barcodes.h"

#define UNREADABLE "\uFFFD"

enum {
    TEXT_SIZE = MAX_GTIN_COUNT * (GTIN_SIZE + 2) /* The longest text is a full list of barcodes. */
};

const char *row_cell(const struct row_reader *reader, enum field field)
{
    const int *columns = reader->list->columns.of[field];
    if (columns[0] == NO_COLUMN)
        return NULL;
    const char *cell = reader->cells[columns[0]];
    if (columns[1] != NO_COLUMN && cell_is_blank(cell))
        cell = reader->cells[columns[1]];
    return *cell == CELL_ABSENT ? NULL : cell;
}

bool row_is_verbatim(const struct row_reader *reader, const char *cell)
{
    enum origin origin = reader->list->columns.origin;
    return origin == ORIGIN_API || (origin == ORIGIN_EXPORT && *cell == '\'');
}

bool row_reject(struct row_reader *reader, enum field field, const char *cause)
{
    char quote[QUOTE_SIZE];
    const char *cell = row_cell(reader, field);
    bool is_whole = cell_clean(cell ? cell : "", quote, sizeof quote);
    problems_add(&reader->list->problems, SEVERITY_ERROR, reader->record->row,
                 price_list_header(reader->list, field), "\"%s%s\" %s", quote, is_whole ? "" : "…", cause);
    return false;
}

void row_pass_over(struct row_reader *reader, enum field field, const char *cause)
{
    char quote[QUOTE_SIZE];
    bool is_whole = cell_clean(row_cell(reader, field), quote, sizeof quote);
    problems_add_grouped(&reader->list->problems, reader->record->row, price_list_header(reader->list, field),
                         "\"%s%s\" %s; it was left out", quote, is_whole ? "" : "…", cause);
}

/* False when the text has more than `max` bytes. */
static bool text_of(const struct row_reader *reader, const char *cell, char text[TEXT_SIZE], size_t max)
{
    if (!cell || !row_is_verbatim(reader, cell))
        return cell_clean(cell ? cell : "", text, max + 1);
    const char *exact = reader->list->columns.origin == ORIGIN_EXPORT ? cell + 1 : cell_text(cell);
    bool fits = strlen(exact) <= max;
    snprintf(text, TEXT_SIZE, "%s", fits ? exact : "");
    return fits;
}

static bool read_text(struct row_reader *reader, enum field field, char text[TEXT_SIZE], size_t max)
{
    if (!text_of(reader, row_cell(reader, field), text, max)) {
        snprintf(text, TEXT_SIZE, "is longer than %zu bytes", max);
        return row_reject(reader, field, text);
    }
    if (field != FIELD_SKU && strstr(text, UNREADABLE))
        problems_add_grouped(
            &reader->list->problems, reader->record->row, price_list_header(reader->list, field),
            "a character is broken, or the file is not in %s", reader->list->sheet.encoding.name);
    return true;
}

/* Repairs a SKU that another program treated as a number: "12.0", or a barcode with thousands marks. */
static void restore_sku(const struct row_reader *reader, char sku[TEXT_SIZE])
{
    const struct columns *columns = &reader->list->columns;
    const struct column_stats *stats = &columns->stats[columns->of[FIELD_SKU][0]];
    char code[GTIN_SIZE];
    if (stats->floats == stats->filled && strchr(sku, '.'))
        *strchr(sku, '.') = '\0';
    else if (stats->header.ranks[FIELD_GTIN] && barcode_join_groups(sku, code))
        memcpy(sku, code, sizeof code);
}

/* True for the sum at the foot of a report. */
static bool is_total(const struct row_reader *reader, const char *sku)
{
    char folded[QUOTE_SIZE];
    if (*reader->record->change.details.name || reader->list->columns.origin != ORIGIN_OTHER)
        return false;
    fold_text(sku, folded, sizeof folded);
    folded[strcspn(folded, ":")] = '\0';
    return word_is_among(
        folded,
        "total|totals|subtotal|grand total|sum|summe|gesamt|totale|totaal|summa|razem|celkem|"
        "ukupno|итого|всего|סה\"כ|合计|总计|合計",
        '|');
}

static bool read_sku(struct row_reader *reader)
{
    char sku[TEXT_SIZE];
    const char *cell = row_cell(reader, FIELD_SKU);
    if (!read_text(reader, FIELD_SKU, sku, MAX_SKU))
        return false;
    if (*sku == '\0') {
        problems_add(&reader->list->problems, SEVERITY_ERROR, reader->record->row,
                     price_list_header(reader->list, FIELD_SKU), "the row has no SKU");
        return false;
    }
    if (!row_is_verbatim(reader, cell) && has_exponent(sku))
        return row_reject(reader, FIELD_SKU,
                          "has lost its digits in a spreadsheet; format the column as text there");
    if (!row_is_verbatim(reader, cell) && strstr(sku, UNREADABLE))
        return row_reject(reader, FIELD_SKU, "has a broken character; give the file's encoding");
    if (is_total(reader, sku))
        return row_reject(reader, FIELD_SKU, "is a sum, not a product");
    if (!row_is_verbatim(reader, cell))
        restore_sku(reader, sku);
    if (sku_problem(sku))
        return row_reject(reader, FIELD_SKU, sku_problem(sku));
    reader->record->change.sku = arena_keep(&reader->list->texts, sku);
    return true;
}

bool row_read_detail(struct row_reader *reader, enum field field, enum given member, size_t max,
                     const char **detail)
{
    char text[TEXT_SIZE];
    if (!row_cell(reader, field))
        return true;
    reader->record->change.given |= member;
    if (!read_text(reader, field, text, max))
        return false;
    *detail = arena_keep(&reader->list->texts, text);
    return true;
}

/* Only the first row of a product with variants has its title and brand. */
static void inherit(struct row_reader *reader)
{
    struct product_details *details = &reader->record->change.details;
    const char *key = row_cell(reader, FIELD_PARENT);
    if (!key || cell_is_blank(key))
        return;
    const struct product_details *parent = map_get_text(&reader->parents, key);
    if (*details->name) {
        free(map_put_text(&reader->parents, key, xmemdup(details, sizeof *details)));
    } else if (parent) {
        details->name = parent->name;
        details->brand = *details->brand ? details->brand : parent->brand;
    }
}

static bool add_variants(struct row_reader *reader)
{
    const char **name = &reader->record->change.details.name;
    const int *columns = reader->list->columns.of[FIELD_VARIANT];
    struct buffer *full = &reader->scratch;
    buffer_truncate(full, 0);
    for (int i = 0; i < MAX_COLUMNS_PER_FIELD && columns[i] != NO_COLUMN && **name; i++) {
        char variant[TEXT_SIZE];
        cell_clean(reader->cells[columns[i]], variant, MAX_NAME);
        bool says_nothing = *variant == '\0' || strcasecmp(variant, "Default Title") == 0 ||
                            strcasecmp(variant, "Regular") == 0 || strcasecmp(variant, *name) == 0;
        if (!says_nothing)
            buffer_printf(full, "%s%s%s", full->size ? "" : *name, full->size ? " / " : " - ", variant);
    }
    if (full->size > MAX_NAME)
        return row_reject(reader, FIELD_VARIANT, "makes the name too long");
    if (full->size > 0)
        *name = arena_keep(&reader->list->texts, full->data);
    return true;
}

static bool read_names(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    if (!row_read_detail(reader, FIELD_NAME, GIVEN_NAME, MAX_NAME, &change->details.name) ||
        !row_read_detail(reader, FIELD_BRAND, GIVEN_BRAND, MAX_BRAND, &change->details.brand))
        return false;
    inherit(reader);
    if (change->given & GIVEN_NAME && !*change->details.name &&
        !row_is_verbatim(reader, row_cell(reader, FIELD_NAME))) {
        change->given &= ~GIVEN_NAME;
        reader->record->lacks_name = true;
    }
    return true;
}

bool cell_is_among(const char *cell, const char *words)
{
    char text[QUOTE_SIZE];
    char folded[QUOTE_SIZE];
    if (!cell)
        return false;
    cell_clean(cell, text, sizeof text);
    fold_text(text, folded, sizeof folded);
    return word_is_among(folded, words, ' ');
}

static bool is_yes(const char *cell)
{
    return cell_is_among(cell, "1 y yes true x j ja wahr oui si sim da tak כן 是");
}

static void read_flag(struct row_reader *reader, enum field field, enum given member, bool *flag)
{
    const char *cell = row_cell(reader, field);
    if (!cell)
        return;
    *flag = is_yes(cell);
    if (*flag || cell_means_empty(cell) || cell_is_among(cell, "0 n no nein falsch non nee nao ne nie לא 否"))
        reader->record->change.given |= member;
    else
        row_pass_over(reader, field, "is neither yes nor no");
}

/* A feed's category can be a long path, which is no reason to hold back the row's price. */
static void read_category(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    const char *cell = row_cell(reader, FIELD_CATEGORY);
    char text[TEXT_SIZE];
    if (!cell)
        return;
    if (text_of(reader, cell, text, MAX_CATEGORY)) {
        change->given |= GIVEN_CATEGORY;
        change->details.category = arena_keep(&reader->list->texts, text);
    } else {
        snprintf(text, sizeof text, "is longer than %d bytes", MAX_CATEGORY);
        row_pass_over(reader, FIELD_CATEGORY, text);
    }
}

/* Joins a bare number with its unit: "0,1000" and "kg" become "0,1 kg". */
static void add_unit(struct row_reader *reader, const char *unit, char text[TEXT_SIZE])
{
    const char *cell = row_cell(reader, FIELD_QUANTITY);
    struct written_number number;
    if (!written_number_read(cell, &number) || number.currency)
        return;
    char mark = strchr(text, ',') ? ',' : '.';
    if (!written_number_resolve(&number, reader->marks[FIELD_QUANTITY])) {
        snprintf(number.digits, sizeof number.digits, "%s", text);
    } else if (strchr(number.digits, '.')) {
        char *end = number.digits + strlen(number.digits);
        while (end[-1] == '0')
            end--;
        *strchr(number.digits, '.') = mark;
        end[end[-1] == mark ? -1 : 0] = '\0';
    }
    snprintf(text, TEXT_SIZE, "%s%s%s%s", *number.digits == mark ? "0" : "", number.digits, *unit ? " " : "",
             unit);
}

static bool is_kilogram(const char *text)
{
    const struct measure *measure = measure_parse(text);
    return measure && strcmp(measure->name, "kg") == 0;
}

static bool read_quantity(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    const char *cell = row_cell(reader, FIELD_QUANTITY);
    char text[TEXT_SIZE];
    char unit[TEXT_SIZE];
    if (!read_text(reader, FIELD_QUANTITY, text, MAX_QUANTITY))
        return false;
    if (cell && reader->list->columns.origin == ORIGIN_OTHER) {
        const char *header_unit =
            reader->list->columns.stats[reader->list->columns.of[FIELD_QUANTITY][0]].header.unit;
        text_of(reader, row_cell(reader, FIELD_UNIT), unit, QUOTE_SIZE);
        if (strspn(text, "0123456789., ") == strlen(text))
            add_unit(reader, *unit ? unit : header_unit, text);
        else if (reader->unit_is_selling_unit && strcasecmp(unit, "kg") == 0 && is_kilogram(text))
            snprintf(text, sizeof text, "per kg");
        if (strchr(text, '0') && !strpbrk(text, "123456789"))
            *text = '\0';
    }
    if (is_yes(row_cell(reader, FIELD_SOLD_BY_WEIGHT)) && (*text == '\0' || is_kilogram(text)))
        snprintf(text, sizeof text, "%s",
                 *text || reader->options->settings.rules != RULES_US ? "per kg" : "per lb");
    if (cell || *text) {
        change->given |= GIVEN_QUANTITY;
        change->details.quantity = arena_keep(&reader->list->texts, text);
    }
    return true;
}

static void read_measure(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    char text[TEXT_SIZE];
    if (!row_cell(reader, FIELD_UNIT_PRICE_PER))
        return;
    text_of(reader, row_cell(reader, FIELD_UNIT_PRICE_PER), text, QUOTE_SIZE);
    const struct measure *measure = measure_parse(text);
    change->given |= GIVEN_UNIT_PRICE_PER;
    change->details.unit_price_per = measure ? measure->name : "";
    if (measure || *text == '\0')
        return;
    change->unit_price = NO_AMOUNT;
    problems_add_grouped(
        &reader->list->problems, reader->record->row, price_list_header(reader->list, FIELD_UNIT_PRICE_PER),
        "\"%s\" is not a measure such as kg or 100 ml; the unit price will be computed", text);
}

static int read_barcode_cell(struct row_reader *reader, int column)
{
    struct problems *problems = &reader->list->problems;
    const char *header = reader->list->sheet.headers[column];
    const char *cell = reader->cells[column];
    uint32_t row = reader->record->row;
    char text[TEXT_SIZE];
    text_of(reader, cell, text, sizeof text - 1);
    int flaws =
        cell_means_empty(cell) ? 0 : barcodes_add(&reader->scratch, text, !row_is_verbatim(reader, cell));
    if (flaws & BARCODE_DESTROYED)
        problems_add(problems, SEVERITY_ERROR, row, header,
                     "\"%.40s\" has lost its digits in a spreadsheet; the row was taken without its barcode",
                     text);
    if (flaws & BARCODE_NOT_A_NUMBER)
        problems_add_grouped(problems, row, header, "\"%.40s\" is not a barcode number, and was left out",
                             text);
    if (flaws & BARCODE_WRONG_CHECK)
        problems_add_grouped(problems, row, header,
                             "\"%.40s\" has a wrong check digit; it was kept, but is no EAN or UPC", text);
    return flaws;
}

static void read_barcodes(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    const int *columns = reader->list->columns.of[FIELD_GTIN];
    int flaws = 0;
    buffer_truncate(&reader->scratch, 0);
    for (int i = 0; i < MAX_COLUMNS_PER_FIELD && columns[i] != NO_COLUMN; i++) {
        flaws |= read_barcode_cell(reader, columns[i]);
        change->given |= *reader->cells[columns[i]] == CELL_ABSENT ? 0 : GIVEN_GTINS;
    }
    if (flaws & BARCODE_DESTROYED)
        change->given &= ~GIVEN_GTINS;
    else if (reader->scratch.size > 0)
        change->details.gtins = arena_keep(&reader->list->texts, reader->scratch.data);
}

static void read_fields(struct row_reader *reader)
{
    struct price_list *list = reader->list;
    json_t *fields = json_object();
    for (size_t i = 0; i < list->sheet.column_count; i++) {
        char text[TEXT_SIZE];
        if (!list->columns.free_field_of[i] || *reader->cells[i] == CELL_ABSENT)
            continue;
        if (!text_of(reader, reader->cells[i], text, MAX_FIELD_VALUE))
            problems_add_grouped(&list->problems, reader->record->row, list->sheet.headers[i],
                                 "the text was cut to %d bytes", MAX_FIELD_VALUE);
        json_object_set_new(fields, list->columns.free_field_of[i], json_string(text));
    }
    char *text = json_dumps(fields, JSON_COMPACT);
    reader->record->change.details.fields = arena_keep(&list->texts, text);
    reader->record->change.given |= GIVEN_FIELDS;
    free(text);
    json_decref(fields);
}

bool row_read(struct row_reader *reader, size_t row, struct price_record *record)
{
    struct price_list *list = reader->list;
    table_cells(&list->sheet.table, row, reader->cells, list->sheet.column_count);
    if (repeats_header(&list->sheet, reader->cells))
        return false;
    *record = (struct price_record){.row = list->sheet.table.rows[row].number, .row_count = 1};
    product_change_init(&record->change, CHANGE_FILE_ROW, NULL);
    record->change.is_round_trip = list->columns.origin != ORIGIN_OTHER;
    reader->record = record;

    if (*reader->cells[0] == CELL_BAD_ROW)
        problems_add(&list->problems, SEVERITY_ERROR, record->row, NULL, "the row %s",
                     cell_text(reader->cells[0]));
    if (*reader->cells[0] == CELL_BAD_ROW || !row_shape_is_valid(reader, row) || !read_names(reader) ||
        !read_sku(reader)) {
        list->skipped++;
        return false;
    }
    if (!add_variants(reader) || !read_quantity(reader) || !row_read_prices(reader) ||
        !row_read_conditional_prices(reader)) {
        record->state = RECORD_BAD;
        return true;
    }
    read_category(reader);
    read_flag(reader, FIELD_SOLD_OUT, GIVEN_SOLD_OUT, &record->change.details.sold_out);
    read_flag(reader, FIELD_MARKDOWN, GIVEN_MARKDOWN, &record->change.is_markdown);
    read_measure(reader);
    read_barcodes(reader);
    if (list->columns.has_free_fields)
        read_fields(reader);
    return true;
}

/* A row with the size "0.5 kg" and the unit "piece" proves that the unit column says how goods are sold. */
static bool is_sold_by_piece(const struct row_reader *reader)
{
    const char *size = row_cell(reader, FIELD_QUANTITY);
    const char *unit = row_cell(reader, FIELD_UNIT);
    if (!size || !unit || !strstr(size, " kg"))
        return false;
    const struct measure *measure = measure_parse(unit);
    return measure && measure->dimension == DIMENSION_COUNT;
}

void row_reader_open(struct row_reader *reader, struct price_list *list, const struct import_options *options)
{
    const struct spreadsheet *sheet = &list->sheet;
    *reader = (struct row_reader){
        .list = list,
        .options = options,
        .usual_width = table_usual_width(&sheet->table, sheet->first_row),
        .cells = xcalloc(sheet->column_count, sizeof *reader->cells),
    };
    for (size_t row = sheet->first_row; row < sheet->table.row_count; row++) {
        reader->short_rows += sheet->table.rows[row].width < sheet->header_width;
        if (list->columns.of[FIELD_UNIT][0] != NO_COLUMN && !reader->unit_is_selling_unit) {
            table_cells(&sheet->table, row, reader->cells, sheet->column_count);
            reader->unit_is_selling_unit = is_sold_by_piece(reader);
        }
    }
    row_detect_formats(reader);
}

void row_reader_close(struct row_reader *reader)
{
    map_free(&reader->parents, free);
    map_free(&reader->instants, free);
    buffer_free(&reader->scratch);
    free(reader->cells);
}
