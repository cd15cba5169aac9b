#include "server/render/template/binding.h"

#include "server/base/alloc.h"
#include "server/render/symbols.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define OWN_FIELD_PREFIX "fields."
#define AMOUNT (TRAIT_WHOLE | TRAIT_AMOUNT)
#define PRICE (AMOUNT | TRAIT_FOLLOWS_PRICE)

/* A field that has no value adds nothing. */
struct template_field {
    struct field_description about;
    void (*add)(struct binding *binding, struct text *text);
    unsigned traits;
};

static void add_utf8(struct text *text, const char *utf8)
{
    if (utf8)
        text_add_utf8(text, utf8, strlen(utf8));
}

/* No label but a product's shows an amount, whatever its template says. */
static bool is_priced(const struct binding *binding)
{
    return binding->content->kind == LABEL_PRODUCT;
}

static bool is_on_offer(const struct binding *binding)
{
    return is_priced(binding) && binding->content->on_offer;
}

/* The amount goes between Unicode's isolate marks, so that right-to-left words around it cannot reorder
 * it. */
static void add_money(struct binding *binding, struct text *text, int64_t amount, unsigned decimals,
                      const struct label_measure *per)
{
    struct money_text money;
    if (!is_priced(binding))
        return;
    if (!format_money(binding->formats, amount, decimals, &money)) {
        binding->unwritable = true;
        return;
    }
    text_add(text, u"\u2068", 1);
    text_add(text, money.units, money.length);
    if (per && per->unit) {
        text_add(text, u"/\u2060", 2); /* The word joiner forbids a line break after the slash. */
        format_measure(binding->formats, per, text);
    }
    text_add(text, u"\u2069", 1);
}

static void add_amount(struct binding *binding, struct text *text, int64_t amount)
{
    if (amount != 0)
        add_money(binding, text, amount, binding->content->store.decimals, NULL);
}

static void add_measured(struct binding *binding, struct text *text, const struct label_unit_price *price)
{
    if (price->per.unit)
        add_money(binding, text, price->amount, price->decimals, &price->per);
}

static void add_word(struct binding *binding, struct text *text, enum word word, bool applies)
{
    if (applies)
        add_utf8(text, binding->formats->words.of[word]);
}

static void add_phrase(struct binding *binding, struct text *text, enum word word,
                       void (*add_value)(struct binding *, struct text *))
{
    const char *phrase = binding->formats->words.of[word], *gap = strchr(phrase, '%');
    int start = text->length;
    text_add_utf8(text, phrase, gap - phrase);
    int before_value = text->length;
    add_value(binding, text);
    if (text->length == before_value)
        text->length = start;
    else
        add_utf8(text, gap + 1);
}

static void add_name(struct binding *binding, struct text *text)
{
    add_utf8(text, binding->content->name);
}

static void add_brand(struct binding *binding, struct text *text)
{
    add_utf8(text, binding->content->brand);
}

static void add_quantity(struct binding *binding, struct text *text)
{
    add_utf8(text, binding->content->quantity);
}

static void add_sku(struct binding *binding, struct text *text)
{
    add_utf8(text, binding->content->sku);
}

static void add_gtin(struct binding *binding, struct text *text)
{
    for (size_t i = 0; i < binding->content->gtin_count; i++) {
        if (symbols_is_gtin(binding->content->gtins[i])) {
            add_utf8(text, binding->content->gtins[i]);
            return;
        }
    }
}

static void add_code(struct binding *binding, struct text *text)
{
    /* Skip the 14-digit number of an outer case, which tills do not scan and few labels have room for. */
    for (size_t i = 0; i < binding->content->gtin_count; i++) {
        if (symbols_bars_for(binding->content->gtins[i]) != SYMBOLOGY_CODE128) {
            add_utf8(text, binding->content->gtins[i]);
            return;
        }
    }
    add_sku(binding, text);
}

static void add_tag_id(struct binding *binding, struct text *text)
{
    char id[17];
    snprintf(id, sizeof id, "%016" PRIx64, binding->content->tag_id);
    add_utf8(text, id);
}

static void add_price(struct binding *binding, struct text *text)
{
    const struct label_content *content = binding->content;
    add_money(binding, text, content->price, content->store.decimals, &content->loose);
}

static void add_unit_price(struct binding *binding, struct text *text)
{
    add_measured(binding, text, &binding->content->unit_price);
}

