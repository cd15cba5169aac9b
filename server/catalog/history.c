#include "server/catalog/history.h"

#include <string.h>

#include "server/base/instant.h"
#include "server/catalog/money.h"
#include "server/catalog/product_json.h"
#include "server/storage/label_history.h"

const struct history_prices no_history_prices = {
    .price = NO_AMOUNT, .sale_price = NO_AMOUNT, .card_price = NO_AMOUNT, .multi_buy_price = NO_AMOUNT};

struct history_prices history_prices_of(const struct price_book *book)
{
    struct prices prices = book_prices(book);
    const struct price_entry *offer = prices.entries[ENTRY_OFFER];
    const struct price_entry *card = prices.entries[ENTRY_CARD_PRICE];
    const struct price_entry *multi_buy = prices.entries[ENTRY_MULTI_BUY];
    struct history_prices row = {
        .price = prices.regular,
        .sale_price = prices.offer,
        .is_markdown = offer && offer->terms.is_markdown,
        .card_price = card ? card->terms.amount : NO_AMOUNT,
        .multi_buy_quantity = multi_buy ? multi_buy->terms.quantity : 0,
        .multi_buy_pay_for = multi_buy ? multi_buy->terms.pay_for : 0,
        .multi_buy_price = multi_buy ? multi_buy->terms.amount : NO_AMOUNT,
    };
    if (card)
        memcpy(row.condition, card->terms.condition, sizeof row.condition);
    return row;
}

bool history_prices_equal(const struct history_prices *a, const struct history_prices *b)
{
    return a->price == b->price && a->sale_price == b->sale_price && a->is_markdown == b->is_markdown &&
           a->card_price == b->card_price && strcmp(a->condition, b->condition) == 0 &&
           a->multi_buy_quantity == b->multi_buy_quantity && a->multi_buy_pay_for == b->multi_buy_pay_for &&
           a->multi_buy_price == b->multi_buy_price;
}

static void copy_prices(void *prices, const struct history_entry *entry)
{
    *(struct history_prices *)prices = entry->prices;
}

bool history_ends_with(struct db *db, const char *sku, const struct history_prices *prices)
{
    struct history_prices last = no_history_prices;
    storage_history_of(db, sku, NULL, INT64_MAX, 1, copy_prices, &last);
    return history_prices_equal(&last, prices);
}

void history_json_set_prices(json_t *json, const struct history_prices *prices, const char *currency)
{
    int decimals = currency ? money_currency_decimals(currency) : 0;
    json_object_set_new(json, "price", amount_json(prices->price, decimals));
    json_object_set_new(json, "sale_price", amount_json(prices->sale_price, decimals));
    json_object_set_new(json, "current_price", amount_json(history_current_price(prices), decimals));
    json_object_set_new(json, "markdown", json_boolean(prices->is_markdown));
    json_object_set_new(json, "card_price", amount_json(prices->card_price, decimals));
    json_object_set_new(json, "condition", text_json(prices->condition));
    json_object_set_new(
        json, "multi_buy",
        multi_buy_json(&(struct multi_buy){prices->multi_buy_quantity, prices->multi_buy_pay_for,
                                           prices->multi_buy_price},
                       decimals));
    json_object_set_new(json, "currency", currency ? json_string(currency) : json_null());
}

json_t *history_entry_json(struct db *db, const struct history_entry *entry)
{
    json_t *json = json_pack("{sI so so}", "id", (json_int_t)entry->id, "at", instant_json(entry->at),
                             "replaced_at", instant_json(entry->replaced == INT64_MAX ? 0 : entry->replaced));
    history_json_set_prices(json, &entry->prices, entry->currency);
    json_object_set_new(json, "by", json_string(entry->author));
    json_object_set_new(json, "source", json_string(entry->source));
    json_object_set_new(json, "mistake", json_boolean(entry->mistake_by));
    json_object_set_new(json, "mistake_by", text_json(entry->mistake_by ? entry->mistake_by : ""));
    json_object_set_new(json, "update", entry->update ? json_integer(entry->update) : json_null());
    json_object_set_new(json, "labels", storage_shown_times(db, entry));
    return json;
}

struct history_page {
    struct db *db;
    json_t *items;
};

static void add_history_entry(void *context, const struct history_entry *entry)
{
    struct history_page *page = context;
    json_array_append_new(page->items, history_entry_json(page->db, entry));
}

json_t *catalog_history_json(struct db *db, const char *sku, const char *q, int64_t before, int limit)
{
    struct history_page page = {db, json_array()};
    storage_history_of(db, sku, q, before, limit, add_history_entry, &page);
    return page.items;
}
