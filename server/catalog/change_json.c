#include "server/catalog/change_json.h"

#include <stdio.h>
#include <string.h>

#include "server/base/fields.h"
#include "server/catalog/fold.h"
#include "server/catalog/gtin.h"
#include "server/catalog/local_time.h"
#include "server/catalog/money.h"
#include "server/catalog/quantity.h"

#define PRICE_FIELDS                                                                                         \
    "sku", "price", "sale_price", "markdown", "card_price", "condition", "multi_buy", "unit_price",          \
        "prior_price"
#define WRITABLE_FIELDS                                                                                      \
    PRICE_FIELDS, "name", "brand", "sale_starts", "sale_ends", "quantity", "unit_price_per", "deposit",      \
        "gtins", "fields", "price_source", "category", "sold_out", "anchor_price"
#define READ_ONLY_FIELDS                                                                                     \
    "current_price", "on_offer", "reduction_percent", "prior_price_note", "card_price_ends",                 \
        "multi_buy_ends", "promotion", "scheduled", "interrupted", "labels", "update"

enum {
    /* What a PUT clears by leaving it out. The store's own unit price and prior price are not among them:
     * they stay until the price changes. */
    REPLACED_BY_PUT = GIVEN_NAME | GIVEN_BRAND | GIVEN_QUANTITY | GIVEN_UNIT_PRICE_PER | GIVEN_GTINS |
                      GIVEN_FIELDS | GIVEN_DEPOSIT | GIVEN_CATEGORY | GIVEN_SOLD_OUT | GIVEN_ANCHOR_PRICE |
                      GIVEN_PRICE | GIVEN_SALE_PRICE | GIVEN_DATES | GIVEN_CARD_PRICE | GIVEN_CONDITION |
                      GIVEN_MULTI_BUY,
};

struct change_reader {
    const json_t *object;
    const struct catalog_settings *settings;
    struct product_change *change;
    struct error *error;
};

/* Marks the member as given if the object has it. Returns its value; NULL when it is absent or null. */
static const json_t *mark_given(struct change_reader *reader, const char *name, enum given member)
{
    const json_t *value = json_object_get(reader->object, name);
    if (value)
        reader->change->given |= member;
    return json_is_null(value) ? NULL : value;
}

/* A JSON number is a double. Accept it only if writing it with `decimals` digits loses nothing. */
static enum money_result parse_number(double number, int decimals, int64_t *amount)
{
    char text[64];
    if (number < 0)
        return MONEY_NEGATIVE;
    if (number > (double)MONEY_MAX)
        return MONEY_TOO_LARGE;
    snprintf(text, sizeof text, "%.*f", decimals, number == 0 ? 0.0 : number);
    return strtod(text, NULL) == number ? money_parse(text, decimals, amount) : MONEY_TOO_PRECISE;
}

static bool read_amount(struct change_reader *reader, const char *name, enum given member, int64_t *amount)
{
    const json_t *value = mark_given(reader, name, member);
    if (!value)
        return true;
    /* A unit price may have one decimal more than the currency. */
    int decimals = reader->settings->decimals + (member == GIVEN_UNIT_PRICE);
    enum money_result result = MONEY_MALFORMED;
    if (json_is_string(value))
        result = money_parse(json_string_value(value), decimals, amount);
    else if (json_is_number(value))
        result = parse_number(json_number_value(value), decimals, amount);

    if (result == MONEY_TOO_PRECISE)
        return FAIL_FIELD(reader->error, ERROR_INVALID, name, "has too many decimals; %s allows %d",
                          reader->settings->currency, decimals);
    return result == MONEY_OK ||
           FAIL_FIELD(reader->error, ERROR_INVALID, name, "%s", money_result_text(result));
}

