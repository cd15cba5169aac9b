/* Reads a row's card price and multi-buy. See row.h. */
#include "server/base/number.h"
#include "server/catalog/change_json.h"
#include "server/catalog/product_json.h"
#include "server/import/rows/row.h"

/* In a shop's feed, "condition" tells the state of the goods. */
static bool is_state_of_goods(const struct row_reader *reader, const char *cell)
{
    if (reader->options->columns[FIELD_CONDITION] || reader->list->columns.origin != ORIGIN_OTHER)
        return false;
    return cell_is_among(cell, "new used refurbished");
}

static bool read_card_price(struct row_reader *reader)
{
    struct price_record *record = reader->record;
    struct product_change *change = &record->change;
    if (!row_read_amount(reader, FIELD_CARD_PRICE, GIVEN_CARD_PRICE, &change->card_price))
        return false;
    if (change->card_price == NO_AMOUNT)
        return true;
    record->card_price_end.is_given = row_cell(reader, FIELD_CARD_PRICE_ENDS);
    return row_read_instant(reader, FIELD_CARD_PRICE_ENDS, &record->card_price_end.at) &&
           (is_state_of_goods(reader, row_cell(reader, FIELD_CONDITION)) ||
            row_read_detail(reader, FIELD_CONDITION, GIVEN_CONDITION, MAX_CONDITION, &change->condition));
}

/* What is no number is set as text, so that multi_buy_read() names the fault. */
static void set_count(const struct row_reader *reader, enum field field, json_t *terms, const char *name)
{
    const char *cell = row_cell(reader, field);
    char text[QUOTE_SIZE];
    int64_t count;
    if (!cell || cell_means_empty(cell))
        return;
    cell_clean(cell, text, sizeof text);
    json_object_set_new(terms, name,
                        number_parse(text, 0, INT32_MAX, &count) ? json_integer(count) : json_string(text));
}

static bool read_multi_buy_terms(struct row_reader *reader)
{
    const struct catalog_settings *settings = &reader->options->settings;
    struct product_change *change = &reader->record->change;
    int64_t price;
    if (!row_read_amount(reader, FIELD_MULTI_BUY_PRICE, GIVEN_MULTI_BUY, &price))
        return false;
    if (row_cell(reader, FIELD_MULTI_BUY_QUANTITY) || row_cell(reader, FIELD_MULTI_BUY_PAY_FOR))
        change->given |= GIVEN_MULTI_BUY;
    if (!(change->given & GIVEN_MULTI_BUY))
        return true;

    json_t *terms = json_object();
    set_count(reader, FIELD_MULTI_BUY_QUANTITY, terms, "quantity");
    set_count(reader, FIELD_MULTI_BUY_PAY_FOR, terms, "pay_for");
    if (price != NO_AMOUNT)
        json_object_set_new(terms, "price", amount_json(price, settings->decimals));
    struct error error;
    bool read = json_object_size(terms) == 0 || multi_buy_read(terms, settings, &change->multi_buy, &error);
    if (!read)
        problems_add(&reader->list->problems, SEVERITY_ERROR, reader->record->row,
                     price_list_header(reader->list, FIELD_MULTI_BUY_QUANTITY), "%s", error.message);
    json_decref(terms);
    return read;
}

static bool read_multi_buy(struct row_reader *reader)
{
    struct price_record *record = reader->record;
    /* A JSON object becomes a column for each of its members, so this cell is null or of the wrong type. */
    const char *whole = row_cell(reader, FIELD_MULTI_BUY);
    if (whole && cell_means_empty(whole))
        record->change.given |= GIVEN_MULTI_BUY;
    else if (whole)
        row_pass_over(reader, FIELD_MULTI_BUY, "is not an object with a quantity, and a price or pay_for");
    if (!read_multi_buy_terms(reader))
        return false;
    if (record->change.multi_buy.quantity == 0)
        return true;
    record->multi_buy_end.is_given = row_cell(reader, FIELD_MULTI_BUY_ENDS);
    return row_read_instant(reader, FIELD_MULTI_BUY_ENDS, &record->multi_buy_end.at);
}

bool row_read_conditional_prices(struct row_reader *reader)
{
    return read_card_price(reader) && read_multi_buy(reader);
}
