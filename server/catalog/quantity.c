#include "server/catalog/quantity.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "server/catalog/fold.h"
#include "server/catalog/units.h"

enum {
    MAX_TEXT = 256, /* These three are far above any real pack size; past them a text is not read. */
    MAX_WORD = 32,
    MAX_TOKENS = 24
};

const struct measure measures[] = {
    {"kg", 1, "kg", DIMENSION_MASS, 1000 * SIZE_GRAM},
    {"100 g", 100, "g", DIMENSION_MASS, 100 * SIZE_GRAM},
    {"10 g", 10, "g", DIMENSION_MASS, 10 * SIZE_GRAM},
    {"g", 1, "g", DIMENSION_MASS, SIZE_GRAM},
    {"lb", 1, "lb", DIMENSION_MASS, 16 * SIZE_OUNCE},
    {"oz", 1, "oz", DIMENSION_MASS, SIZE_OUNCE},
    {"l", 1, "l", DIMENSION_VOLUME, 1000 * SIZE_MILLILITRE},
    {"100 ml", 100, "ml", DIMENSION_VOLUME, 100 * SIZE_MILLILITRE},
    {"10 ml", 10, "ml", DIMENSION_VOLUME, 10 * SIZE_MILLILITRE},
    {"m³", 1, "m³", DIMENSION_VOLUME, 1000000 * SIZE_MILLILITRE},
    {"fl oz", 1, "fl oz", DIMENSION_VOLUME, SIZE_US_FLUID_OUNCE},
    {"pt", 1, "pt", DIMENSION_VOLUME, 16 * SIZE_US_FLUID_OUNCE},
    {"qt", 1, "qt", DIMENSION_VOLUME, 32 * SIZE_US_FLUID_OUNCE},
    {"gal", 1, "gal", DIMENSION_VOLUME, 128 * SIZE_US_FLUID_OUNCE},
    {"m", 1, "m", DIMENSION_LENGTH, SIZE_METRE},
    {"ft", 1, "ft", DIMENSION_LENGTH, SIZE_FOOT},
    {"m²", 1, "m²", DIMENSION_AREA, SIZE_SQUARE_METRE},
    {"sq ft", 1, "sq ft", DIMENSION_AREA, SIZE_SQUARE_FOOT},
    {"item", 1, "item", DIMENSION_COUNT, SIZE_ITEM},
    {"100 items", 100, "item", DIMENSION_COUNT, 100 * SIZE_ITEM},
    {0},
};

struct quantity_token {
    char text[MAX_WORD];
    bool is_number;
    const struct unit *unit;
    enum pack_word word;
};

/* The tokens end with two blank ones, so that looking ahead needs no bounds check. */
struct parser {
    struct quantity_token tokens[MAX_TOKENS + 2];
    const struct quantity_token *next;
    bool imperial;
};

static bool is_digit(char c)
{
    return isdigit((unsigned char)c);
}

static size_t number_length(const char *text)
{
    size_t length = 0;
    while (is_digit(text[length]) ||
           ((text[length] == '.' || text[length] == ',') && is_digit(text[length + 1])))
        length++;
    return length;
}

static size_t word_length(const char *text)
{
    static const char times[] = "×";
    if (strncmp(text, times, strlen(times)) == 0)
        return strlen(times);
    if (strchr("*/~+%", *text))
        return 1;
    size_t length = 0;
    while ((islower((unsigned char)text[length]) || text[length] & 0x80) &&
           strncmp(text + length, times, strlen(times)) != 0)
        length++;
    bool is_power = (*text == 'm' && length == 1) || (length == 2 && strncmp(text, "ft", 2) == 0);
    if (is_power && (text[length] == '2' || text[length] == '3'))
        return length + 1;
    return length > 1 && text[length - 1] == 'x' && is_digit(text[length]) ? length - 1
                                                                           : length; /* 330mlx6 */
}

/* "fl oz", "sq ft" and Hebrew abbreviations such as ק"ג are one word each. */
static bool continues_word(const struct quantity_token *last, char before)
{
    return !last->is_number &&
           (before == '"' || strcmp(last->text, "fl") == 0 || strcmp(last->text, "sq") == 0);
}