static bool read_instant(struct change_reader *reader, const char *name, enum given member, int64_t *instant)
{
    const json_t *value = mark_given(reader, name, member);
    enum period_edge edge = member == GIVEN_ENDS ? PERIOD_END : PERIOD_START;
    if (!value || (json_is_string(value) &&
                   local_time_parse(json_string_value(value), edge, reader->settings->time_zone, instant)))
        return true;
    return FAIL_FIELD(reader->error, ERROR_INVALID, name,
                      "is not an RFC 3339 instant such as 2026-03-29T08:00:00+02:00");
}

static bool read_text(struct change_reader *reader, const char *name, enum given member, size_t max,
                      const char **text)
{
    return !mark_given(reader, name, member) ||
           field_text(reader->object, name, FIELD_OPTIONAL, max, text, reader->error);
}

static bool read_measure(struct change_reader *reader)
{
    const char **text = &reader->change->details.unit_price_per;
    if (!read_text(reader, "unit_price_per", GIVEN_UNIT_PRICE_PER, MAX_QUANTITY, text))
        return false;
    const struct measure *measure = measure_parse(*text);
    if (measure)
        *text = measure->name;
    else if (**text)
        return FAIL_FIELD(reader->error, ERROR_INVALID, "unit_price_per",
                          "is not a measure such as kg, 100 g, l or item");
    return true;
}

static bool read_gtins(struct change_reader *reader, struct buffer *gtins)
{
    const json_t *array = mark_given(reader, "gtins", GIVEN_GTINS);
    if (array && (!json_is_array(array) || json_array_size(array) > MAX_GTIN_COUNT))
        return FAIL_FIELD(reader->error, ERROR_INVALID, "gtins", "must be an array of at most %d barcodes",
                          MAX_GTIN_COUNT);
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *code = json_string_value(json_array_get(array, i));
        char key[GTIN_SIZE];
        if (!code || !gtin_key(code, key))
            return FAIL(reader->error, ERROR_INVALID, "gtins[%zu]: must be a string of up to 14 digits", i);
        if (gtins->size == 0 || !word_is_among(code, gtins->data, ' '))
            buffer_printf(gtins, "%s%s", gtins->size ? " " : "", code);
        reader->change->details.gtins = gtins->data;
    }
    return true;
}

static bool read_fields(struct change_reader *reader, char **text)
{
    json_t *fields = (json_t *)mark_given(reader, "fields", GIVEN_FIELDS);
    if (!fields)
        return true;
    if (!json_is_object(fields))
        return FAIL_FIELD(reader->error, ERROR_INVALID, "fields", "must be an object of texts");
    const char *name;
    json_t *value;
    json_object_foreach (fields, name, value) {
        const char *unused;
        if (*name == '\0' || strlen(name) > MAX_FIELD_NAME)
            return FAIL_FIELD(reader->error, ERROR_INVALID, "fields", "a name must have 1 to %d bytes",
                              MAX_FIELD_NAME);
        if (!field_text(fields, name, FIELD_NULLABLE, MAX_FIELD_VALUE, &unused, reader->error))
            return FAIL_WITHIN(reader->error, "fields.");
    }
    reader->change->details.fields = *text = json_dumps(fields, JSON_COMPACT);
    return true;
}

static bool read_sku(struct change_reader *reader)
{
    const char **sku = &reader->change->sku;
    const char *stated = *sku;
    if (!field_text(reader->object, "sku", *sku ? FIELD_OPTIONAL : FIELD_REQUIRED, MAX_SKU, &stated,
                    reader->error))
        return false;
    if (*sku && strcmp(stated, *sku) != 0)
        return FAIL_FIELD(reader->error, ERROR_INVALID, "sku", "differs from the one in the path");
    *sku = stated;
    return !sku_problem(*sku) || FAIL_FIELD(reader->error, ERROR_INVALID, "sku", "%s", sku_problem(*sku));
}

static bool read_flag(struct change_reader *reader, const char *name, enum given member, bool *flag)
{
    return !mark_given(reader, name, member) ||
           field_bool(reader->object, name, FIELD_OPTIONAL, flag, reader->error);
}

