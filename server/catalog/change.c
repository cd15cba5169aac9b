#include "server/catalog/change.h"

#include <string.h>

#include "server/catalog/fold.h"
#include "server/catalog/gtin.h"
#include "server/catalog/price_change.h"
#include "server/catalog/reference_prices.h"

static const struct product_details no_details = {.name = "",
                                                  .brand = "",
                                                  .quantity = "",
                                                  .unit_price_per = "",
                                                  .gtins = "",
                                                  .fields = "",
                                                  .deposit = NO_AMOUNT,
                                                  .category = "",
                                                  .anchor_price = NO_AMOUNT};

void product_change_init(struct product_change *change, enum change_kind kind, const char *sku)
{
    *change = (struct product_change){
        .kind = kind,
        .sku = sku,
        .details = no_details,
        .price = NO_AMOUNT,
        .sale_price = NO_AMOUNT,
        .card_price = NO_AMOUNT,
        .condition = "",
        .multi_buy.price = NO_AMOUNT,
        .unit_price = NO_AMOUNT,
        .prior_price = NO_AMOUNT,
    };
}

void product_init(struct product *product, const char *sku)
{
    *product = (struct product){.sku = sku, .details = no_details};
}

void change_effect_free(struct change_effect *effect)
{
    statement_free(&effect->statement);
    free(effect->fields);
}

const char *sku_problem(const char *sku)
{
    size_t length = strlen(sku);
    if (length == 0)
        return "is empty";
    if (length > MAX_SKU)
        return "is longer than 200 bytes";
    if (sku[0] == ' ' || sku[length - 1] == ' ')
        return "starts or ends with a space";
    if (strcmp(sku, ".") == 0 || strcmp(sku, "..") == 0)
        return "cannot be part of an address";
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)sku[i] < ' ' || sku[i] == 0x7F)
            return "holds a control character";
    return NULL;
}

bool product_details_equal(const struct product_details *a, const struct product_details *b)
{
    return strcmp(a->name, b->name) == 0 && strcmp(a->brand, b->brand) == 0 &&
           strcmp(a->quantity, b->quantity) == 0 && strcmp(a->unit_price_per, b->unit_price_per) == 0 &&
           strcmp(a->gtins, b->gtins) == 0 && strcmp(a->fields, b->fields) == 0 && a->deposit == b->deposit &&
           strcmp(a->category, b->category) == 0 && a->sold_out == b->sold_out &&
           a->anchor_price == b->anchor_price;
}

struct multi_buy multi_buy_of(const struct price_entry *entry)
{
    if (!entry)
        return (struct multi_buy){.price = NO_AMOUNT};
    return (struct multi_buy){entry->terms.quantity, entry->terms.pay_for, entry->terms.amount};
}

static bool repeats_offer(const struct product_change *change, const struct price_entry *offer)
{
    if (!offer)
        return change->sale_price == NO_AMOUNT && change->starts == 0 && change->ends == 0;
    return change->sale_price == offer->terms.amount && change->starts == offer->starts &&
           change->ends == offer->ends &&
           (!(change->given & GIVEN_MARKDOWN) || change->is_markdown == offer->terms.is_markdown);
}

/* A product that is sent back repeats the unit price and prior price that the gateway computed. Stored as the
 * store's own, they would no longer follow the price, so ignore every value that was not edited. */
static void drop_unchanged_members(const struct product *product, const struct price_book *book,
                                   struct product_change *change, const struct catalog_settings *settings)
{
    struct prices prices = book_prices(book);
    const struct price_entry *card = prices.entries[ENTRY_CARD_PRICE];
    struct multi_buy multi_buy = multi_buy_of(prices.entries[ENTRY_MULTI_BUY]);
    struct unit_price unit =
        unit_price_of(prices.current, &book->own_unit_price, &product->details, settings);

