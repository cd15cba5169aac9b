#include "server/import/vocabulary/header.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include "server/base/alloc.h"
#include "server/base/map.h"
#include "server/catalog/fold.h"
#include "server/catalog/units.h"
#include "server/import/vocabulary/currency.h"

/* The ranks of each phrase of the vocabulary, by key. Built once and kept. */
static struct map phrases;
static pthread_once_t phrases_once = PTHREAD_ONCE_INIT;

/* " word word ": folded, with one space around each word. A currency sign is a word. */
static void to_words(const char *text, char words[HEADER_SIZE])
{
    char folded[HEADER_SIZE / 2];
    size_t length = fold_text(text, folded, sizeof folded);
    char *out = stpcpy(words, " ");
    /* The margin of 16 bytes holds the most that one character adds. */
    for (size_t i = 0; i < length && out < words + HEADER_SIZE - 16;) {
        size_t start = i;
        UChar32 letter;
        U8_NEXT_OR_FFFD(folded, i, length, letter);
        bool is_sign = u_charType(letter) == U_CURRENCY_SYMBOL || letter == '%' || letter == '#';
        bool is_letter = U_GET_GC_MASK(letter) & (U_GC_L_MASK | U_GC_M_MASK | U_GC_N_MASK);
        if (!is_letter && out[-1] != ' ')
            *out++ = ' ';
        if (letter == '#')
            out = stpcpy(out, "no");
        else if (is_letter || is_sign)
            out = mempcpy(out, folded + start, i - start);
        if (is_sign)
            *out++ = ' ';
    }
    stpcpy(out, out[-1] == ' ' ? "" : " ");
}

static void join_words(const char *words, char key[HEADER_SIZE])
{
    for (; *words; words++)
        if (*words != ' ')
            *key++ = *words;
    *key = '\0';
}

void header_key(const char *text, char key[HEADER_SIZE])
{
    char words[HEADER_SIZE];
    to_words(text, words);
    join_words(words, key);
}

/* Copies the first phrase of `*list` and moves past it. */
static bool next_phrase(const char **list, char phrase[HEADER_SIZE])
{
    size_t length = strcspn(*list, "|");
    *(char *)mempcpy(phrase, *list, length) = '\0';
    *list += length + ((*list)[length] == '|');
    return length > 0;
}

static void index_phrases(void)
{
    for (const struct term *term = vocabulary; term->phrases; term++) {
        char phrase[HEADER_SIZE];
        for (const char *list = term->phrases; next_phrase(&list, phrase);) {
            char key[HEADER_SIZE];
            header_key(phrase, key);
            if (!map_get_text(&phrases, key))
                map_put_text(&phrases, key, xcalloc(FIELD_COUNT, 1));
            ((uint8_t *)map_get_text(&phrases, key))[term->field] = term->rank;
        }
    }
}

static void erase(char *at, size_t length)
{
    memmove(at, at + length, strlen(at + length) + 1);
}

/* Removes the first phrase of `list` that occurs as whole words. Chinese and Japanese have no spaces, so
 * their phrases, whose UTF-8 starts at 0xE3 or above, may occur anywhere. */
static bool remove_phrase(char *words, const char *list)
{
    char phrase[HEADER_SIZE];
    while (next_phrase(&list, phrase)) {
        size_t length = strlen(phrase);
        for (char *at = words; (at = strstr(at, phrase)); at++) {
            if ((unsigned char)*phrase >= 0xE3 || (at[-1] == ' ' && at[length] == ' ')) {
                erase(at, length + (at[-1] == ' ' && at[length] == ' '));
                return true;
            }
        }
    }
    return false;
}

static bool has_stem(const char *words, const char *list)
{
    char stem[HEADER_SIZE];
    while (next_phrase(&list, stem))
        for (const char *at = words; (at = strstr(at, stem)); at++)
            if (at[-1] == ' ' || (unsigned char)*stem >= 0xE3)
                return true;
    return false;
}

