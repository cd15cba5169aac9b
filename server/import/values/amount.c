#include "server/import/values/amount.h"

#include <ctype.h>
#include <string.h>

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include "server/catalog/fold.h"
#include "server/import/formats/table.h"
#include "server/import/vocabulary/currency.h"

#define DIGITS "0123456789"

enum {
    TEXT_SIZE = 48 /* A longer cell is not an amount. */
};

static bool is_digit(char c)
{
    return isdigit((unsigned char)c);
}

bool cell_means_empty(const char *cell)
{
    char text[TEXT_SIZE];
    if (is_digit(*cell))
        return false;
    cell_clean(cell, text, sizeof text);
    for (char *at = text; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return *text == '\0' || word_is_among(text, "- -- – — n/a na null none nan \\n false", ' ');
}

bool has_exponent(const char *text)
{
    size_t whole = strspn(text, DIGITS);
    bool has_fraction = text[whole] == '.' || text[whole] == ',';
    const char *exponent = text + whole + (has_fraction ? 1 + strspn(text + whole + 1, DIGITS) : 0);
    if (whole != 1 || (*exponent != 'E' && *exponent != 'e') || (!has_fraction && exponent[1] != '+'))
        return false;
    exponent += 1 + (exponent[1] == '+' || exponent[1] == '-');
    return *exponent && strspn(exponent, DIGITS) == strlen(exponent);
}

/* Turns any script's digits, the minus sign and dashes, and Arabic's decimal and thousands marks into
 * ASCII. */
static UChar32 plain_sign(UChar32 sign)
{
    if (u_isdigit(sign))
        return '0' + u_charDigitValue(sign);
    if (sign == 0x2212 || sign == 0x2013 || sign == 0x2014)
        return '-';
    return sign == 0x066B ? '.' : sign == 0x066C ? '\'' : sign;
}

/* Copies a cell folded and with ASCII digits. Superscripts are refused, since folding would make 22 of 2². */
static bool plain_text(const char *cell, char text[TEXT_SIZE])
{
    char clean[TEXT_SIZE];
    char folded[TEXT_SIZE * 2];
    if (!cell_clean(cell, clean, sizeof clean) || strstr(clean, "²") || strstr(clean, "³") ||
        strstr(clean, "¹"))
        return false;
    size_t length = fold_text(clean, folded, sizeof folded);
    size_t out = 0;
    for (size_t i = 0; i < length && length < TEXT_SIZE;) {
        UChar32 sign;
        U8_NEXT_UNSAFE(folded, i, sign);
        U8_APPEND_UNSAFE(text, out, plain_sign(sign));
    }
    text[out] = '\0';
    return out > 0;
}

/* What stands before or after the digits must be nothing or one currency. */
static bool read_affix(const char *affix, size_t length, struct written_number *number)
{
    char word[TEXT_SIZE];
    size_t out = 0;
    for (size_t i = 0; i < length; i++)
        if (!strchr(" .\"", affix[i]))
            word[out++] = affix[i];
    word[out] = '\0';
    if (out == 0)
        return true;
    const char *currency = currency_of_word(word);
    if (!number->currency || !currency || strlen(currency) < strlen(number->currency))
        number->currency = currency;
    return currency;
}

/* Each group after the first has three digits, or two as in India's 1,23,456. */
static bool join_groups(const char *whole, size_t length, char **out)
{
    size_t first = strspn(whole, DIGITS);
    if (first < length && (first == 0 || first > 3 || whole[0] == '0'))
        return false;
    *out = mempcpy(*out, whole, first < length ? first : length);
    for (size_t at = first; at < length;) {
        size_t group = strspn(whole + at + 1, DIGITS);
        bool is_last = at + 1 + group >= length;
        if (whole[at] != whole[first] || (group != 3 && (group != 2 || is_last || whole[at] != ',')))
            return false;
        *out = mempcpy(*out, whole + at + 1, group);
        at += 1 + group;
    }
    return true;
}

static enum decimal_mark mark_of(char sign)
{
    return sign == '.' ? MARK_POINT : MARK_COMMA;
}

static enum decimal_mark other_mark(char sign)
{
    return sign == '.' ? MARK_COMMA : MARK_POINT;
}

/* `body` is digits and the marks between them. */
static bool read_body(const char *body, bool is_whole, struct written_number *number, char *out)
{
    size_t length = strlen(body);
    size_t mark = length;
    while (mark > 0 && is_digit(body[mark - 1]))
        mark--;
    char sign = mark > 0 ? body[--mark] : '\0';
    bool may_be_decimal = (sign == '.' || sign == ',') && !is_whole && strchr(body, sign) == body + mark;
    if (!may_be_decimal) {
        if (sign == '.' || sign == ',')
            number->proven = other_mark(sign);
        return join_groups(body, length, &out);
    }
    if (!join_groups(body, mark, &out))
        return false;
    *out++ = '.';
    memcpy(out, body + mark + 1, length - mark - 1);
    /* One to three digits, a mark and three more digits could also be thousands. */
    if (length - mark - 1 == 3 && mark >= 1 && mark <= 3 && body[0] != '0')
        number->doubtful_mark = sign;
    else
        number->proven = mark_of(sign);
    return true;
}

static bool read_decorated(char *text, struct written_number *number)
{
    /* In "1€99" the euro sign, three bytes long, is the decimal mark. */
    char *euro = strstr(text, "€");
    if (euro && euro > text && is_digit(euro[-1]) && strspn(euro + 3, DIGITS) == 2) {
        memmove(euro + 1, euro + 3, strlen(euro + 3) + 1);
        *euro = ',';
    }
    char *start = text + strcspn(text, DIGITS);
    char *end = start + strspn(start, DIGITS " .,'");
    if (*start == '\0')
        return false;
    while (!is_digit(end[-1]))
        end--;
    /* A mark before the digits belongs to the number, as in ",99", but not after a letter, as in "Fr.5". */
    if (start > text && strchr(".,", start[-1]) && (start == text + 1 || !isalpha((unsigned char)start[-2])))
        start--;

    char *sign = memchr(text, '-', (size_t)(start - text));
    if (sign)
        *sign = ' ';
    bool is_whole = strchr(".,:", *end) && *end && end[1] == '-';
    const char *suffix = is_whole ? end + 1 + strspn(end + 1, "-") : end;
    if (!read_affix(text, (size_t)(start - text), number) || !read_affix(suffix, strlen(suffix), number))
        return false;
    *end = '\0';
    return read_body(start, is_whole, number, stpcpy(number->digits, sign ? "-" : ""));
}

/* Accepts "2.49E+00", which is exact. A million or more is more likely a barcode in the wrong column. */
static bool read_scientific(char *text, struct written_number *number)
{
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    double value = strtod(text, NULL);
    number_text(value, number->digits);
    return strlen(text) < 20 && value < 1e6 && !strchr(number->digits, 'E');
}

bool written_number_read(const char *cell, struct written_number *number)
{
    *number = (struct written_number){0};
    const char *text = cell_text(cell);
    size_t length = strlen(text);
    if (*cell == CELL_NUMBER) {
        memcpy(number->digits, text, length < sizeof number->digits ? length : 0);
        return length < sizeof number->digits && strspn(text, "-." DIGITS) == length;
    }
    if (length > 0 && length < MONEY_TEXT_SIZE && strspn(text, ".," DIGITS) == length &&
        is_digit(text[length - 1]))
        return read_body(text, false, number, number->digits);
    char plain[TEXT_SIZE];
    if (!plain_text(cell, plain) || strlen(plain) >= sizeof number->digits - 2)
        return false;
    return has_exponent(plain) ? read_scientific(plain, number) : read_decorated(plain, number);
}

void number_evidence_add(struct number_evidence *evidence, const struct written_number *number)
{
    evidence->point |= number->proven == MARK_POINT;
    evidence->comma |= number->proven == MARK_COMMA;
    evidence->doubtful_point |= number->doubtful_mark == '.';
    evidence->doubtful_comma |= number->doubtful_mark == ',';
    evidence->doubtful_fraction |= number->doubtful_mark && !strstr(number->digits, ".000");
}

enum decimal_mark number_evidence_mark(const struct number_evidence *evidence, int decimals)
{
    if (evidence->point != evidence->comma)
        return evidence->point ? MARK_POINT : MARK_COMMA;
    if (evidence->point || evidence->doubtful_point == evidence->doubtful_comma)
        return MARK_UNKNOWN;
    /* The currency can decide. Without decimals, as in yen, "1,280" must be thousands. With three, as in
     * dinars, "1.250" is the usual spelling. */
    if (decimals == 0 && evidence->doubtful_fraction)
        return evidence->doubtful_point ? MARK_COMMA : MARK_POINT;
    return decimals == 3 && evidence->doubtful_point ? MARK_POINT : MARK_UNKNOWN;
}

bool written_number_resolve(struct written_number *number, enum decimal_mark mark)
{
    if (!number->doubtful_mark)
        return true;
    if (mark == other_mark(number->doubtful_mark)) {
        char *point = strchr(number->digits, '.');
        memmove(point, point + 1, strlen(point));
    }
    return mark != MARK_UNKNOWN;
}