    if (change->unit_price == unit_price_in_tenths(&unit, settings))
        change->given &= ~GIVEN_UNIT_PRICE;
    if (unit.per && strcmp(change->details.unit_price_per, unit.per->name) == 0)
        change->given &= ~GIVEN_UNIT_PRICE_PER;
    if (change->prior_price == reduction_of(book, settings).prior_price)
        change->given &= ~GIVEN_PRIOR_PRICE;
    if (change->card_price == (card ? card->terms.amount : NO_AMOUNT) &&
        strcmp(change->condition, card ? card->terms.condition : "") == 0)
        change->given &= ~(GIVEN_CARD_PRICE | GIVEN_CONDITION);
    if (memcmp(&change->multi_buy, &multi_buy, sizeof multi_buy) == 0)
        change->given &= ~GIVEN_MULTI_BUY;
    if (change->price != prices.regular)
        return;
    change->given &= ~GIVEN_PRICE;
    if (repeats_offer(change, book_listed_offer(book)))
        change->given &= ~GIVEN_OFFER;
}

static json_t *parse_fields(const char *text)
{
    json_t *fields = *text ? json_loads(text, 0, NULL) : NULL;
    return fields ? fields : json_object();
}

static bool merge_fields(const char *old, const char *patch_text, char **merged, struct error *error)
{
    json_t *fields = parse_fields(old);
    json_t *patch = parse_fields(patch_text);
    const char *name;
    json_t *value;
    json_object_foreach (patch, name, value) {
        if (json_string_length(value) > 0)
            json_object_set(fields, name, value);
        else
            json_object_del(fields, name);
    }
    size_t count = json_object_size(fields);
    *merged = count ? json_dumps(fields, JSON_COMPACT | JSON_SORT_KEYS) : xstrdup("");
    json_decref(patch);
    json_decref(fields);
    if (count > MAX_FIELD_COUNT || strlen(*merged) > MAX_FIELDS)
        return FAIL_FIELD(error, ERROR_INVALID, "fields", "a product may have %d fields, of %d bytes in all",
                          MAX_FIELD_COUNT, MAX_FIELDS);
    return true;
}

/* Whether two lists differ only in order. Price lists often reorder barcodes, and the label draws the first,
 * so a new order would refresh the tag for nothing. */
static bool same_barcodes(const char *old, const char *new)
{
    if (strlen(old) != strlen(new))
        return false;
    for (char code[GTIN_SIZE]; gtin_list_next(&new, code);)
        if (!word_is_among(code, old, ' '))
            return false;
    return true;
}

static bool apply_details(struct product_details *details, const struct product_change *change,
                          struct change_effect *effect, struct error *error)
{
    const struct product_details *new = &change->details;
    if (change->given & GIVEN_NAME)
        details->name = new->name;
    if (change->given & GIVEN_BRAND)
        details->brand = new->brand;
    if (change->given & GIVEN_QUANTITY)
        details->quantity = new->quantity;
    if (change->given & GIVEN_UNIT_PRICE_PER)
        details->unit_price_per = new->unit_price_per;
    if (change->given & GIVEN_GTINS &&
        !(change->kind == CHANGE_FILE_ROW && same_barcodes(details->gtins, new->gtins)))
        details->gtins = new->gtins;
    if (change->given & GIVEN_DEPOSIT)
        details->deposit = new->deposit;
    if (change->given & GIVEN_CATEGORY)
        details->category = new->category;
    if (change->given & GIVEN_SOLD_OUT)
        details->sold_out = new->sold_out;
    if (change->given & GIVEN_ANCHOR_PRICE)
        details->anchor_price = new->anchor_price;
    if (!(change->given & GIVEN_FIELDS))
        return true;

    bool replaces = change->kind == CHANGE_PUT || *new->fields == '\0';
    if (!merge_fields(replaces ? "" : details->fields, new->fields, &effect->fields, error))
        return false;
    details->fields = effect->fields;
    return true;
}

bool product_apply(struct product *product, struct price_book *book, const struct product_change *change,
                   const struct change_context *context, struct change_effect *effect, struct error *error)
{
    *effect = (struct change_effect){0};
    statement_begin(&effect->statement, book);
    struct product_change meant = *change;
    if (change->is_round_trip && product->id != 0)
        drop_unchanged_members(product, book, &meant, context->settings);

    struct product_details old = product->details;
    if (!apply_details(&product->details, &meant, effect, error))
        return false;
    bool is_other_pack = strcmp(old.quantity, product->details.quantity) != 0 ||
                         strcmp(old.unit_price_per, product->details.unit_price_per) != 0;
    /* The store's own unit price was for the old pack size. */
    if (is_other_pack || product->id == 0)
        statement_forget_unit_prices(&effect->statement);
    return price_change_apply(product, &meant, context, effect, error);
}
