#include "server/catalog/money.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <unicode/ucurr.h>
#include <unicode/ustring.h>

/* ICU's decimals follow custom, not ISO 4217: they would refuse a Serbian price of 99.99. */
static const char no_decimals[] = "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF";
static const char three_decimals[] = "BHD IQD JOD KWD LYD OMR TND";
static const char newer_than_icu[] = "XCG ZWG";

bool money_is_currency(const char *code)
{
    if (strlen(code) != 3 || strspn(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != 3)
        return false;
    UChar wide[4];
    UErrorCode status = U_ZERO_ERROR;
    u_uastrcpy(wide, code);
    return ucurr_isAvailable(wide, U_DATE_MIN, U_DATE_MAX, &status) || strstr(newer_than_icu, code);
}

int money_currency_decimals(const char *currency)
{
    if (strstr(no_decimals, currency))
        return 0;
    return strstr(three_decimals, currency) ? 3 : 2;
}

static int64_t power_of_ten(int exponent)
{
    int64_t power = 1;
    while (exponent-- > 0)
        power *= 10;
    return power;
}

enum money_result money_parse(const char *text, int decimals, int64_t *amount)
{
    static const char digits[] = "0123456789";
    bool negative = *text == '-';
    const char *whole = text + negative;
    size_t whole_length = strspn(whole, digits);
    const char *fraction = whole + whole_length + (whole[whole_length] == '.');
    size_t fraction_length = strspn(fraction, digits);
    if (whole_length + fraction_length == 0 || fraction[fraction_length] != '\0')
        return MONEY_MALFORMED;
    if (negative)
        return MONEY_NEGATIVE;

    int64_t value = 0;
    for (size_t i = 0; i < whole_length && value <= MONEY_MAX; i++)
        value = value * 10 + (whole[i] - '0');
    for (size_t i = 0; i < (size_t)decimals; i++)
        value = value * 10 + (i < fraction_length ? fraction[i] - '0' : 0);
    if (value > MONEY_MAX)
        return MONEY_TOO_LARGE;
    for (size_t i = (size_t)decimals; i < fraction_length; i++)
        if (fraction[i] != '0')
            return MONEY_TOO_PRECISE;
    *amount = value;
    return MONEY_OK;
}

const char *money_format(int64_t amount, int decimals, char text[MONEY_TEXT_SIZE])
{
    int64_t unit = power_of_ten(decimals);
    if (decimals == 0)
        snprintf(text, MONEY_TEXT_SIZE, "%" PRId64, amount);
    else
        snprintf(text, MONEY_TEXT_SIZE, "%" PRId64 ".%0*" PRId64, amount / unit, decimals, amount % unit);
    return text;
}

enum money_result money_convert(int64_t amount, int from_decimals, int to_decimals, int64_t *converted)
{
    int64_t scaled = amount * power_of_ten(to_decimals);
    int64_t unit = power_of_ten(from_decimals);
    if (scaled % unit != 0)
        return MONEY_TOO_PRECISE;
    if (scaled / unit > MONEY_MAX)
        return MONEY_TOO_LARGE;
    *converted = scaled / unit;
    return MONEY_OK;
}

/* By long multiplication, since 32-bit boards have no 128-bit integer to hold the product. */
bool money_convert_down(int64_t *amount, int from_decimals, int to_decimals)
{
    if (*amount == NO_AMOUNT || money_convert(*amount, from_decimals, to_decimals, amount) == MONEY_OK)
        return true;
    *amount = from_decimals > to_decimals ? *amount / power_of_ten(from_decimals - to_decimals) : MONEY_MAX;
    return false;
}

int64_t money_scale(int64_t amount, int64_t numerator, int64_t denominator)
{
    if (denominator <= 0)
        return NO_AMOUNT;
    uint64_t divisor = (uint64_t)denominator;
    uint64_t whole = (uint64_t)numerator / divisor;
    uint64_t part = (uint64_t)numerator % divisor;
    uint64_t quotient = 0;
    uint64_t remainder = 0;
    for (int bit = amount ? 63 - __builtin_clzll((uint64_t)amount) : -1; bit >= 0; bit--) {
        quotient = quotient * 2 + remainder * 2 / divisor;
        remainder = remainder * 2 % divisor;
        if (amount >> bit & 1) {
            quotient += whole + (remainder + part) / divisor;
            remainder = (remainder + part) % divisor;
        }
        if (quotient > MONEY_MAX)
            return NO_AMOUNT;
    }
    quotient += remainder * 2 >= divisor;
    return quotient > MONEY_MAX ? NO_AMOUNT : (int64_t)quotient;
}

const char *money_result_text(enum money_result result)
{
    switch (result) {
    case MONEY_OK:
        break;
    case MONEY_MALFORMED:
        return "is not an amount such as 3.50";
    case MONEY_NEGATIVE:
        return "is negative";
    case MONEY_TOO_PRECISE:
        return "has more decimals than the currency";
    case MONEY_TOO_LARGE:
        return "is too large";
    }
    return "is an amount";
}
