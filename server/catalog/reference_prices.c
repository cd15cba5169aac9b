#include "server/catalog/reference_prices.h"

#include "server/base/alloc.h"
#include "server/catalog/local_time.h"
#include "server/catalog/money.h"

static const struct unit_price no_unit_price = {.amount = NO_AMOUNT};

static bool read_pack(const struct product_details *details, const struct catalog_settings *settings,
                      struct quantity *pack)
{
    return quantity_parse(details->quantity, settings->rules == RULES_UK || settings->rules == RULES_AU,
                          pack);
}

/* The measure that the rules prescribe for a pack. The lists are indexed by enum dimension. */
static const struct measure *measure_by_rules(const struct quantity *pack, enum pricing_rules rules)
{
    static const char *const metric[] = {"kg", "l", "m", "m²", "item"};
    static const char *const american[] = {"oz", "fl oz", "ft", "sq ft", "item"};
    static const char *const australian[] = {"100 g", "100 ml", "m", "m²", "item"};
    if (pack->loose && measure_of(pack) && (rules == RULES_US || rules == RULES_AU))
        return measure_of(pack);
    /* Australia prices packs of more than 40 items per 100. */
    if (rules == RULES_AU && pack->dimension == DIMENSION_COUNT && pack->size > 40 * SIZE_ITEM)
        return measure_parse("100 items");
    const char *const *names = rules == RULES_US ? american : rules == RULES_AU ? australian : metric;
    return measure_parse(names[pack->dimension]);
}

/* amount * numerator / denominator, rounded half up. It gets one more decimal where it would be 0, and under
 * one pound or dollar (1000 tenths of a penny), where the UK and US rules ask for that. */
static struct unit_price rounded(int64_t amount, int64_t numerator, int64_t denominator,
                                 const struct measure *per, const struct catalog_settings *settings)
{
    struct unit_price unit = {money_scale(amount, numerator, denominator), settings->decimals, per};
    bool wants_tenths =
        (settings->rules == RULES_UK || settings->rules == RULES_US) && settings->decimals == 2;
    if (unit.amount != NO_AMOUNT && (unit.amount == 0 || (wants_tenths && unit.amount <= 100))) {
        int64_t tenths = money_scale(amount * 10, numerator, denominator);
        if (tenths < 1000)
            unit = (struct unit_price){tenths, settings->decimals + 1, per};
    }
    return unit.amount == NO_AMOUNT || (unit.amount == 0 && amount != 0) ? no_unit_price : unit;
}

static struct unit_price rescaled(int64_t price, int64_t count, const struct own_unit_price *own,
                                  const struct catalog_settings *settings)
{
    const struct measure *per = measure_parse(own->per);
    if (price != own->price * count)
        return rounded(price, own->amount, own->price * count * 10, per, settings);
    if (own->amount % 10 != 0)
        return (struct unit_price){own->amount, settings->decimals + 1, per};
    return (struct unit_price){own->amount / 10, settings->decimals, per};
}

struct unit_price unit_price_of_several(int64_t price, int64_t count, const struct own_unit_price *own,
                                        const struct product_details *details,
                                        const struct catalog_settings *settings)
{
    if (price == NO_AMOUNT)
        return no_unit_price;
    if (own->amount != NO_AMOUNT && (own->price > 0 || price == 0))
        return rescaled(price, count, own, settings);

    struct quantity pack;
    if (!read_pack(details, settings, &pack) || pack.approximate)
        return no_unit_price;
    const struct measure *per = measure_parse(details->unit_price_per);
    if (!per && settings->rules == RULES_NONE)
        return no_unit_price;
    if (!per || per->dimension != pack.dimension)
        per = measure_by_rules(&pack, settings->rules);
    return pack.size > INT64_MAX / count ? no_unit_price
                                         : rounded(price, per->size, pack.size * count, per, settings);
}

struct unit_price unit_price_of(int64_t price, const struct own_unit_price *own,
                                const struct product_details *details,
                                const struct catalog_settings *settings)
{
    return unit_price_of_several(price, 1, own, details, settings);
}

int64_t unit_price_in_tenths(const struct unit_price *unit_price, const struct catalog_settings *settings)
{
    if (unit_price->amount == NO_AMOUNT)
        return NO_AMOUNT;
    return unit_price->decimals == settings->decimals ? unit_price->amount * 10 : unit_price->amount;
}

/* Whether the pack size gives this unit price for the measure. Pack sizes in price lists are often rounded,
 * so allow 10%, plus half a minor unit (5 tenths) for the unit price's own rounding. */
static bool matches_pack_size(int64_t unit_price, int64_t price, const struct quantity *pack,
                              const struct measure *per)
{
    int64_t computed = money_scale(price * 10, per->size, pack->size);
    return per->dimension == pack->dimension && computed != NO_AMOUNT &&
           llabs(computed - unit_price) <= unit_price / 10 + 5;
}

