#include "server/catalog/label.h"

#include <string.h>

#include "server/catalog/change_json.h"
#include "server/catalog/pricing.h"
#include "server/catalog/reference_prices.h"
#include "server/storage/products.h"

/* The label keeps its own copy of every text in one block, arrays first. This is where the next text goes. */
struct texts {
    char *free_space;
};

static char *append_text(struct texts *texts, const char *text)
{
    char *copy = texts->free_space;
    texts->free_space = stpcpy(copy, text) + 1;
    return copy;
}

static size_t count_gtins(const char *gtins)
{
    size_t count = *gtins != '\0';
    for (; *gtins; gtins++)
        count += *gtins == ' ';
    return count;
}

static void copy_texts(const struct product *product, const struct catalog_settings *settings,
                       struct catalog_label *label)
{
    const struct product_details *details = &product->details;
    struct label_content *content = &label->content;
    json_t *values = *details->fields ? json_loads(details->fields, 0, NULL) : NULL;
    size_t field_count = json_object_size(values);
    size_t gtin_count = count_gtins(details->gtins);

    const char *const all[] = {settings->currency, settings->locale, settings->time_zone,
                               product->sku,       details->name,    details->brand,
                               details->quantity,  details->gtins,   details->fields};
    size_t size = field_count * sizeof(struct label_field) + gtin_count * sizeof(char *);
    for (size_t i = 0; i < COUNT_OF(all); i++)
        size += strlen(all[i]) + 1;
    struct label_field *fields = label->memory = xmalloc(size);
    const char **gtins = (const char **)(fields + field_count);
    struct texts texts = {(char *)(gtins + gtin_count)};

    content->store =
        (struct label_store){append_text(&texts, settings->currency), (uint8_t)settings->decimals,
                             append_text(&texts, settings->locale), append_text(&texts, settings->time_zone)};
    content->sku = append_text(&texts, product->sku);
    content->name = append_text(&texts, details->name);
    content->brand = append_text(&texts, details->brand);
    content->quantity = append_text(&texts, details->quantity);
    content->gtins = gtins;
    for (char *rest = append_text(&texts, details->gtins); content->gtin_count < gtin_count;)
        gtins[content->gtin_count++] = strsep(&rest, " ");

    const char *name;
    json_t *value;
    content->fields = fields;
    json_object_foreach (values, name, value)
        fields[content->field_count++] =
            (struct label_field){append_text(&texts, name), append_text(&texts, json_string_value(value))};
    json_decref(values);
}

static struct label_measure label_measure_of(const struct measure *measure)
{
    return measure ? (struct label_measure){measure->count, measure->unit} : (struct label_measure){0};
}

/* Under the European rules a unit price that only repeats the price is left out. */
static struct label_unit_price label_unit_price_of(const struct unit_price *unit, int64_t price,
                                                   const struct catalog_settings *settings)
{
    bool repeats_price = unit_price_in_tenths(unit, settings) == price * 10;
    if (unit->amount == NO_AMOUNT || !unit->per || (repeats_price && settings->rules == RULES_EU))
        return (struct label_unit_price){0};
    return (struct label_unit_price){unit->amount, (uint8_t)unit->decimals, label_measure_of(unit->per)};
}

static void fill_offer(const struct product *product, const struct catalog_settings *settings,
                       struct label_content *content)
{
    const struct pricing *pricing = &product->pricing;
    struct prices prices = pricing_prices(pricing);
    struct reduction reduction = reduction_of(pricing, settings);
    if (prices.offer != NO_AMOUNT && prices.regular > prices.offer) {
        struct unit_price unit = unit_price_of(prices.regular, &pricing->own, &product->details, settings);
        content->regular_price = prices.regular;
        if (!content->loose.unit)
            content->regular_unit_price = label_unit_price_of(&unit, prices.regular, settings);
    }
    content->on_offer = reduction.may_show_as_offer;
    content->offer_ends_ms = reduction.may_show_as_offer ? prices.offer_ends : 0;
    if (reduction.may_show_reduction) {
        content->prior_price = reduction.prior_price;
        content->prior_is_30_day_low = settings->rules == RULES_EU;
        content->percent_off = (uint8_t)reduction.percent;
    }
}

static void fill_prices(const struct product *product, const struct catalog_settings *settings,
                        struct label_content *content)
{
    int64_t price = pricing_prices(&product->pricing).current;
    content->kind = price == NO_AMOUNT ? LABEL_NO_PRICE : LABEL_PRODUCT;
    if (price == NO_AMOUNT)
        return;
    struct unit_price unit = unit_price_of(price, &product->pricing.own, &product->details, settings);
    const struct measure *loose = loose_measure(price, &unit, &product->details, settings);
    content->price = price;
    content->deposit = product->details.deposit == NO_AMOUNT ? 0 : product->details.deposit;
    content->loose = label_measure_of(loose);
    if (!loose || loose != unit.per)
        content->unit_price = label_unit_price_of(&unit, price, settings);
    fill_offer(product, settings, content);
}

void catalog_label_make(struct product *product, const struct catalog_settings *settings, int64_t at,
                        struct catalog_label *label)
{
    pricing_advance(&product->pricing, at);
    *label = (struct catalog_label){.next_change_ms = pricing_next_change(&product->pricing)};
    copy_texts(product, settings, label);
    fill_prices(product, settings, &label->content);
}

bool catalog_label_load(struct db *db, const struct catalog_settings *settings, const char *sku, int64_t at,
                        struct catalog_label *label)
{
    struct product product;
    *label = (struct catalog_label){0};
    if (!storage_product(db, sku, &product))
        return false;
    catalog_label_make(&product, settings, at, label);
    return true;
}

bool catalog_label_from_json(const json_t *json, const struct catalog_settings *settings, int64_t at,
                             struct catalog_label *label, struct error *error)
{
    struct json_change read;
    struct change_effect effect = {0};
    struct product product;
    *label = (struct catalog_label){0};
    bool has_sku = json_object_get(json, "sku");
    bool made = json_change_read(json, CHANGE_PUT, has_sku ? NULL : "-", settings, &read, error);
    if (made) {
        product_init(&product, has_sku ? read.change.sku : "");
        struct change_context context = {.settings = settings, .now = at, .author = ""};
        made = product_apply(&product, &read.change, &context, &effect, error);
    }
    if (made)
        catalog_label_make(&product, settings, at, label);
    free(effect.fields);
    json_change_free(&read);
    return made;
}

void catalog_label_free(struct catalog_label *label)
{
    free(label->memory);
    *label = (struct catalog_label){0};
}
