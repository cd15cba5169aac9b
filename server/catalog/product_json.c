#include "server/catalog/product_json.h"

#include <inttypes.h>
#include <stdio.h>

#include "server/base/instant.h"
#include "server/catalog/book/stored_book.h"
#include "server/catalog/gtin.h"
#include "server/catalog/money.h"
#include "server/catalog/reference_prices.h"
#include "server/storage/products.h"
#include "server/storage/updates.h"

json_t *amount_json(int64_t amount, int decimals)
{
    char text[MONEY_TEXT_SIZE];
    return amount == NO_AMOUNT ? json_null() : json_string(money_format(amount, decimals, text));
}

const char *scheduled_price_id(const struct price_entry *entry, char text[SCHEDULED_ID_SIZE])
{
    static const char *const kinds[] = {"price", "offer", "card-price", "multi-buy"};
    /* A promotion's entry can share its kind and start with others. */
    char promotion[32] = "";
    if (entry->promotion != 0)
        snprintf(promotion, sizeof promotion, "-promotion-%" PRId64, entry->promotion);
    snprintf(text, SCHEDULED_ID_SIZE, "%s%s-%" PRId64 "%s", entry->scope == SCOPE_CHAIN ? "chain-" : "",
             entry->terms.is_markdown ? "markdown" : kinds[entry->kind], entry_from(entry), promotion);
    return text;
}

json_t *text_json(const char *text)
{
    return *text ? json_string(text) : json_null();
}

json_t *multi_buy_json(const struct multi_buy *multi_buy, int decimals)
{
    if (multi_buy->quantity == 0)
        return json_null();
    return json_pack(
        "{sI so}", "quantity", (json_int_t)multi_buy->quantity, multi_buy->pay_for ? "pay_for" : "price",
        multi_buy->pay_for ? json_integer(multi_buy->pay_for) : amount_json(multi_buy->price, decimals));
}

json_t *gtins_json(const char *gtins)
{
    json_t *array = json_array();
    for (char code[GTIN_SIZE]; gtin_list_next(&gtins, code);)
        json_array_append_new(array, json_string(code));
    return array;
}

bool entry_is_waiting(const struct price_book *book, const struct price_entry *entry)
{
    return !entry->has_started || (entry->kind != ENTRY_PRICE && !entry->hides_chain &&
                                   entry != book_running(book, entry->kind, entry->scope));
}

static json_t *id_json(int64_t id)
{
    return id ? json_integer(id) : json_null();
}

static json_t *entry_json(const struct price_entry *entry)
{
    static const char *const members[] = {"price", "sale_price", "card_price", "multi_buy"};
    char id[SCHEDULED_ID_SIZE];
    struct multi_buy multi_buy = multi_buy_of(entry);
    json_t *json =
        json_pack("{ss so so so ss}", "id", scheduled_price_id(entry, id), members[entry->kind],
                  entry->kind == ENTRY_MULTI_BUY ? multi_buy_json(&multi_buy, entry->decimals)
                                                 : amount_json(entry->terms.amount, entry->decimals),
                  "starts_at", instant_json(entry_from(entry)), "ends_at", instant_json(entry->ends), "by",
                  entry->author);
    if (entry->terms.is_markdown)
        json_object_set_new(json, "markdown", json_true());
    if (*entry->terms.condition)
        json_object_set_new(json, "condition", json_string(entry->terms.condition));
    if (entry->promotion)
        json_object_set_new(json, "promotion", json_integer(entry->promotion));
    return json;
}

static json_t *waiting_json(const struct price_book *book, bool started)
{
    json_t *array = json_array();
    for (size_t i = 0; i < book->count; i++)
        if (book->entries[i].has_started == started && entry_is_waiting(book, &book->entries[i]))
            json_array_append_new(array, entry_json(&book->entries[i]));
    return array;
}