const struct measure *own_unit_price_measure(int64_t unit_price, int64_t price,
                                             const struct product_details *details,
                                             const struct catalog_settings *settings)
{
    const struct measure *stated = measure_parse(details->unit_price_per);
    struct quantity pack;
    if (stated || !read_pack(details, settings, &pack))
        return stated;
    const struct measure *usual = measure_by_rules(&pack, settings->rules);
    if (pack.approximate || matches_pack_size(unit_price, price, &pack, usual))
        return usual;
    for (const struct measure *other = measures; other->name; other++) {
        bool is_metric = other->size % SIZE_GRAM == 0 || other->dimension == DIMENSION_COUNT;
        if ((is_metric || settings->rules == RULES_US) && matches_pack_size(unit_price, price, &pack, other))
            return other;
    }
    return usual;
}

const struct measure *loose_measure(int64_t price, const struct unit_price *unit_price,
                                    const struct product_details *details,
                                    const struct catalog_settings *settings)
{
    struct quantity pack;
    if (!read_pack(details, settings, &pack))
        return NULL;
    if (pack.loose)
        return measure_of(&pack);
    /* Meat of "about 2 kg" whose unit price equals its price is weighed at the till. */
    bool is_weighed =
        pack.approximate && unit_price->amount == price && unit_price->decimals == settings->decimals;
    return is_weighed ? unit_price->per : NULL;
}

static struct reduction low_of(const struct price_period *period, const struct catalog_settings *settings)
{
    bool is_progressive = settings->rules == RULES_EU && settings->progressive_reductions;
    const struct past_price *lows = is_progressive ? period->campaign_low : period->low;
    const struct past_price *low = &lows[LOW_OF_PRICES];
    const struct past_price *card = &lows[LOW_OF_CARD_PRICES];
    if (settings->card_prices_count && card->amount != NO_AMOUNT && card->amount < low->amount)
        return (struct reduction){card->amount, PRIOR_CARD_LOW, .low_until = card->until};
    return (struct reduction){low->amount, PRIOR_LOW, .low_until = low->until};
}

static struct reduction prior_price_of(const struct price_book *book, const struct prices *prices,
                                       const struct catalog_settings *settings)
{
    const struct price_period *period = &book->lows.present;
    if (period->own_prior_price != NO_AMOUNT)
        return (struct reduction){period->own_prior_price, .source = PRIOR_OWN};
    if (settings->rules != RULES_EU && prices->offer != NO_AMOUNT && prices->regular != NO_AMOUNT)
        return (struct reduction){prices->regular, .source = PRIOR_REGULAR};
    return low_of(period, settings);
}

struct reduction reduction_of(const struct price_book *book, const struct catalog_settings *settings)
{
    struct prices prices = book_prices(book);
    struct reduction reduction = prior_price_of(book, &prices, settings);
    if (prices.offer == NO_AMOUNT)
        return reduction;
    reduction.may_show_reduction = reduction.prior_price > prices.offer;
    reduction.may_show_as_offer =
        reduction.may_show_reduction || (reduction.prior_price == NO_AMOUNT && settings->rules != RULES_EU);
    if (reduction.may_show_reduction)
        reduction.percent = (int)((reduction.prior_price - prices.offer) * 100 / reduction.prior_price);
    return reduction;
}

char *reduction_note(const struct price_book *book, const struct catalog_settings *settings)
{
    const struct price_entry *offer = book_listed_offer(book);
    struct reduction reduction = reduction_of(book, settings);
    if (!offer || !offer->has_started || reduction.may_show_reduction)
        return NULL;
    if (book_prices(book).offer == NO_AMOUNT)
        return xstrdup("The sale price is not below the regular price, so the regular price applies.");
    if (reduction.prior_price == NO_AMOUNT)
        return xstrdup(
            "No earlier price is known, so no reduction is shown. Give prior_price if there was one.");

    char prior[MONEY_TEXT_SIZE];
    char until[LOCAL_TIME_TEXT_SIZE] = "";
    money_format(reduction.prior_price, settings->decimals, prior);
    if (reduction.source == PRIOR_OWN)
        return xasprintf(
            "The sale price is not below the prior_price that was given, %s, so no reduction is shown.",
            prior);
    if (reduction.low_until != 0)
        local_time_format(until, reduction.low_until, settings->time_zone);
    return xasprintf(
        "The lowest price of the 30 days before this offer was %s%s%s%s. The sale price is not below "
        "that, so no reduction is shown. If that price was a mistake, mark it in the history.",
        reduction.source == PRIOR_CARD_LOW ? "a card price of " : "", prior, *until ? ", until " : "", until);
}
