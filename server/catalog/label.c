#include "server/catalog/label.h"

#include <string.h>

#include "server/catalog/book/stored_book.h"
#include "server/catalog/change_json.h"
#include "server/catalog/history.h"
#include "server/catalog/money.h"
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

static void copy_texts(const struct product *product, const char *card_condition,
                       const struct catalog_settings *settings, struct catalog_label *label)
{
    const struct product_details *details = &product->details;
    struct label_content *content = &label->content;
    json_t *values = *details->fields ? json_loads(details->fields, 0, NULL) : NULL;
    size_t field_count = json_object_size(values);
    size_t gtin_count = count_gtins(details->gtins);

    const char *const all[] = {settings->currency, settings->locale,  settings->time_zone, product->sku,
                               details->name,      details->brand,    details->quantity,   details->gtins,
                               details->fields,    details->category, card_condition};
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
    content->category = append_text(&texts, details->category);
    content->card_condition = append_text(&texts, card_condition);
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

/* A product's prices at one instant, and the content that they are being written to. */
struct label_maker {
    const struct product_details *details;
    const struct price_book *book;
    const struct catalog_settings *settings;
    struct prices prices;
    struct label_content *content;
};

/* The price of loose goods is their unit price, unless it is for another measure, such as 100 g. */
static bool price_is_unit_price(const struct label_content *content)
{
    return content->loose.unit && !content->unit_price.per.unit;
}

/* For a price other than the current one. */
static struct label_unit_price other_unit_price(const struct label_maker *maker, int64_t price)
{
    if (price_is_unit_price(maker->content))
        return (struct label_unit_price){0};
    struct unit_price unit =
        unit_price_of(price, &maker->book->own_unit_price, maker->details, maker->settings);
    return label_unit_price_of(&unit, price, maker->settings);
}

static void fill_offer(const struct label_maker *maker, const struct price_entry *offer)
{
    struct label_content *content = maker->content;
    struct reduction reduction = reduction_of(maker->book, maker->settings);
    if (maker->prices.regular != NO_AMOUNT) {
        content->regular_price = maker->prices.regular;
        content->regular_unit_price = other_unit_price(maker, maker->prices.regular);
    }
    content->is_markdown = offer->terms.is_markdown;
    /* A price with a condition must never pass for everybody's, whatever the 30-day low is. */
    content->on_offer = reduction.may_show_as_offer || label_offer_condition(content);
    content->offer_ends_ms = content->on_offer ? offer->ends : 0;
    if (reduction.may_show_reduction) {
        content->prior_price = reduction.prior_price;
        content->prior_is_30_day_low = maker->settings->rules == RULES_EU;
        content->percent_off = (uint8_t)reduction.percent;
    }
}

/* NULL unless there is a card price that saves the shopper something. */
static const struct price_entry *shown_card_price(const struct prices *prices)
{
    const struct price_entry *card = prices->entries[ENTRY_CARD_PRICE];
    return card && card->terms.amount < prices->current ? card : NULL;
}

static void fill_card_price(const struct label_maker *maker, const struct price_entry *card)
{
    maker->content->has_card_price = true;
    maker->content->card_price = card->terms.amount;
    maker->content->card_unit_price = other_unit_price(maker, card->terms.amount);
    maker->content->card_ends_ms = card->ends;
}

static void fill_multi_buy(const struct label_maker *maker, const struct price_entry *entry)
{
    const struct price_terms *terms = &entry->terms;
    int64_t price = terms->pay_for ? terms->pay_for * maker->prices.current : terms->amount;
    if (price >= terms->quantity * maker->prices.current || price > MONEY_MAX)
        return;
    struct label_multi_buy *multi_buy = &maker->content->multi_buy;
    *multi_buy = (struct label_multi_buy){(uint32_t)terms->quantity, (uint32_t)terms->pay_for, price,
                                          .ends_ms = entry->ends};
    struct unit_price unit = unit_price_of_several(price, terms->quantity, &maker->book->own_unit_price,
                                                   maker->details, maker->settings);
    if (price_is_unit_price(maker->content))
        multi_buy->unit_price =
            (struct label_unit_price){(price + terms->quantity / 2) / terms->quantity,
                                      maker->content->store.decimals, maker->content->loose};
    else if (unit.amount != NO_AMOUNT && unit.per)
        multi_buy->unit_price =
            (struct label_unit_price){unit.amount, (uint8_t)unit.decimals, label_measure_of(unit.per)};
}

/* The content's texts are there already. */
static void fill_prices(const struct product_details *details, const struct price_book *book,
                        const struct catalog_settings *settings, struct label_content *content)
{
    struct label_maker maker = {details, book, settings, book_prices(book), content};
    int64_t price = maker.prices.current;
    content->kind = price == NO_AMOUNT ? LABEL_NO_PRICE : LABEL_PRODUCT;
    content->sold_out = details->sold_out;
    if (price == NO_AMOUNT)
        return;
    struct unit_price unit = unit_price_of(price, &book->own_unit_price, details, settings);
    const struct measure *loose = loose_measure(price, &unit, details, settings);
    content->price = price;
    content->deposit = details->deposit == NO_AMOUNT ? 0 : details->deposit;
    content->anchor_price = details->anchor_price == NO_AMOUNT ? 0 : details->anchor_price;
    content->loose = label_measure_of(loose);
    if (!loose || loose != unit.per)
        content->unit_price = label_unit_price_of(&unit, price, settings);
    if (maker.prices.entries[ENTRY_OFFER])
        fill_offer(&maker, maker.prices.entries[ENTRY_OFFER]);
    if (shown_card_price(&maker.prices))
        fill_card_price(&maker, shown_card_price(&maker.prices));
    if (maker.prices.entries[ENTRY_MULTI_BUY])
        fill_multi_buy(&maker, maker.prices.entries[ENTRY_MULTI_BUY]);
}

/* Whether the label is the same at the instants of two books. */
static bool shows_the_same(const struct price_book *a, const struct price_book *b)
{
    struct history_prices a_prices = history_prices_of(a);
    struct history_prices b_prices = history_prices_of(b);
    struct reference_prices a_own = book_reference_prices(a);
    struct reference_prices b_own = book_reference_prices(b);
    if (!history_prices_equal(&a_prices, &b_prices) || !reference_prices_equal(&a_own, &b_own))
        return false;
    struct prices before = book_prices(a);
    struct prices after = book_prices(b);
    for (size_t kind = ENTRY_OFFER; kind <= ENTRY_MULTI_BUY; kind++)
        if (before.entries[kind] && before.entries[kind]->ends != after.entries[kind]->ends)
            return false;
    return true;
}

/* A tag can hold one label ahead, so skip what no shopper sees, such as the end of an interrupted offer. */
static int64_t next_change_of(const struct price_book *book)
{
    int64_t next = book_next_event(book);
    if (next == 0)
        return 0;
    struct price_book later;
    book_copy(&later, book);
    for (; next != 0; next = book_next_event(&later)) {
        book_advance(&later, next);
        if (!shows_the_same(book, &later))
            break;
    }
    book_free(&later);
    return next;
}

static int64_t first_end_of(const struct prices *prices)
{
    int64_t first = 0;
    for (size_t kind = 0; kind <= ENTRY_MULTI_BUY; kind++) {
        int64_t ends = prices->entries[kind] ? prices->entries[kind]->ends : 0;
        if (ends != 0 && (first == 0 || ends < first))
            first = ends;
    }
    return first;
}

void catalog_label_make(const struct product *product, const struct price_book *book,
                        const struct catalog_settings *settings, struct catalog_label *label)
{
    struct prices prices = book_prices(book);
    const struct price_entry *card = shown_card_price(&prices);
    *label =
        (struct catalog_label){.next_change_ms = next_change_of(book), .first_end_ms = first_end_of(&prices)};
    copy_texts(product, card ? card->terms.condition : "", settings, label);
    fill_prices(&product->details, book, settings, &label->content);
}

bool catalog_label_load(struct db *db, const struct catalog_settings *settings, const char *sku, int64_t at,
                        struct catalog_label *label)
{
    struct product product;
    *label = (struct catalog_label){0};
    if (!storage_product(db, sku, &product))
        return false;
    struct price_book book;
    book_load(db, &product, settings->decimals, &book);
    book_advance(&book, at);
    catalog_label_make(&product, &book, settings, label);
    book_free(&book);
    return true;
}

bool catalog_label_from_json(const json_t *json, const struct catalog_settings *settings, int64_t at,
                             struct catalog_label *label, struct error *error)
{
    struct json_change read;
    struct change_effect effect = {0};
    struct product product;
    struct price_book book;
    book_init(&book, settings->decimals);
    book_advance(&book, at);
    *label = (struct catalog_label){0};
    bool has_sku = json_object_get(json, "sku");
    bool made = json_change_read(json, CHANGE_PUT, has_sku ? NULL : "-", settings, &read, error);
    if (made) {
        product_init(&product, has_sku ? read.change.sku : "");
        struct change_context context = {.settings = settings, .author = ""};
        made = product_apply(&product, &book, &read.change, &context, &effect, error);
    }
    if (made)
        catalog_label_make(&product, &book, settings, label);
    change_effect_free(&effect);
    book_free(&book);
    json_change_free(&read);
    return made;
}

void catalog_label_free(struct catalog_label *label)
{
    free(label->memory);
    *label = (struct catalog_label){0};
}