static void set_offer(json_t *json, const struct price_book *book, const struct catalog_settings *settings)
{
    const struct price_entry *offer = book_listed_offer(book);
    struct reduction reduction = reduction_of(book, settings);
    char *note = reduction_note(book, settings);
    json_object_set_new(json, "sale_price",
                        amount_json(offer ? offer->terms.amount : NO_AMOUNT, book->decimals));
    json_object_set_new(json, "sale_starts", instant_json(offer ? offer->starts : 0));
    json_object_set_new(json, "sale_ends", instant_json(offer ? offer->ends : 0));
    json_object_set_new(json, "markdown", json_boolean(offer && offer->terms.is_markdown));
    json_object_set_new(json, "promotion", id_json(offer ? offer->promotion : 0));
    json_object_set_new(json, "prior_price", amount_json(reduction.prior_price, book->decimals));
    json_object_set_new(json, "reduction_percent",
                        reduction.may_show_reduction ? json_integer(reduction.percent) : json_null());
    json_object_set_new(json, "prior_price_note", text_json(note ? note : ""));
    free(note);
}

static void set_conditional_prices(json_t *json, const struct prices *prices, int decimals)
{
    const struct price_entry *card = prices->entries[ENTRY_CARD_PRICE];
    const struct price_entry *multi_buy = prices->entries[ENTRY_MULTI_BUY];
    struct multi_buy terms = multi_buy_of(multi_buy);
    json_object_set_new(json, "card_price", amount_json(card ? card->terms.amount : NO_AMOUNT, decimals));
    json_object_set_new(json, "condition", text_json(card ? card->terms.condition : ""));
    json_object_set_new(json, "card_price_ends", instant_json(card ? card->ends : 0));
    json_object_set_new(json, "multi_buy", multi_buy_json(&terms, decimals));
    json_object_set_new(json, "multi_buy_ends", instant_json(multi_buy ? multi_buy->ends : 0));
}

void product_json_set_prices(json_t *json, const struct product_details *details,
                             const struct price_book *book, const struct catalog_settings *settings)
{
    struct prices prices = book_prices(book);
    struct unit_price unit = unit_price_of(prices.current, &book->own_unit_price, details, settings);
    json_object_set_new(json, "price", amount_json(prices.regular, book->decimals));
    json_object_set_new(json, "current_price", amount_json(prices.current, book->decimals));
    json_object_set_new(json, "on_offer", json_boolean(prices.offer != NO_AMOUNT));
    set_offer(json, book, settings);
    set_conditional_prices(json, &prices, book->decimals);
    json_object_set_new(json, "unit_price", amount_json(unit.amount, unit.decimals));
    json_object_set_new(json, "unit_price_per",
                        text_json(unit.per ? unit.per->name : details->unit_price_per));
    bool is_chains = prices.scope == SCOPE_CHAIN && prices.current != NO_AMOUNT;
    json_object_set_new(json, "price_source", json_string(is_chains ? "chain" : "store"));
}

json_t *catalog_product_json(struct db *db, const struct catalog_settings *settings, const char *sku,
                             int64_t now)
{
    struct product product;
    struct price_book book;
    if (!storage_product(db, sku, &product))
        return NULL;
    book_load(db, &product, settings->decimals, &book);
    book_advance(&book, now);

    const struct product_details *details = &product.details;
    json_t *json = json_pack("{ss ss so so so sb}", "sku", sku, "name", details->name, "brand",
                             text_json(details->brand), "category", text_json(details->category), "quantity",
                             text_json(details->quantity), "sold_out", details->sold_out);
    product_json_set_prices(json, details, &book, settings);
    json_object_set_new(json, "deposit", amount_json(details->deposit, settings->decimals));
    json_object_set_new(json, "anchor_price", amount_json(details->anchor_price, settings->decimals));
    json_object_set_new(json, "scheduled", waiting_json(&book, false));
    json_object_set_new(json, "interrupted", waiting_json(&book, true));
    json_object_set_new(json, "gtins", gtins_json(details->gtins));
    json_object_set_new(json, "fields",
                        *details->fields ? json_loads(details->fields, 0, NULL) : json_object());
    struct label_counts labels = storage_label_counts(db, sku);
    json_object_set_new(json, "labels",
                        json_pack("{sI sI}", "total", (json_int_t)labels.total, "shown",
                                  (json_int_t)(labels.total - labels.waiting)));
    book_free(&book);
    return json;
}
