#include "server/render/locale/formats.h"

#include "server/base/alloc.h"
#include "server/base/instant.h"
#include "server/zones/time_zone.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unicode/ubidi.h>
#include <unicode/ucurr.h>
#include <unicode/udat.h>
#include <unicode/udatpg.h>
#include <unicode/uloc.h>
#include <unicode/unumberformatter.h>
#include <unicode/ustring.h>

enum {
    MAX_DECIMALS = 8,  /* Well above the four of a unit price in dinars. */
    PHRASE_UNITS = 96, /* UTF-16 units, ample for a date or a measure. */
};

/* Units that some languages write in their own letters. */
static const struct {
    const char *symbol, *skeleton;
} metric_units[] = {
    {"kg", "unit/kilogram"},   {"g", "unit/gram"},  {"l", "unit/liter"},
    {"ml", "unit/milliliter"}, {"m", "unit/meter"},
};

/* Each is opened when first needed. */
struct formatters {
    char *store; /* The settings that they were opened for, as one text. */
    char locale[ULOC_FULLNAME_CAPACITY];
    char currency[4];
    char time_zone[64];
    unsigned decimals;
    bool latin;
    bool whole_in_shops; /* As for forints and kronor: whole amounts are written without decimals. */
    UFormattedNumber *result;
    UNumberFormatter *money[MAX_DECIMALS + 1], *measures[COUNT_OF(metric_units)], *cents, *count, *percent;
    UDateFormat *day, *moment;
};

static const char *or_default(const char *text, const char *fallback)
{
    return text && *text ? text : fallback;
}

/* Leaves the number in formatters->result, and returns its length in `out`; 0 on failure. */
static int format_number(struct formatters *formatters, UNumberFormatter **formatter, const char *skeleton,
                         int64_t number, unsigned decimals, UChar *out, int capacity)
{
    UErrorCode status = U_ZERO_ERROR;
    if (!*formatter) {
        UChar wide[PHRASE_UNITS];
        *formatter =
            unumf_openForSkeletonAndLocale(u_uastrcpy(wide, skeleton), -1, formatters->locale, &status);
    }
    char decimal[32];
    int length = snprintf(decimal, sizeof decimal, "%" PRId64 "E-%u", number, decimals);
    unumf_formatDecimal(*formatter, decimal, length, formatters->result, &status);
    length = unumf_resultToString(formatters->result, out, capacity, &status);
    return U_SUCCESS(status) ? length : 0;
}

static struct span find_field(const struct formatters *formatters, UNumberFormatFields field)
{
    UErrorCode status = U_ZERO_ERROR;
    UFieldPosition position = {.field = field};
    unumf_resultNextFieldPosition(formatters->result, &position, &status);
    return (struct span){position.beginIndex, position.endIndex};
}

static int format_count(struct formatters *formatters, int64_t count, UChar *out, int capacity)
{
    return format_number(formatters, &formatters->count, "group-off", count, 0, out, capacity);
}

static int64_t power_of_ten(unsigned exponent)
{
    int64_t power = 1;
    while (exponent--)
        power *= 10;
    return power;
}

/* A unit price finer than the currency reads better as 63.8p than as £0.638. */
static UChar minor_unit_sign(const struct formatters *formatters, int64_t amount, unsigned decimals)
{
    if (decimals <= formatters->decimals || amount >= power_of_ten(decimals))
        return 0;
    if (strcmp(formatters->currency, "GBP") == 0)
        return u'p';
    return strcmp(formatters->currency, "USD") == 0 || strcmp(formatters->currency, "CAD") == 0 ? u'¢' : 0;
}

static void write_money(struct formatters *formatters, int64_t amount, unsigned decimals,
                        struct money_text *money)
{
    UChar sign = minor_unit_sign(formatters, amount, decimals);
    if (sign) {
        int length = format_number(formatters, &formatters->cents, ".0*", amount,
                                   decimals - formatters->decimals, money->units, MONEY_MAX_UNITS - 1);
        money->units[length] = sign;
        money->symbol = (struct span){length, length + 1};
        money->length = length ? length + 1 : 0;
        return;
    }
    char skeleton[PHRASE_UNITS];
    snprintf(skeleton, sizeof skeleton, "currency/%s unit-width-narrow .%.*s", formatters->currency,
             (int)decimals, "00000000");
    money->length = format_number(formatters, &formatters->money[decimals], skeleton, amount, decimals,
                                  money->units, MONEY_MAX_UNITS);
    money->symbol = find_field(formatters, UNUM_CURRENCY_FIELD);
    /* The full-width yen sign would come from another font than the digits. */
    if (money->units[money->symbol.start] == u'￥')
        money->units[money->symbol.start] = u'¥';
}

