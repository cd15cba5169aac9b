/* Amounts of money: integers of the currency's minor unit (cents), to and from decimal text. Only
 * money_scale() rounds. Safe on any thread. */
#pragma once

#include "server/storage/product.h" /* NO_AMOUNT */

#include <stdbool.h>
#include <stdint.h>

#define MONEY_MAX INT64_C(999999999999) /* Twelve digits, so that scaling stays within 64 bits. */
#define MONEY_TEXT_SIZE 24

enum money_result {
    MONEY_OK,
    MONEY_MALFORMED,
    MONEY_NEGATIVE,
    MONEY_TOO_PRECISE,
    MONEY_TOO_LARGE,
};

/* Currencies are ISO 4217 codes, such as "EUR". */
bool money_is_currency(const char *code);
int money_currency_decimals(const char *currency);

/* Reads digits with an optional point, such as "3.5". Zeros past the last decimal are accepted. */
enum money_result money_parse(const char *text, int decimals, int64_t *amount);

/* Writes every decimal, as in "3.50". Returns `text`. */
const char *money_format(int64_t amount, int decimals, char text[MONEY_TEXT_SIZE]);

/* The same number written with other decimals: 350 at two becomes 3500 at three. */
enum money_result money_convert(int64_t amount, int from_decimals, int to_decimals, int64_t *converted);

/* The same in place, for an amount that may be NO_AMOUNT. False if it had to be rounded down, or capped. */
bool money_convert_down(int64_t *amount, int from_decimals, int to_decimals);

/* amount * numerator / denominator, half up; NO_AMOUNT if the denominator is 0 or the result too large. */
int64_t money_scale(int64_t amount, int64_t numerator, int64_t denominator);

/* The end of a sentence about the amount, such as "is negative". */
const char *money_result_text(enum money_result result);