bool multi_buy_read(const json_t *object, const struct catalog_settings *settings,
                    struct multi_buy *multi_buy, struct error *error)
{
    struct product_change unused = {0};
    struct change_reader reader = {object, settings, &unused, error};
    *multi_buy = multi_buy_of(NULL);
    if (!json_is_object(object))
        return FAIL_FIELD(error, ERROR_INVALID, "multi_buy",
                          "must be an object with a quantity, and a price or pay_for");
    if (!fields_known(object, FIELD_NAMES("quantity", "price", "pay_for"), error) ||
        !field_int(object, "quantity", FIELD_REQUIRED, 2, MAX_MULTI_BUY_QUANTITY, &multi_buy->quantity,
                   error) ||
        !field_int(object, "pay_for", FIELD_NULLABLE, 1, multi_buy->quantity - 1, &multi_buy->pay_for,
                   error) ||
        !read_amount(&reader, "price", GIVEN_PRICE, &multi_buy->price))
        return FAIL_WITHIN(error, "multi_buy.");
    if ((multi_buy->price != NO_AMOUNT) == (multi_buy->pay_for != 0))
        return FAIL_FIELD(error, ERROR_INVALID, "multi_buy", "needs either a price or pay_for");
    return true;
}

/* The members that a product and an entry of POST /prices share. */
static bool read_prices(struct change_reader *reader)
{
    struct product_change *change = reader->change;
    const json_t *multi_buy = mark_given(reader, "multi_buy", GIVEN_MULTI_BUY);
    return read_amount(reader, "price", GIVEN_PRICE, &change->price) &&
           read_amount(reader, "sale_price", GIVEN_SALE_PRICE, &change->sale_price) &&
           read_flag(reader, "markdown", GIVEN_MARKDOWN, &change->is_markdown) &&
           read_amount(reader, "card_price", GIVEN_CARD_PRICE, &change->card_price) &&
           read_text(reader, "condition", GIVEN_CONDITION, MAX_CONDITION, &change->condition) &&
           (!multi_buy || multi_buy_read(multi_buy, reader->settings, &change->multi_buy, reader->error)) &&
           read_amount(reader, "unit_price", GIVEN_UNIT_PRICE, &change->unit_price) &&
           read_amount(reader, "prior_price", GIVEN_PRIOR_PRICE, &change->prior_price);
}

static bool read_price_source(struct change_reader *reader)
{
    struct product_change *change = reader->change;
    int scope = -1;
    if (!field_choice(reader->object, "price_source", FIELD_OPTIONAL, FIELD_NAMES("store", "chain"), &scope,
                      reader->error))
        return false;
    change->follow_chain = scope == SCOPE_CHAIN && !change->is_round_trip;
    change->overrides_chain = scope == SCOPE_STORE && !change->is_round_trip;
    if (change->follow_chain &&
        change->given & (GIVEN_PRICE | GIVEN_OFFER | GIVEN_CARD_PRICE | GIVEN_MULTI_BUY))
        return FAIL_FIELD(reader->error, ERROR_INVALID, "price_source", "\"chain\" cannot come with a price");
    return true;
}