bool format_money(struct formats *formats, int64_t amount, unsigned decimals, struct money_text *money)
{
    struct formatters *formatters = formats->formatters;
    if (decimals > MAX_DECIMALS || amount < 0)
        return false;
    if (formatters->whole_in_shops && amount % power_of_ten(decimals) == 0) {
        amount /= power_of_ten(decimals);
        decimals = 0;
    }
    write_money(formatters, amount, decimals, money);
    money->whole = find_field(formatters, UNUM_INTEGER_FIELD);
    money->fraction = find_field(formatters, UNUM_FRACTION_FIELD);
    if (money->fraction.end == 0)
        money->fraction = (struct span){money->whole.end, money->whole.end};
    bool reversed = ubidi_getBaseDirection(money->units, money->length) == UBIDI_RTL;
    money->symbol_on_left = (money->symbol.start < money->whole.start) != reversed;
    return money->length > 0;
}

static bool add_native_measure(struct formatters *formatters, const struct label_measure *measure,
                               struct text *text)
{
    for (size_t i = 0; i < COUNT_OF(metric_units) && !formatters->latin; i++) {
        if (strcmp(metric_units[i].symbol, measure->unit) != 0)
            continue;
        UChar units[PHRASE_UNITS];
        int length = format_number(formatters, &formatters->measures[i], metric_units[i].skeleton,
                                   measure->count > 1 ? measure->count : 1, 0, units, PHRASE_UNITS);
        struct span part =
            measure->count > 1 ? (struct span){0, length} : find_field(formatters, UNUM_MEASURE_UNIT_FIELD);
        text_add(text, units + part.start, part.end - part.start);
        return length > 0;
    }
    return false;
}

void format_measure(struct formats *formats, const struct label_measure *measure, struct text *text)
{
    if (add_native_measure(formats->formatters, measure, text))
        return;
    if (measure->count > 1) {
        UChar count[PHRASE_UNITS];
        text_add(text, count, format_count(formats->formatters, measure->count, count, PHRASE_UNITS));
        text_add(text, u"\u00A0", 1);
    }
    const char *unit = strcmp(measure->unit, "item") == 0 ? formats->words.of[WORD_ITEM] : measure->unit;
    text_add_utf8(text, unit, strlen(unit));
}

void format_reduction(struct formats *formats, unsigned percent, struct text *text)
{
    struct formatters *formatters = formats->formatters;
    UChar units[PHRASE_UNITS];
    int length =
        format_number(formatters, &formatters->percent, "percent", -(int64_t)percent, 0, units, PHRASE_UNITS);
    UChar *hyphen = u_memchr(units, '-', length);
    if (hyphen)
        *hyphen = u'−';
    text_add(text, units, length);
}

static UDateFormat *open_date_format(const struct formatters *formatters, const UChar *skeleton)
{
    UErrorCode status = U_ZERO_ERROR;
    UChar pattern[PHRASE_UNITS];
    UDateTimePatternGenerator *generator = udatpg_open(formatters->locale, &status);
    int length = udatpg_getBestPattern(generator, skeleton, -1, pattern, PHRASE_UNITS, &status);
    udatpg_close(generator);
    return udat_open(UDAT_PATTERN, UDAT_PATTERN, formatters->locale, u"UTC", -1, pattern, length, &status);
}

/* ICU's own rules for time zones are as old as the library, so it is given the store's wall time as UTC. */
static int format_date(const struct formatters *formatters, const UDateFormat *format, int64_t instant,
                       UChar *out)
{
    UErrorCode status = U_ZERO_ERROR;
    UDate wall_time = (UDate)time_zone_wall_time(formatters->time_zone, instant);
    int length = format ? udat_format(format, wall_time, out, PHRASE_UNITS, NULL, &status) : 0;
    return U_SUCCESS(status) ? length : 0;
}