static bool split(const char *text, struct quantity_token *tokens)
{
    size_t count = 0;
    for (const char *at = text; *at;) {
        bool ends_word =
            at > text && (*at == '.' || *at == ',') && isalpha((unsigned char)at[-1]); /* ca.2kg */
        size_t digits = ends_word ? 0 : number_length(at);
        size_t length = digits ? digits : word_length(at);
        if (length == 0) {
            at++;
            continue;
        }
        if (digits || count == 0 || !continues_word(&tokens[count - 1], at[-1]))
            count++;
        struct quantity_token *token = &tokens[count - 1];
        if (count > MAX_TOKENS || strlen(token->text) + length >= MAX_WORD)
            return false;
        strncat(token->text, at, length);
        token->is_number = digits > 0;
        token->unit = digits ? NULL : unit_find(token->text);
        token->word = digits || token->unit ? PACK_WORD_UNKNOWN : pack_word_find(token->text);
        at += length;
    }
    return count > 0;
}

/* The size that a number and its unit stand for. A mark before three digits is ambiguous: "1.500" is 1.5 of a
 * large unit such as litres, but 1500 of grams or millilitres, and is refused for pieces. */
static bool size_of(const char *number, const struct unit *unit, bool imperial, int64_t *size)
{
    int64_t step = imperial && unit->imperial_size ? unit->imperial_size : unit->size;
    size_t whole_length = strspn(number, "0123456789");
    const char *fraction = number + whole_length + (number[whole_length] != '\0');
    if (whole_length > 9 || strpbrk(fraction, ".,"))
        return false;

    int64_t whole = strtoll(number, NULL, 10);
    bool is_small = unit->dimension <= DIMENSION_VOLUME && step <= SIZE_GRAM;
    if (whole > 0 && strlen(fraction) == 3 && (is_small || unit->dimension == DIMENSION_COUNT)) {
        if (!is_small || whole > 9)
            return false;
        step *= 1000;
    }
    if (__builtin_mul_overflow(whole, step, size))
        return false;
    for (; *fraction; fraction++) {
        step /= 10;
        if (__builtin_add_overflow(*size, (*fraction - '0') * step, size))
            return false;
    }
    return *size > 0;
}

static bool multiply(int64_t *size, const struct quantity_token *factor)
{
    bool is_whole = strlen(factor->text) <= 4 && !strpbrk(factor->text, ".,");
    return is_whole && !__builtin_mul_overflow(*size, strtoll(factor->text, NULL, 10), size) && *size > 0;
}

/* [N [pieces] x]... N unit [x N [pieces]] */
static bool read_size(struct parser *parser, struct quantity *quantity)
{
    int64_t packs = 1;
    const struct quantity_token *at = parser->next;
    for (;;) {
        int pieces = at[1].unit && at[1].unit->dimension == DIMENSION_COUNT;
        if (at[1 + pieces].word != PACK_WORD_TIMES || !at[2 + pieces].is_number)
            break;
        if (!multiply(&packs, at))
            return false;
        at += 2 + pieces;
    }
    const struct unit *unit = at[1].unit;
    if (!unit || !size_of(at->text, unit, parser->imperial, &quantity->size))
        return false;
    at += 2;
    if (at->word == PACK_WORD_TIMES && at[1].is_number) {
        if (!multiply(&packs, &at[1]))
            return false;
        at += 2 + (at[2].unit && at[2].unit->dimension == DIMENSION_COUNT);
    }
    bool is_area =
        unit->dimension == DIMENSION_LENGTH && packs > 1 && unit->size < SIZE_FOOT; /* 40 x 60 cm */
    quantity->dimension = unit->dimension;
    parser->next = at;
    return !is_area && !__builtin_mul_overflow(quantity->size, packs, &quantity->size);
}

/* Merges a second size into the first: a drained weight, the same size in other units, or the ounces of "1 lb
 * 4 oz". False for anything else. */