static void add_prior_price(struct binding *binding, struct text *text)
{
    add_amount(binding, text, binding->content->prior_price);
}

static void add_regular_price(struct binding *binding, struct text *text)
{
    add_amount(binding, text, binding->content->regular_price);
}

static void add_regular_unit_price(struct binding *binding, struct text *text)
{
    add_measured(binding, text, &binding->content->regular_unit_price);
}

static void add_deposit(struct binding *binding, struct text *text)
{
    add_amount(binding, text, binding->content->deposit);
}

static void add_percent_off(struct binding *binding, struct text *text)
{
    if (is_priced(binding) && binding->content->percent_off)
        format_reduction(binding->formats, binding->content->percent_off, text);
}

static void add_offer_end(struct binding *binding, struct text *text)
{
    if (is_on_offer(binding) && binding->content->offer_ends_ms)
        format_last_day(binding->formats, binding->content->offer_ends_ms, text);
}

static void add_category(struct binding *binding, struct text *text)
{
    add_utf8(text, binding->content->category);
}

static void add_anchor_price(struct binding *binding, struct text *text)
{
    add_amount(binding, text, binding->content->anchor_price);
}

static bool has_card_price(const struct binding *binding)
{
    return is_priced(binding) && binding->content->has_card_price;
}

static void add_card_price(struct binding *binding, struct text *text)
{
    const struct label_content *content = binding->content;
    if (has_card_price(binding))
        add_money(binding, text, content->card_price, content->store.decimals, &content->loose);
}

static void add_card_unit_price(struct binding *binding, struct text *text)
{
    if (has_card_price(binding))
        add_measured(binding, text, &binding->content->card_unit_price);
}

static void add_card_condition(struct binding *binding, struct text *text)
{
    const char *condition = binding->content->card_condition;
    if (has_card_price(binding))
        add_utf8(text, label_text_is_blank(condition) ? binding->formats->words.of[WORD_CARD] : condition);
}

static void add_card_price_end(struct binding *binding, struct text *text)
{
    if (has_card_price(binding) && binding->content->card_ends_ms)
        format_last_day(binding->formats, binding->content->card_ends_ms, text);
}

static bool has_multi_buy(const struct binding *binding)
{
    return is_priced(binding) && binding->content->multi_buy.quantity;
}

static void add_multi_buy_price(struct binding *binding, struct text *text)
{
    if (has_multi_buy(binding))
        add_money(binding, text, binding->content->multi_buy.price, binding->content->store.decimals, NULL);
}

/* In the locale's digits. */
static void add_count(struct binding *binding, struct text *text, uint32_t count)
{
    char digits[16];
    int width = binding->formats->digits_length / 10;
    snprintf(digits, sizeof digits, "%" PRIu32, count);
    for (const char *digit = digits; *digit; digit++)
        text_add(text, &binding->formats->digits[(ptrdiff_t)(*digit - '0') * width], width);
}

/* Loose goods are not counted, so theirs reads "2 kg: €5.00" in both forms. */
static void add_loose_multi_buy(struct binding *binding, struct text *text)
{
    struct label_measure measure = binding->content->loose;
    measure.count *= binding->content->multi_buy.quantity;
    format_measure(binding->formats, &measure, text);
    add_utf8(text, ": ");
    add_multi_buy_price(binding, text);
}

static void add_multi_buy(struct binding *binding, struct text *text)
{
    const struct label_multi_buy *multi_buy = &binding->content->multi_buy;
    if (!has_multi_buy(binding))
        return;
    if (binding->content->loose.unit) {
        add_loose_multi_buy(binding, text);
        return;
    }
    const char *phrase = binding->formats->words.of[multi_buy->pay_for ? WORD_PAY_FOR : WORD_MULTI_BUY];
    const char *first = strchr(phrase, '%'), *second = strrchr(phrase, '%');
    text_add_utf8(text, phrase, first - phrase);
    add_count(binding, text, multi_buy->quantity);
    text_add_utf8(text, first + 1, second - first - 1);
    if (multi_buy->pay_for)
        add_count(binding, text, multi_buy->pay_for);
    else
        add_multi_buy_price(binding, text);
    add_utf8(text, second + 1);
}

