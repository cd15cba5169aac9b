/* Reads a row's amounts and dates. See row.h. */
#include <stdio.h>
#include <string.h>

#include "server/base/instant.h"
#include "server/catalog/quantity.h"
#include "server/import/rows/row.h"

enum {
    CAUSE_SIZE = 200,
    MAX_CACHED_INSTANTS = 10000, /* Bounds memory when every row has a date of its own. */
};

static bool is_own_currency(const struct row_reader *reader, const struct written_number *number)
{
    return strstr(number->currency, reader->options->settings.currency);
}

static void collect_number_evidence(struct row_reader *reader, enum field field,
                                    struct number_evidence *evidence)
{
    const char *cell = row_cell(reader, field);
    struct written_number number;
    if (!cell || !*cell || !written_number_read(cell, &number))
        return;
    number_evidence_add(evidence, &number);
    reader->has_own_currency[field] |= number.currency && is_own_currency(reader, &number);
    if (field == FIELD_PRICE || field == FIELD_SALE_PRICE)
        file_currencies_add(&reader->list->currencies, number.currency);
}

static void collect_date_order(const struct row_reader *reader, enum field field, bool orders[])
{
    const char *cell = row_cell(reader, field);
    struct written_date date;
    if (cell && *cell && written_date_read(cell, &date))
        orders[date.proven] = true;
}

void row_detect_formats(struct row_reader *reader)
{
    const struct spreadsheet *sheet = &reader->list->sheet;
    const struct import_options *options = reader->options;
    struct number_evidence evidence[FIELD_COUNT] = {0};
    bool orders[ORDER_MONTH_FIRST + 1] = {0};
    file_currencies_find(&reader->list->currencies, sheet, &reader->list->columns);
    for (size_t row = sheet->first_row; row < sheet->table.row_count; row++) {
        table_cells(&sheet->table, row, reader->cells, sheet->column_count);
        for (enum field field = FIELD_PRICE; field <= FIELD_DEPOSIT; field++)
            collect_number_evidence(reader, field, &evidence[field]);
        for (enum field field = FIELD_ANCHOR_PRICE; field <= FIELD_MULTI_BUY_PRICE; field++)
            collect_number_evidence(reader, field, &evidence[field]);
        if (reader->list->columns.of[FIELD_QUANTITY][0] != NO_COLUMN &&
            reader->list->columns.stats[reader->list->columns.of[FIELD_QUANTITY][0]].numeric > 0)
            collect_number_evidence(reader, FIELD_QUANTITY, &evidence[FIELD_QUANTITY]);
        for (enum field field = FIELD_SALE_STARTS; field <= FIELD_ENDS_AT; field++)
            collect_date_order(reader, field, orders);
        collect_date_order(reader, FIELD_CARD_PRICE_ENDS, orders);
        collect_date_order(reader, FIELD_MULTI_BUY_ENDS, orders);
    }
    /* A mark that the column proves wins over the `decimal` option, which may be remembered from an older
     * file. */
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        bool is_proved = evidence[field].point != evidence[field].comma;
        int decimals = field == FIELD_QUANTITY ? -1 : options->settings.decimals;
        reader->marks[field] = options->decimal && !is_proved
                                   ? options->decimal
                                   : number_evidence_mark(&evidence[field], decimals);
        if (!reader->marks[field] && reader->list->columns.origin != ORIGIN_OTHER && !evidence[field].comma &&
            !evidence[field].doubtful_comma)
            reader->marks[field] = MARK_POINT;
    }
    reader->date_order = options->date_order;
    if (orders[ORDER_DAY_FIRST] != orders[ORDER_MONTH_FIRST])
        reader->date_order = orders[ORDER_DAY_FIRST] ? ORDER_DAY_FIRST : ORDER_MONTH_FIRST;
}

static bool check_currency(struct row_reader *reader, enum field field, const struct written_number *number,
                           char cause[CAUSE_SIZE])
{
    const char *currency = reader->options->settings.currency;
    if (!number->currency || is_own_currency(reader, number))
        return true;
    if (reader->has_own_currency[field]) {
        snprintf(cause, CAUSE_SIZE, "is not in %s, as other rows are", currency);
        return false;
    }
    problems_add_grouped(
        &reader->list->problems, reader->record->row, price_list_header(reader->list, field),
        "the currency sign is not that of %s, the store's currency; the amount was taken as it stands",
        currency);
    return true;
}