void format_last_day(struct formats *formats, int64_t end_ms, struct text *text)
{
    struct formatters *formatters = formats->formatters;
    if (!formatters->day)
        formatters->day = open_date_format(formatters, u"MMMd");
    UChar last[PHRASE_UNITS], after[PHRASE_UNITS];
    int length = format_date(formatters, formatters->day, end_ms - 1, last);

    /* If the offer ends during a day, add the time, or the label would promise it for the whole day. An end
     * at 23:59 counts as the end of the day. */
    if (format_date(formatters, formatters->day, end_ms + MINUTE_MS, after) == length &&
        u_memcmp(last, after, length) == 0) {
        if (!formatters->moment)
            formatters->moment = open_date_format(formatters, u"MMMdjm");
        length = format_date(formatters, formatters->moment, end_ms, last);
    }
    text_add(text, last, length);
}

static const char *han_region(const char *language, const char *script, const char *country)
{
    if (strcmp(language, "ja") == 0)
        return "JP";
    if (strcmp(language, "ko") == 0)
        return "KR";
    if (strcmp(script, "Hant") == 0)
        return strcmp(country, "TW") == 0 ? "TC" : "HK";
    return "SC";
}

static void load_locale(struct formats *formats, const char *name)
{
    struct formatters *formatters = formats->formatters;
    UErrorCode status = U_ZERO_ERROR;
    char likely[ULOC_FULLNAME_CAPACITY] = "", language[16] = "", script[8] = "", country[8] = "";
    uloc_canonicalize(name, formatters->locale, sizeof formatters->locale - 1, &status);
    uloc_addLikelySubtags(formatters->locale, likely, sizeof likely - 1, &status);
    uloc_getLanguage(likely, language, sizeof language - 1, &status);
    uloc_getScript(likely, script, sizeof script - 1, &status);
    uloc_getCountry(likely, country, sizeof country - 1, &status);

    words_load(&formats->words, language, script);
    formats->language = hb_language_from_string(language, -1);
    formats->han_region = han_region(language, script, country);
    formats->right_to_left = uloc_isRightToLeft(formatters->locale);
    formatters->latin = strcmp(script, "Latn") == 0;
    status = U_ZERO_ERROR;
    formats->line_breaker = ubrk_open(UBRK_LINE, formatters->locale, NULL, 0, &status);
}

static struct formats *open_formats(const struct label_store *store, const char *key)
{
    struct formats *formats = xcalloc(1, sizeof *formats);
    struct formatters *formatters = formats->formatters = xcalloc(1, sizeof *formatters);
    UErrorCode status = U_ZERO_ERROR;
    formatters->store = xstrdup(key);
    formatters->result = unumf_openResult(&status);
    formatters->decimals = store->decimals;
    snprintf(formatters->currency, sizeof formatters->currency, "%s", or_default(store->currency, "XXX"));
    snprintf(formatters->time_zone, sizeof formatters->time_zone, "%s", or_default(store->time_zone, "UTC"));
    load_locale(formats, or_default(store->locale, "en"));

    UChar currency[4];
    u_uastrcpy(currency, formatters->currency);
    formatters->whole_in_shops =
        ucurr_getDefaultFractionDigitsForUsage(currency, UCURR_USAGE_CASH, &status) == 0;
    for (int digit = 0; digit < 10; digit++)
        formats->digits_length +=
            format_count(formatters, digit, formats->digits + formats->digits_length, 2);
    return formats;
}

struct formats *formats_for(const struct label_store *store, struct formats *cached)
{
    char key[256];
    snprintf(key, sizeof key, "%s %u %s %s", or_default(store->currency, ""), store->decimals,
             or_default(store->time_zone, ""), or_default(store->locale, ""));
    if (cached && strcmp(cached->formatters->store, key) == 0)
        return cached;
    formats_free(cached);
    return open_formats(store, key);
}

void formats_free(struct formats *formats)
{
    if (!formats)
        return;
    struct formatters *formatters = formats->formatters;
    for (size_t i = 0; i <= MAX_DECIMALS; i++)
        unumf_close(formatters->money[i]);
    for (size_t i = 0; i < COUNT_OF(metric_units); i++)
        unumf_close(formatters->measures[i]);
    unumf_close(formatters->cents);
    unumf_close(formatters->count);
    unumf_close(formatters->percent);
    unumf_closeResult(formatters->result);
    udat_close(formatters->day);
    udat_close(formatters->moment);
    free(formatters->store);
    free(formatters);
    ubrk_close(formats->line_breaker);
    words_free(&formats->words);
    free(formats);
}
