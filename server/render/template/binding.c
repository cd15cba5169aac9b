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
    {{"sku", "SKU"}, add_sku, 0},
    {{"gtin", "Barcode number"}, add_gtin, TRAIT_WHOLE},
    {{"code", "Barcode number, or else the SKU"}, add_code, TRAIT_WHOLE},
    {{"price", "Price"}, add_price, PRICE | TRAIT_IS_PRICE},
    {{"unit_price", "Unit price"}, add_unit_price, PRICE},
    {{"prior_price", "Price before the offer"}, add_prior_price, PRICE},
    {{"percent_off", "Reduction in per cent"}, add_percent_off, PRICE},
    {{"regular_price", "Price without the offer"}, add_regular_price, AMOUNT},
    {{"regular_unit_price", "Unit price without the offer"}, add_regular_unit_price, AMOUNT},
    {{"deposit", "Deposit"}, add_deposit, AMOUNT},
    {{"offer_end", "Last day of the offer"}, add_offer_end, TRAIT_WHOLE},
    {{"tag_id", "Tag id"}, add_tag_id, TRAIT_WHOLE},
    {{"words.offer", "“Offer”"}, add_offer_word, 0},
    {{"words.until", "“until” and the offer's last day"}, add_until_phrase, TRAIT_WHOLE},
    {{"words.deposit", "“+ deposit” and its amount"}, add_deposit_phrase, AMOUNT},
    {{"words.prior", "“30-day low” or “Was”"}, add_prior_word, 0},
    {{"words.regular", "“Regular price”"}, add_regular_word, 0},
    {{"words.loose", "“Price per kg”"}, add_loose_phrase, 0},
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