/* An empty cell gives NO_AMOUNT, and so does 0, which is how tills write "none". */
static bool parse_amount(struct row_reader *reader, enum field field, int64_t *amount, char cause[CAUSE_SIZE])
{
    const struct catalog_settings *settings = &reader->options->settings;
    const char *cell = row_cell(reader, field);
    struct written_number number;
    *amount = NO_AMOUNT;
    if (!cell || cell_means_empty(cell + (*cell == '\'' && row_is_verbatim(reader, cell))))
        return true;
    enum money_result result = MONEY_MALFORMED;
    if (written_number_read(cell, &number)) {
        if (!written_number_resolve(&number, reader->marks[field])) {
            snprintf(cause, CAUSE_SIZE,
                     "is ambiguous: its mark may be for thousands or for decimals, and no other row "
                     "tells; give decimal=point or decimal=comma");
            return false;
        }
        if (!check_currency(reader, field, &number, cause))
            return false;
        result = money_parse(number.digits, settings->decimals + (field == FIELD_UNIT_PRICE), amount);
    }
    if (result == MONEY_TOO_PRECISE)
        snprintf(cause, CAUSE_SIZE, "has more decimals than %s, which has %d; a price is never rounded",
                 settings->currency, settings->decimals);
    else if (result != MONEY_OK)
        snprintf(cause, CAUSE_SIZE, "%s", money_result_text(result));
    if (*amount == 0 && !row_is_verbatim(reader, cell))
        *amount = NO_AMOUNT;
    return result == MONEY_OK;
}

bool row_read_amount(struct row_reader *reader, enum field field, enum given member, int64_t *amount)
{
    char cause[CAUSE_SIZE];
    if (row_cell(reader, field))
        reader->record->change.given |= member;
    return parse_amount(reader, field, amount, cause) || row_reject(reader, field, cause);
}

/* The gateway can compute a unit price or prior price, so an unreadable one is a warning and the row is
 * kept. */
static void read_reference_price(struct row_reader *reader, enum field field, enum given member,
                                 int64_t *amount)
{
    char cause[CAUSE_SIZE];
    char quote[QUOTE_SIZE];
    if (row_cell(reader, field))
        reader->record->change.given |= member;
    if (parse_amount(reader, field, amount, cause))
        return;
    cell_clean(row_cell(reader, field), quote, sizeof quote);
    problems_add_grouped(&reader->list->problems, reader->record->row, price_list_header(reader->list, field),
                         "\"%s\" %s; it was left out, and will be computed", quote, cause);
}

/* No price depends on the anchor price, so an unreadable one does not hold back the row. */
static void read_anchor_price(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    char cause[CAUSE_SIZE];
    if (!parse_amount(reader, FIELD_ANCHOR_PRICE, &change->details.anchor_price, cause))
        row_pass_over(reader, FIELD_ANCHOR_PRICE, cause);
    else if (row_cell(reader, FIELD_ANCHOR_PRICE))
        change->given |= GIVEN_ANCHOR_PRICE;
}

struct known_date {
    int64_t instant;
    bool lacks_offset;
};

static enum record_date date_of(enum field field)
{
    if (field == FIELD_CARD_PRICE_ENDS || field == FIELD_MULTI_BUY_ENDS)
        return field == FIELD_CARD_PRICE_ENDS ? RECORD_CARD_PRICE_ENDS : RECORD_MULTI_BUY_ENDS;
    return field == FIELD_SALE_STARTS || field == FIELD_STARTS_AT ? RECORD_STARTS : RECORD_ENDS;
}

bool row_read_instant(struct row_reader *reader, enum field field, int64_t *instant)
{
    const char *cell = row_cell(reader, field);
    if (!cell || cell_means_empty(cell) || strcmp(cell_text(cell), "0") == 0)
        return true;
    if (reader->list->columns.origin != ORIGIN_OTHER && instant_parse(cell, instant))
        return true;
    buffer_truncate(&reader->scratch, 0);
    buffer_add_byte(&reader->scratch, (char)('A' + field));
    buffer_add_text(&reader->scratch, cell);
    bool *lacks_offset = &reader->record->lacks_offset[date_of(field)];
    const struct known_date *known = map_get_text(&reader->instants, reader->scratch.data);
    if (known) {
        *instant = known->instant;
        *lacks_offset = known->lacks_offset;
        return true;
    }

    struct written_date date;
    enum period_edge edge = date_of(field) == RECORD_STARTS ? PERIOD_START : PERIOD_END;
    if (!written_date_read(cell, &date))
        return row_reject(reader, field, "is not a date such as 2026-03-29");
    enum date_result result =
        written_date_instant(&date, reader->date_order, edge, reader->options->settings.time_zone, instant);
    if (result == DATE_AMBIGUOUS)
        return row_reject(
            reader, field,
            "is ambiguous: it may have the day or the month first, and no other row tells; give "
            "date_order=dmy or date_order=mdy");
    if (result == DATE_IMPOSSIBLE)
        return row_reject(reader, field, "is a date that does not exist");
    *lacks_offset = !date.has_offset;
    struct known_date read = {*instant, *lacks_offset};
    if (reader->instants.count < MAX_CACHED_INSTANTS)
        map_put_text(&reader->instants, reader->scratch.data, xmemdup(&read, sizeof read));
    return true;
}

