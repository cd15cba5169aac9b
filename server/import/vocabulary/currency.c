#include "server/import/vocabulary/currency.h"

#include <stddef.h>

#include "server/base/alloc.h"
#include "server/catalog/fold.h"

static const struct {
    const char *codes;
    const char *words;
} currencies[] = {
    {"EUR", "€ eur euro euros eura"},
    {"USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU", "$"},
    {"GBP", "£ gbp"},
    {"USD", "usd us$"},
    {"CAD", "cad c$ ca$"},
    {"AUD", "aud a$ au$"},
    {"NZD", "nzd nz$"},
    {"CHF", "chf fr sfr"},
    {"PLN", "pln zl"},
    {"CZK", "czk kc"},
    {"HUF", "huf ft"},
    {"SEK NOK DKK ISK", "kr"},
    {"SEK", "sek"},
    {"NOK", "nok"},
    {"DKK", "dkk"},
    {"ISK", "isk"},
    {"RON", "ron lei"},
    {"BGN", "bgn лв"},
    {"HRK", "hrk kn"},
    {"RSD", "rsd din дин"},
    {"BAM", "bam km"},
    {"UAH", "₴ uah грн"},
    {"RUB", "₽ rub руб р"},
    {"TRY", "₺ try tl"},
    {"ILS", "₪ ils nis שח"},
    {"CNY JPY", "¥"},
    {"CNY TWD", "元"},
    {"CNY", "cny rmb"},
    {"JPY", "jpy 円"},
    {"KRW", "₩ krw 원"},
    {"TWD", "twd nt$"},
    {"HKD", "hkd hk$"},
    {"SGD", "sgd s$"},
    {"INR", "₹ inr rs"},
    {"THB", "฿ thb"},
    {"VND", "₫ vnd"},
    {"IDR", "idr rp"},
    {"MYR", "myr rm"},
    {"PHP", "₱ php"},
    {"BRL", "brl r$"},
    {"MXN", "mxn"},
    {"CLP", "clp"},
    {"ZAR", "zar r"},
    {"AED", "aed"},
    {"SAR", "sar"},
    {"KWD", "kwd kd"},
    {"BHD", "bhd bd"},
    {"JOD", "jod jd"},
    {"OMR", "omr"},
    {"TND", "tnd dt"},
};

const char currency_headers[] = "currency|currency code|currency_code|price currency|wahrung|waehrung|devise|"
                                "moneda|moeda|valuta|waluta|mena|penznem|валюта|מטבע|币种|通貨";

const char *currency_of_word(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(currencies); i++)
        if (word_is_among(word, currencies[i].words, ' '))
            return currencies[i].codes;
    return NULL;
}
