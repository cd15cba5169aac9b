#include "server/catalog/gtin.h"

#include <stdio.h>
#include <string.h>

static size_t digit_count(const char *code)
{
    size_t length = strspn(code, "0123456789");
    return code[length] == '\0' ? length : 0;
}

/* GS1's rule: from the right, the digits weigh 3, 1, 3, 1... */
static char check_digit(const char *digits, size_t length)
{
    int sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += (digits[length - 1 - i] - '0') * (i % 2 == 0 ? 3 : 1);
    return (char)('0' + (10 - sum % 10) % 10);
}

static bool ends_in_check_digit(const char *code, size_t length)
{
    return check_digit(code, length - 1) == code[length - 1];
}

static void pad(const char *code, size_t length, size_t width, char padded[GTIN_SIZE])
{
    memset(padded, '0', width - length);
    memcpy(padded + width - length, code, length + 1);
}

/* A UPC-E is a UPC-A with a run of zeros left out; its seventh digit says where they go. False unless `code`
 * is a UPC-E whose check digit fits the expanded number. */
static bool expand_upc_e(const char *code, size_t length, char upc_a[GTIN_SIZE])
{
    if (length != 8 || code[0] != '0')
        return false;
    char last = code[6];
    if (last <= '2')
        snprintf(upc_a, GTIN_SIZE, "%.3s%c0000%.3s%c", code, last, code + 3, code[7]);
    else if (last == '3')
        snprintf(upc_a, GTIN_SIZE, "%.4s00000%.2s%c", code, code + 4, code[7]);
    else if (last == '4')
        snprintf(upc_a, GTIN_SIZE, "%.5s00000%c%c", code, code[5], code[7]);
    else
        snprintf(upc_a, GTIN_SIZE, "%.6s0000%c%c", code, last, code[7]);
    return ends_in_check_digit(upc_a, 12);
}

char gtin_check_digit(const char *digits)
{
    return check_digit(digits, strlen(digits));
}

bool gtin_is_valid(const char *code)
{
    size_t length = digit_count(code);
    char upc_a[GTIN_SIZE];
    if (length != 8 && (length < 12 || length > 14))
        return false;
    return ends_in_check_digit(code, length) || expand_upc_e(code, length, upc_a);
}

bool gtin_key(const char *code, char key[GTIN_SIZE])
{
    size_t length = digit_count(code);
    char upc_a[GTIN_SIZE];
    if (length == 0 || length > 14)
        return false;
    if (expand_upc_e(code, length, upc_a))
        pad(upc_a, 12, 14, key);
    else
        pad(code, length, 14, key);
    return true;
}

bool gtin_restore_zeros(const char *code, char restored[GTIN_SIZE])
{
    size_t length = digit_count(code);
    if ((length != 10 && length != 11) || !ends_in_check_digit(code, length))
        return false;
    pad(code, length, 12, restored);
    return true;
}

bool gtin_list_next(const char **list, char code[GTIN_SIZE])
{
    size_t length = strcspn(*list, " ");
    *(char *)mempcpy(code, *list, length < GTIN_SIZE ? length : 0) = '\0';
    *list += length + ((*list)[length] == ' ');
    return length > 0;
}