/* Removes a currency such as "eur" or "in €" from the end, and records it if it is unambiguous. */
static void remove_currency(char *words, struct header *header)
{
    char *last = words + strlen(words) - 1;
    if (last == words)
        return;
    *last = '\0';
    char *word = strrchr(words, ' ') + 1;
    const char *currency = word > words + 1 ? currency_of_word(word) : NULL;
    *last = ' ';
    if (!currency)
        return;
    if (strlen(currency) == 3)
        memcpy(header->currency, currency, sizeof header->currency);
    *word = '\0';
    static const char *const links[] = {" in ", " en ", " em ", " u ", " w ", " v ", " i ", " в ", " ב "};
    for (size_t i = 0; i < COUNT_OF(links); i++)
        if (strlen(words) > strlen(links[i]) && strcmp(word - strlen(links[i]), links[i]) == 0)
            word[1 - (ptrdiff_t)strlen(links[i])] = '\0';
}

static bool look_up(const char *words, enum field first, enum field last, struct header *header)
{
    char key[HEADER_SIZE];
    join_words(words, key);
    const uint8_t *ranks = map_get_text(&phrases, key);
    bool found = false;
    for (enum field field = first; ranks && field <= last; field++) {
        header->ranks[field] = ranks[field];
        found = found || ranks[field];
    }
    return found;
}

/* A remark can change what a price is, as in "Price (cost)". So only remarks on currency and tax are removed
 * before the look-up. */
static bool look_up_price(char *words, struct header *header)
{
    remove_currency(words, header);
    if (look_up(words, FIELD_PRICE, FIELD_DEPOSIT, header))
        return true;
    header->without_tax = remove_phrase(words, without_tax_phrases);
    header->with_tax = !header->without_tax && remove_phrase(words, with_tax_phrases);
    remove_currency(words, header);
    return look_up(words, FIELD_PRICE, FIELD_DEPOSIT, header);
}

/* For fields other than amounts, a remark in brackets is ignored, unless it marks a cost or a supplier's
 * column. A unit in brackets is recorded. */
static void look_up_without_remark(const char *text, struct header *header)
{
    char folded[HEADER_SIZE];
    char words[HEADER_SIZE];
    fold_text(text, folded, sizeof folded);
    char *bracket = strpbrk(folded, "([");
    if (!bracket || header->is_cost)
        return;
    char opening = *bracket;
    *bracket = '\0';
    to_words(folded, words);
    header->is_branch_price = opening == '[' && strcmp(words, " price ") == 0;
    if (!look_up(words, FIELD_SKU, FIELD_BRAND, header))
        look_up(words, FIELD_SALE_STARTS, FIELD_SOLD_BY_WEIGHT, header);
    header_key(bracket + 1, words);
    if (unit_find(words))
        snprintf(header->unit, sizeof header->unit, "%s", words);
}

void header_read(const char *text, struct header *header)
{
    pthread_once(&phrases_once, index_phrases);
    *header = (struct header){0};
    char words[HEADER_SIZE];
    to_words(text, words);
    remove_phrase(words, noise_phrases);
    header->is_cost = has_stem(words, cost_stems);
    header->hints_at_offer = has_stem(words, offer_stems) && !strstr(words, " sales ") && !header->is_cost;
    bool is_net = strcmp(words, " net price ") == 0 || strcmp(words, " nettopreis ") == 0;
    if (look_up(words, FIELD_SKU, FIELD_COUNT - 1, header))
        header->without_tax = is_net;
    else if (!look_up_price(words, header))
        look_up_without_remark(text, header);
}

bool header_is_known(const char *text)
{
    struct header header;
    header_read(text, &header);
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (header.ranks[field] > (field == FIELD_SKU || field == FIELD_PRICE ? RANK_NONE : RANK_LAST_RESORT))
            return true;
    return false;
}