bool json_change_read(const json_t *body, enum change_kind kind, const char *sku,
                      const struct catalog_settings *settings, struct json_change *read, struct error *error)
{
    *read = (struct json_change){0};
    struct product_change *change = &read->change;
    struct product_details *details = &change->details;
    struct change_reader reader = {body, settings, change, error};
    product_change_init(change, kind, sku);
    change->given = kind == CHANGE_PUT ? REPLACED_BY_PUT : 0;
    if (!fields_known(body, FIELD_NAMES(WRITABLE_FIELDS, READ_ONLY_FIELDS), error))
        return false;
    /* Only the API's answers have `current_price`, so a body with it was read and sent back. */
    change->is_round_trip = json_object_get(body, "current_price");
    if (change->is_round_trip && !json_object_get(body, "price") && !json_object_get(body, "sale_price"))
        return FAIL_FIELD(error, ERROR_INVALID, "current_price", "is read-only; set price or sale_price");

    return read_sku(&reader) && read_text(&reader, "name", GIVEN_NAME, MAX_NAME, &details->name) &&
           read_text(&reader, "brand", GIVEN_BRAND, MAX_BRAND, &details->brand) &&
           read_text(&reader, "quantity", GIVEN_QUANTITY, MAX_QUANTITY, &details->quantity) &&
           read_measure(&reader) && read_gtins(&reader, &read->gtins) &&
           read_fields(&reader, &read->fields) &&
           read_amount(&reader, "deposit", GIVEN_DEPOSIT, &details->deposit) && read_prices(&reader) &&
           read_text(&reader, "category", GIVEN_CATEGORY, MAX_CATEGORY, &details->category) &&
           read_flag(&reader, "sold_out", GIVEN_SOLD_OUT, &details->sold_out) &&
           read_amount(&reader, "anchor_price", GIVEN_ANCHOR_PRICE, &details->anchor_price) &&
           read_instant(&reader, "sale_starts", GIVEN_STARTS, &change->starts) &&
           read_instant(&reader, "sale_ends", GIVEN_ENDS, &change->ends) && read_price_source(&reader);
}

void json_change_free(struct json_change *read)
{
    buffer_free(&read->gtins);
    free(read->fields);
}

bool price_entry_check_dated(const struct product_change *change, struct error *error)
{
    const struct {
        const char *name;
        enum given member;
        bool is_null;
    } others[] = {
        {"sale_price", GIVEN_SALE_PRICE, change->sale_price == NO_AMOUNT},
        {"card_price", GIVEN_CARD_PRICE, change->card_price == NO_AMOUNT},
        {"multi_buy", GIVEN_MULTI_BUY, change->multi_buy.quantity == 0},
    };
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (!(change->given & others[i].member))
            continue;
        if (change->price != NO_AMOUNT)
            return FAIL_FIELD(error, ERROR_INVALID, others[i].name,
                              "an entry with dates takes price or %s, not both", others[i].name);
        if (others[i].is_null)
            return FAIL_FIELD(error, ERROR_INVALID, others[i].name,
                              "null ends an offer at once, and takes no dates");
    }
    return true;
}

bool price_entry_read(const json_t *entry, const struct catalog_settings *settings,
                      struct product_change *change, struct error *error)
{
    struct change_reader reader = {entry, settings, change, error};
    product_change_init(change, CHANGE_PRICE_ENTRY, NULL);
    if (!fields_known(entry, FIELD_NAMES(PRICE_FIELDS, "starts_at", "ends_at"), error) ||
        !read_sku(&reader) || !read_prices(&reader) ||
        !read_instant(&reader, "starts_at", GIVEN_STARTS, &change->starts) ||
        !read_instant(&reader, "ends_at", GIVEN_ENDS, &change->ends))
        return false;

    if (change->price == NO_AMOUNT)
        change->given &= ~GIVEN_PRICE;
    if (change->is_markdown && !(change->given & GIVEN_SALE_PRICE))
        return FAIL_FIELD(error, ERROR_INVALID, "markdown", "needs a sale_price");
    if (*change->condition && change->card_price == NO_AMOUNT)
        return FAIL_FIELD(error, ERROR_INVALID, "condition", "needs a card_price");
    if (!(change->given & (GIVEN_PRICE | GIVEN_SALE_PRICE | GIVEN_CARD_PRICE | GIVEN_MULTI_BUY)))
        return FAIL_FIELD(error, ERROR_INVALID, "price",
                          "an entry needs a price or a sale_price, a card_price or a multi_buy");
    return (change->starts == 0 && change->ends == 0) || price_entry_check_dated(change, error);
}