static void add_multi_buy_unit_price(struct binding *binding, struct text *text)
{
    if (has_multi_buy(binding))
        add_measured(binding, text, &binding->content->multi_buy.unit_price);
}

static void add_multi_buy_end(struct binding *binding, struct text *text)
{
    if (has_multi_buy(binding) && binding->content->multi_buy.ends_ms)
        format_last_day(binding->formats, binding->content->multi_buy.ends_ms, text);
}

static void add_loose_measure(struct binding *binding, struct text *text)
{
    if (is_priced(binding) && binding->content->loose.unit)
        format_measure(binding->formats, &binding->content->loose, text);
}

static void add_offer_word(struct binding *binding, struct text *text)
{
    add_word(binding, text, WORD_OFFER, is_on_offer(binding));
}

static void add_until_phrase(struct binding *binding, struct text *text)
{
    add_phrase(binding, text, WORD_UNTIL, add_offer_end);
}

static void add_deposit_phrase(struct binding *binding, struct text *text)
{
    add_phrase(binding, text, WORD_DEPOSIT, add_deposit);
}

static void add_prior_word(struct binding *binding, struct text *text)
{
    const struct label_content *content = binding->content;
    add_word(binding, text, content->prior_is_30_day_low ? WORD_LOW : WORD_WAS,
             is_priced(binding) && content->prior_price);
}

static void add_regular_word(struct binding *binding, struct text *text)
{
    add_word(binding, text, WORD_REGULAR, is_priced(binding) && binding->content->regular_price);
}

static void add_loose_phrase(struct binding *binding, struct text *text)
{
    add_phrase(binding, text, WORD_LOOSE, add_loose_measure);
}

static void add_card_until_phrase(struct binding *binding, struct text *text)
{
    add_phrase(binding, text, WORD_UNTIL, add_card_price_end);
}

static void add_multi_buy_until_phrase(struct binding *binding, struct text *text)
{
    add_phrase(binding, text, WORD_UNTIL, add_multi_buy_end);
}

static void add_anchor_phrase(struct binding *binding, struct text *text)
{
    add_phrase(binding, text, WORD_ANCHOR, add_anchor_price);
}

/* The word claims a reduction, so it needs the look of an offer. */
static void add_markdown_word(struct binding *binding, struct text *text)
{
    add_word(binding, text, WORD_MARKDOWN, is_on_offer(binding) && binding->content->is_markdown);
}

static void add_is_regular_word(struct binding *binding, struct text *text)
{
    const struct label_content *content = binding->content;
    add_word(binding, text, WORD_REGULAR,
             is_priced(binding) && !content->on_offer && !content->regular_price);
}

static void add_sold_out_word(struct binding *binding, struct text *text)
{
    add_word(binding, text, WORD_SOLD_OUT, binding->content->sold_out);
}

static void add_no_price_word(struct binding *binding, struct text *text)
{
    add_word(binding, text, WORD_NO_PRICE, true);
}

static void add_unlinked_word(struct binding *binding, struct text *text)
{
    add_word(binding, text, WORD_UNLINKED, true);
}

