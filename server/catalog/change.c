#include "server/catalog/change.h"

#include <string.h>

#include "server/catalog/fold.h"
#include "server/catalog/gtin.h"
#include "server/catalog/price_change.h"
#include "server/catalog/pricing.h"
#include "server/catalog/reference_prices.h"

static const struct product_details no_details = {.name = "",
                                                  .brand = "",
                                                  .quantity = "",
                                                  .unit_price_per = "",
                                                  .gtins = "",
                                                  .fields = "",
                                                  .deposit = NO_AMOUNT};

void product_change_init(struct product_change *change, enum change_kind kind, const char *sku)
{
    *change = (struct product_change){
        .kind = kind,
        .sku = sku,
        .details = no_details,
        .price = NO_AMOUNT,
        .sale_price = NO_AMOUNT,
        .unit_price = NO_AMOUNT,
        .prior_price = NO_AMOUNT,
    };
}

void product_init(struct product *product, const char *sku)
{
    product->id = 0;
    product->sku = sku;
    product->details = no_details;
    product->progress = (struct product_progress){0};
    pricing_init(&product->pricing);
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
           strcmp(a->gtins, b->gtins) == 0 && strcmp(a->fields, b->fields) == 0 && a->deposit == b->deposit;
}

struct listed_offer listed_offer_of(const struct pricing *pricing)
{
    struct prices prices = pricing_prices(pricing);
    const struct scheduled_price *next = pricing_next_offer(pricing);
    if (prices.offer == NO_AMOUNT && next)
        return (struct listed_offer){next->amount, next->starts, next->ends, next};
    return (struct listed_offer){prices.offer, prices.offer_starts, prices.offer_ends, NULL};
}

/* A product that is sent back repeats the unit price and prior price that the gateway computed. Stored as the
 * store's own, they would no longer follow the price, so ignore every value that was not edited. */
static void drop_unchanged_members(const struct product *product, struct product_change *change,
                                   const struct catalog_settings *settings)
{
    const struct pricing *pricing = &product->pricing;
    struct prices prices = pricing_prices(pricing);
    struct listed_offer offer = listed_offer_of(pricing);
    struct unit_price unit = unit_price_of(prices.current, &pricing->own, &product->details, settings);

    if (change->unit_price == unit_price_in_tenths(&unit, settings))
        change->given &= ~GIVEN_UNIT_PRICE;
    if (unit.per && strcmp(change->details.unit_price_per, unit.per->name) == 0)
        change->given &= ~GIVEN_UNIT_PRICE_PER;
    if (change->prior_price == reduction_of(pricing, settings).prior_price)
        change->given &= ~GIVEN_PRIOR_PRICE;
    if (change->price != prices.regular)
        return;
    change->given &= ~GIVEN_PRICE;
    if (change->sale_price == offer.amount && change->starts == offer.starts && change->ends == offer.ends)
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
    if (!(change->given & GIVEN_FIELDS))
        return true;

    bool replaces = change->kind == CHANGE_PUT || *new->fields == '\0';
    if (!merge_fields(replaces ? "" : details->fields, new->fields, &effect->fields, error))
        return false;
    details->fields = effect->fields;
    return true;
}

bool product_apply(struct product *product, const struct product_change *change,
                   const struct change_context *context, struct change_effect *effect, struct error *error)
{
    *effect = (struct change_effect){0};
    struct product_change meant = *change;
    if (change->is_round_trip && product->id != 0)
        drop_unchanged_members(product, &meant, context->settings);

    struct product_details old = product->details;
    if (!apply_details(&product->details, &meant, effect, error))
        return false;
    bool is_other_pack = strcmp(old.quantity, product->details.quantity) != 0 ||
                         strcmp(old.unit_price_per, product->details.unit_price_per) != 0;
    /* The store's own unit price was for the old pack size. */
    if (is_other_pack) {
        product->pricing.own.unit_price = NO_AMOUNT;
        for (size_t i = 0; i < product->pricing.scheduled_count; i++)
            product->pricing.scheduled[i].own.unit_price = NO_AMOUNT;
    }
    return price_change_apply(product, &meant, context, &effect->scheduled_for, error);
}
