#include "server/import/values/barcodes.h"

#include <string.h>

#include "server/catalog/change.h"
#include "server/catalog/fold.h"
#include "server/catalog/gtin.h"
#include "server/import/values/amount.h"

#define DIGITS "0123456789"
#define SEPARATORS " ,;|/'\"[]"

enum {
    SHORTEST_GTIN = 8 /* Shorter numbers, such as PLU codes, have no check digit. */
};

static void add_once(struct buffer *list, const char *code)
{
    size_t count = 0;
    for (size_t i = 0; i < list->size; i++)
        count += list->data[i] == ' ';
    if (count + 1 >= MAX_GTIN_COUNT || (list->size > 0 && word_is_among(code, list->data, ' ')))
        return;
    if (list->size > 0)
        buffer_add_byte(list, ' ');
    buffer_add_text(list, code);
}

bool barcode_join_groups(const char *text, char code[GTIN_SIZE])
{
    size_t length = 0;
    for (; *text; text++) {
        if (!strchr(DIGITS " -.,", *text) || (length == GTIN_SIZE - 1 && strchr(DIGITS, *text)))
            return false;
        if (strchr(DIGITS, *text))
            code[length++] = *text;
    }
    code[length] = '\0';
    return gtin_is_valid(code);
}

/* A program that took the barcode for an amount adds ".0" or ",00". */
static size_t without_zero_fraction(const char *text)
{
    size_t digits = strspn(text, DIGITS);
    const char *mark = text + digits;
    bool has_zero_fraction =
        digits > 0 && (*mark == '.' || *mark == ',') && mark[1 + strspn(mark + 1, "0")] == '\0';
    return has_zero_fraction ? digits : strlen(text);
}

static int add_code(struct buffer *list, const char *text, size_t length, bool restores_zeros)
{
    char code[GTIN_SIZE] = "";
    char restored[GTIN_SIZE];
    if (length >= GTIN_SIZE || strspn(text, DIGITS) < length)
        return BARCODE_NOT_A_NUMBER;
    memcpy(code, text, length);
    if (restores_zeros && strspn(code, "0") == length)
        return 0;
    bool is_restored = restores_zeros && gtin_restore_zeros(code, restored);
    add_once(list, is_restored ? restored : code);
    return is_restored || length < SHORTEST_GTIN || gtin_is_valid(code) ? 0 : BARCODE_WRONG_CHECK;
}

int barcodes_add(struct buffer *list, const char *text, bool restores_zeros)
{
    char joined[GTIN_SIZE];
    if (has_exponent(text))
        return BARCODE_DESTROYED;
    const char *end = text + without_zero_fraction(text);
    if (*end == '\0' && restores_zeros && strpbrk(text, " -.,") && barcode_join_groups(text, joined))
        return add_code(list, joined, strlen(joined), false);

    int flaws = 0;
    while ((text += strspn(text, SEPARATORS)) < end) {
        size_t length = strcspn(text, SEPARATORS);
        if (text + length > end)
            length = (size_t)(end - text);
        flaws |= add_code(list, text, length, restores_zeros);
        text += length;
    }
    return flaws;
}