static bool combine(struct quantity *first, const struct quantity *second, bool drained, bool pounds_first)
{
    if (drained && second->dimension == DIMENSION_MASS) {
        if (first->dimension != DIMENSION_MASS || second->size < first->size)
            first->size = second->size;
        first->dimension = DIMENSION_MASS;
        return true;
    }
    if (first->dimension != second->dimension)
        return false;
    if (llabs(first->size - second->size) <= first->size / 50) /* Equal within 2%: 16 oz (454 g) */
        return true;
    bool adds_ounces =
        pounds_first && second->size < 16 * SIZE_OUNCE && second->size % (SIZE_OUNCE / 1000) == 0;
    return adds_ounces && !__builtin_add_overflow(first->size, second->size, &first->size);
}

/* True for a word that leaves the pack's size in doubt, as in "twin 500 ml", "100 g + 100 g" and "80
 * g/m²". */
static bool makes_size_ambiguous(const struct quantity_token *token, bool follows_size)
{
    if (token->word == PACK_WORD_PER)
        return follows_size && token[1].unit && token[1].unit->dimension != DIMENSION_COUNT;
    return token->word == PACK_WORD_TIMES || token->word == PACK_WORD_EXTRA ||
           (token->word == PACK_WORD_UNKNOWN && !follows_size);
}

static bool read_quantity(struct parser *parser, struct quantity *quantity)
{
    struct quantity sizes[2];
    size_t count = 0;
    bool seen[PACK_WORD_FILLER + 1] = {0};
    const struct unit *first_unit = NULL;

    while (parser->next->text[0]) {
        const struct quantity_token *token = parser->next;
        if (token->is_number) {
            if (count == 2 || !read_size(parser, &sizes[count]))
                return false;
            if (count++ == 0)
                first_unit = token[1].unit;
            continue;
        }
        if (token->unit && count == 0) { /* A unit alone: "kg", "each". */
            sizes[count++] =
                (struct quantity){.dimension = token->unit->dimension, .size = token->unit->size};
            seen[PACK_WORD_PER] = true;
        } else if (makes_size_ambiguous(token, count > 0)) {
            return false;
        } else if (token->word != PACK_WORD_PER || count == 0) {
            seen[token->word] = true;
        }
        parser->next++;
    }
    if (count == 0 && seen[PACK_WORD_LOOSE])
        sizes[count++] = (struct quantity){.dimension = DIMENSION_MASS, .size = 1000 * SIZE_GRAM};
    if (count == 0)
        return false;

    *quantity = sizes[0];
    quantity->approximate = seen[PACK_WORD_ABOUT];
    quantity->loose =
        (seen[PACK_WORD_PER] || seen[PACK_WORD_LOOSE]) && quantity->dimension != DIMENSION_COUNT;
    bool pounds_first = first_unit && first_unit->size == 16 * SIZE_OUNCE;
    return count == 1 || combine(quantity, &sizes[1], seen[PACK_WORD_DRAINED], pounds_first);
}

bool quantity_parse(const char *text, bool imperial, struct quantity *quantity)
{
    char folded[MAX_TEXT];
    /* fold_text(text, folded, sizeof folded) > | A text that comes within a few bytes of filling the buffer
     * may have been cut. */
    if (*text == '\0' || fold_text(text, folded, sizeof folded) > MAX_TEXT - 8)
        return false;
    struct parser parser = {.next = parser.tokens, .imperial = imperial};
    return split(folded, parser.tokens) && read_quantity(&parser, quantity);
}

const struct measure *measure_of(const struct quantity *quantity)
{
    for (const struct measure *measure = measures; measure->name; measure++)
        if (measure->dimension == quantity->dimension && measure->size == quantity->size)
            return measure;
    return NULL;
}

const struct measure *measure_parse(const char *text)
{
    if (*text == '\0')
        return NULL;
    for (const struct measure *measure = measures; measure->name; measure++)
        if (strcmp(text, measure->name) == 0)
            return measure;
    struct quantity quantity;
    return quantity_parse(text, false, &quantity) && !quantity.approximate ? measure_of(&quantity) : NULL;
}
