#include "server/catalog/product_json.h"

#include <inttypes.h>
#include <stdio.h>

#include "server/base/instant.h"
#include "server/catalog/change.h"
#include "server/catalog/gtin.h"
#include "server/catalog/money.h"
#include "server/catalog/pricing.h"
#include "server/catalog/reference_prices.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"
#include "server/storage/updates.h"

json_t *amount_json(int64_t amount, int decimals)
{
    char text[MONEY_TEXT_SIZE];
    return amount == NO_AMOUNT ? json_null() : json_string(money_format(amount, decimals, text));
}

const char *scheduled_price_id(const struct scheduled_price *entry, char text[SCHEDULED_ID_SIZE])
{
    snprintf(text, SCHEDULED_ID_SIZE, "%s%s-%" PRId64, entry->setter == SET_BY_CHAIN ? "chain-" : "",
             entry->is_offer ? "offer" : "price", entry->starts);
    return text;
}

static json_t *text_or_null(const char *text)
{
    return *text ? json_string(text) : json_null();
}

json_t *gtins_json(const char *gtins)
{
    json_t *array = json_array();
    for (char code[GTIN_SIZE]; gtin_list_next(&gtins, code);)
        json_array_append_new(array, json_string(code));
    return array;
}

static json_t *scheduled_json(const struct pricing *pricing, int decimals)
{
    json_t *array = json_array();
    for (size_t i = 0; i < pricing->scheduled_count; i++) {
        const struct scheduled_price *entry = &pricing->scheduled[i];
        char id[SCHEDULED_ID_SIZE];
        json_array_append_new(array, json_pack("{ss so so so ss}", "id", scheduled_price_id(entry, id),
                                               entry->is_offer ? "sale_price" : "price",
                                               amount_json(entry->amount, decimals), "starts_at",
                                               instant_json(entry->starts), "ends_at",
                                               instant_json(entry->ends), "by", entry->author));
    }
    return array;
}

static void add_prices(json_t *json, const struct product *product, const struct catalog_settings *settings)
{
    const struct pricing *pricing = &product->pricing;
    int decimals = settings->decimals;
    struct prices prices = pricing_prices(pricing);
    struct listed_offer offer = listed_offer_of(pricing);
    struct unit_price unit = unit_price_of(prices.current, &pricing->own, &product->details, settings);
    struct reduction reduction = reduction_of(pricing, settings);
    bool is_chains = prices.setter == SET_BY_CHAIN && prices.current != NO_AMOUNT;

    json_object_set_new(json, "price", amount_json(prices.regular, decimals));
    json_object_set_new(json, "sale_price", amount_json(offer.amount, decimals));
    json_object_set_new(json, "sale_starts", instant_json(offer.starts));
    json_object_set_new(json, "sale_ends", instant_json(offer.ends));
    json_object_set_new(json, "current_price", amount_json(prices.current, decimals));
    json_object_set_new(json, "on_offer", json_boolean(prices.offer != NO_AMOUNT));
    json_object_set_new(json, "prior_price", amount_json(reduction.prior_price, decimals));
    json_object_set_new(json, "reduction_percent",
                        reduction.may_show_reduction ? json_integer(reduction.percent) : json_null());
    json_object_set_new(json, "unit_price", amount_json(unit.amount, unit.decimals));
    json_object_set_new(json, "unit_price_per",
                        text_or_null(unit.per ? unit.per->name : product->details.unit_price_per));
    json_object_set_new(json, "deposit", amount_json(product->details.deposit, decimals));
    json_object_set_new(json, "price_source", json_string(is_chains ? "chain" : "store"));
    json_object_set_new(json, "scheduled", scheduled_json(pricing, decimals));
}

json_t *catalog_product_json(struct db *db, const struct catalog_settings *settings, const char *sku,
                             int64_t now)
{
    struct product product;
    if (!storage_product(db, sku, &product))
        return NULL;
    pricing_advance(&product.pricing, now);

    const struct product_details *details = &product.details;
    json_t *json = json_pack("{ss ss so so}", "sku", sku, "name", details->name, "brand",
                             text_or_null(details->brand), "quantity", text_or_null(details->quantity));
    add_prices(json, &product, settings);
    json_object_set_new(json, "gtins", gtins_json(details->gtins));
    json_object_set_new(json, "fields",
                        *details->fields ? json_loads(details->fields, 0, NULL) : json_object());
    struct label_counts labels = storage_label_counts(db, sku);
    json_object_set_new(json, "labels",
                        json_pack("{sI sI}", "total", (json_int_t)labels.total, "shown",
                                  (json_int_t)(labels.total - labels.waiting)));
    return json;
}

struct history_page {
    struct db *db;
    json_t *items;
};

static void add_history_entry(void *context, const struct history_entry *entry)
{
    struct history_page *page = context;
    int decimals = money_currency_decimals(entry->currency);
    json_t *json = json_pack("{sI so}", "id", (json_int_t)entry->id, "at", instant_json(entry->at));
    json_object_set_new(json, "price", amount_json(entry->price, decimals));
    json_object_set_new(json, "sale_price", amount_json(entry->sale_price, decimals));
    json_object_set_new(
        json, "current_price",
        amount_json(entry->sale_price != NO_AMOUNT ? entry->sale_price : entry->price, decimals));
    json_object_set_new(json, "currency", json_string(entry->currency));
    json_object_set_new(json, "by", json_string(entry->author));
    json_object_set_new(json, "source", json_string(entry->source));
    json_object_set_new(json, "update", entry->update ? json_integer(entry->update) : json_null());
    json_object_set_new(
        json, "labels",
        storage_update_shown_times(page->db, entry->update, entry->sku, entry->at, entry->replaced));
    json_array_append_new(page->items, json);
}

json_t *catalog_history_json(struct db *db, const char *sku, const char *q, int64_t before, int limit)
{
    struct history_page page = {db, json_array()};
    storage_history_of(db, sku, q, before, limit, add_history_entry, &page);
    return page.items;
}