/* "Valid from" dates an offer if the row has one, and else the price. */
static bool read_dates(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    bool is_offer = change->sale_price != NO_AMOUNT;
    bool has_offer_dates = row_cell(reader, FIELD_SALE_STARTS) || row_cell(reader, FIELD_SALE_ENDS);
    enum field starts = is_offer && has_offer_dates ? FIELD_SALE_STARTS : FIELD_STARTS_AT;
    enum field ends = starts + 1;
    if (!row_read_instant(reader, starts, &change->starts) || !row_read_instant(reader, ends, &change->ends))
        return false;
    if (change->ends != 0 && change->ends <= change->starts)
        return row_reject(reader, ends, "is not after the start");

    change->dates_are_for_price = !is_offer && change->price != NO_AMOUNT && (change->starts || change->ends);
    if (!is_offer && !change->dates_are_for_price)
        change->starts = change->ends = 0;
    if (change->given & GIVEN_SALE_PRICE && !change->dates_are_for_price) {
        bool dates_offers = has_offer_dates || !is_offer;
        change->given |= row_cell(reader, dates_offers ? FIELD_SALE_STARTS : starts) ? GIVEN_STARTS : 0;
        change->given |= row_cell(reader, dates_offers ? FIELD_SALE_ENDS : ends) ? GIVEN_ENDS : 0;
    }
    return true;
}

/* Reads the sale price. Shopify has none: its price is the one to pay, and a higher "compare at" price is the
 * regular one. */
static bool read_offer(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    if (!row_cell(reader, FIELD_SALE_PRICE)) {
        int64_t old_price;
        if (!row_read_amount(reader, FIELD_COMPARE_AT_PRICE, GIVEN_SALE_PRICE, &old_price))
            return false;
        if (change->price != NO_AMOUNT && old_price > change->price) {
            change->sale_price = change->price;
            change->price = old_price;
        }
        return true;
    }
    if (!row_read_amount(reader, FIELD_SALE_PRICE, GIVEN_SALE_PRICE, &change->sale_price))
        return false;
    if (change->price == NO_AMOUNT || row_is_verbatim(reader, row_cell(reader, FIELD_SALE_PRICE)))
        return true;
    if (change->sale_price == change->price)
        change->sale_price = NO_AMOUNT;
    return change->sale_price <= change->price ||
           row_reject(reader, FIELD_SALE_PRICE, "is above the regular price");
}

/* With two prices in the row, the pack size shows which of them the unit price goes with. */
static bool unit_price_is_regular(const struct product_change *change)
{
    struct quantity pack;
    if (change->unit_price == NO_AMOUNT || change->price == NO_AMOUNT || change->sale_price == NO_AMOUNT ||
        !quantity_parse(change->details.quantity, false, &pack))
        return false;
    int64_t distances[2] = {INT64_MAX, INT64_MAX};
    for (const struct measure *per = measures; per->name; per++) {
        for (int i = 0; i < 2 && per->dimension == pack.dimension; i++) {
            int64_t computed =
                money_scale((i ? change->price : change->sale_price) * 10, per->size, pack.size);
            if (llabs(computed - change->unit_price) < distances[i])
                distances[i] = llabs(computed - change->unit_price);
        }
    }
    /* Allow 2% for a rounded pack size, and half a minor unit (5 tenths) for a rounded unit price. */
    return distances[1] < distances[0] && distances[1] <= change->unit_price / 50 + 5;
}

bool row_read_prices(struct row_reader *reader)
{
    struct product_change *change = &reader->record->change;
    if (!row_read_amount(reader, FIELD_PRICE, GIVEN_PRICE, &change->price) || !read_offer(reader) ||
        !read_dates(reader) ||
        !row_read_amount(reader, FIELD_DEPOSIT, GIVEN_DEPOSIT, &change->details.deposit))
        return false;
    read_reference_price(reader, FIELD_UNIT_PRICE, GIVEN_UNIT_PRICE, &change->unit_price);
    read_reference_price(reader, FIELD_PRIOR_PRICE, GIVEN_PRIOR_PRICE, &change->prior_price);
    read_anchor_price(reader);
    change->unit_price_is_regular = !change->is_round_trip && unit_price_is_regular(change);

    const char *price_cell = row_cell(reader, FIELD_PRICE);
    if (!price_cell || change->price != NO_AMOUNT || row_is_verbatim(reader, price_cell))
        return true;
    /* Keep the stored regular price, which the product needs before and after a dated offer. */
    if (change->sale_price != NO_AMOUNT && (change->starts || change->ends))
        change->given &= ~GIVEN_PRICE;
    if (change->sale_price == NO_AMOUNT && !cell_means_empty(price_cell))
        return row_reject(reader, FIELD_PRICE, "is not a price that a shelf can show");
    if (change->sale_price == NO_AMOUNT)
        reader->record->state = RECORD_UNPRICED;
    return true;
}