static const struct template_field fields[] = {
    {{"name", "Product name"}, add_name, 0},
    {{"brand", "Brand"}, add_brand, 0},
    {{"quantity", "Pack size"}, add_quantity, 0},
    {{"category", "Category"}, add_category, 0},
    {{"sold_out", "“Sold out”"}, add_sold_out_word, 0},
    {{"sku", "SKU"}, add_sku, 0},
    {{"gtin", "Barcode number"}, add_gtin, TRAIT_WHOLE},
    {{"code", "Barcode number, or else the SKU"}, add_code, TRAIT_WHOLE},
    {{"price", "Price"}, add_price, PRICE | TRAIT_IS_PRICE},
    {{"unit_price", "Unit price"}, add_unit_price, PRICE},
    {{"prior_price", "Price before the offer"}, add_prior_price, PRICE | TRAIT_IS_PRIOR_PRICE},
    {{"percent_off", "Reduction in per cent"}, add_percent_off, PRICE},
    {{"regular_price", "Price without the offer"}, add_regular_price, AMOUNT | TRAIT_IS_REGULAR_PRICE},
    {{"regular_unit_price", "Unit price without the offer"}, add_regular_unit_price, AMOUNT},
    {{"deposit", "Deposit"}, add_deposit, AMOUNT},
    {{"offer_end", "Last day of the offer"}, add_offer_end, TRAIT_WHOLE},
    {{"card_price", "Card price"}, add_card_price, PRICE | TRAIT_IS_CARD_PRICE},
    {{"card_unit_price", "Unit price with the card"}, add_card_unit_price, PRICE},
    {{"condition", "Condition of the card price"}, add_card_condition, AMOUNT | TRAIT_CONDITION},
    {{"card_price_end", "Last day of the card price"}, add_card_price_end, TRAIT_WHOLE},
    {{"multi_buy", "Multi-buy, such as “3 for 2”"}, add_multi_buy, AMOUNT | TRAIT_IS_MULTI_BUY},
    {{"multi_buy_price", "Price of a whole multi-buy"}, add_multi_buy_price, PRICE | TRAIT_IS_MULTI_BUY},
    {{"multi_buy_unit_price", "Unit price in the multi-buy"}, add_multi_buy_unit_price, PRICE},
    {{"multi_buy_end", "Last day of the multi-buy"}, add_multi_buy_end, TRAIT_WHOLE},
    {{"anchor_price", "Anchor price"}, add_anchor_price, AMOUNT},
    {{"tag_id", "Tag id"}, add_tag_id, TRAIT_WHOLE},
    {{"words.offer", "“Offer”"}, add_offer_word, 0},
    {{"words.until", "“until” and the offer's last day"}, add_until_phrase, TRAIT_WHOLE},
    {{"words.deposit", "“+ deposit” and its amount"}, add_deposit_phrase, AMOUNT},
    {{"words.prior", "“30-day low” or “Was”"}, add_prior_word, 0},
    {{"words.regular", "“Regular price”"}, add_regular_word, 0},
    {{"words.loose", "“Price per kg”"}, add_loose_phrase, 0},
    {{"words.is_regular", "“Regular price”, while there is no offer"}, add_is_regular_word, 0},
    {{"words.markdown", "“Reduced to clear”"}, add_markdown_word, 0},
    {{"words.card_until", "“until” and the card price's last day"}, add_card_until_phrase, TRAIT_WHOLE},
    {{"words.multi_buy_until", "“until” and the multi-buy's last day"},
     add_multi_buy_until_phrase,
     TRAIT_WHOLE},
    {{"words.anchor", "“Anchor price” and its amount"}, add_anchor_phrase, AMOUNT},
    {{"words.no_price", "“Please ask for the price”"}, add_no_price_word, 0},
    {{"words.unlinked", "“Scan to link”"}, add_unlinked_word, 0},
};

static bool is_named(const char *name, size_t size, const char *candidate)
{
    return strncmp(name, candidate, size) == 0 && candidate[size] == '\0';
}

static const struct template_field *find_field(const char *name, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (is_named(name, size, fields[i].about.name))
            return &fields[i];
    return NULL;
}

static bool is_own_field(const char *name, size_t size)
{
    return size > strlen(OWN_FIELD_PREFIX) && strncmp(name, OWN_FIELD_PREFIX, strlen(OWN_FIELD_PREFIX)) == 0;
}

const struct field_description *binding_field_at(size_t index)
{
    return index < COUNT_OF(fields) ? &fields[index].about : NULL;
}

bool binding_knows(const char *name, size_t size)
{
    return find_field(name, size) || is_own_field(name, size);
}

bool binding_add(struct binding *binding, const char *name, size_t size, struct text *text, unsigned *traits)
{
    const struct label_content *content = binding->content;
    const struct template_field *field = find_field(name, size);
    int start = text->length;
    if (field) {
        field->add(binding, text);
        *traits |= field->traits;
    } else if (is_named(name, size, OWN_FIELD_PREFIX CONDITION_FIELD)) {
        add_utf8(text, label_offer_condition(content));
    } else if (is_own_field(name, size)) {
        size_t prefix = strlen(OWN_FIELD_PREFIX);
        for (size_t i = 0; i < content->field_count; i++)
            if (is_named(name + prefix, size - prefix, content->fields[i].name))
                add_utf8(text, content->fields[i].value);
    }
    return text->length > start || text->overflowed;
}

bool binding_has_value(struct binding *binding, const char *name)
{
    struct text text;
    unsigned traits = 0;
    text_clear(&text);
    return binding_add(binding, name, strlen(name), &text, &traits);
}
