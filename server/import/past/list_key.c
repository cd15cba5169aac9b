#include "server/import/past/list_key.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "server/base/buffer.h"
#include "server/catalog/fold.h"

enum {
    MAX_NAME = 512,
    LONG_NUMBER = 4, /* Digits: a year, a date, or a serial number. */
    LONG_HEX_ID = 8,
};

#define DIGITS "0123456789"
#define MONTHS                                                                                               \
    "jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july august "    \
    "september october november december"
#define WEEKDAYS "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday"

/* A run of digits, or of letters. */
struct word {
    const char *text;
    size_t length;
    char before; /* The character before it. */
    bool varies; /* From one of the list's files to the next. */
};

static bool is_letter(char character)
{
    return (unsigned char)character >= 0x80 || isalpha((unsigned char)character);
}

/* Overwrites each random id, such as a UUID, with zeros, which makes it one long number. */
static void blank_ids(char *name)
{
    for (char *at = name; *at; at++) {
        size_t length = strspn(at, DIGITS "abcdef");
        bool is_word = (at == name || !isalnum((unsigned char)at[-1])) && !isalnum((unsigned char)at[length]);
        if (!is_word || length < LONG_HEX_ID)
            continue;
        size_t with_dashes = strspn(at, DIGITS "abcdef-");
        bool is_uuid = length == 8 && with_dashes >= 36 && at[13] == '-' && at[18] == '-' && at[23] == '-';
        if (is_uuid || strcspn(at, DIGITS) < length)
            memset(at, '0', is_uuid ? 36 : length);
    }
}

static size_t split(const char *name, struct word words[])
{
    size_t count = 0;
    for (const char *at = name; *at;) {
        size_t length = strspn(at, DIGITS);
        if (length == 0) {
            while (is_letter(at[length]))
                length++;
        }
        if (length > 0)
            words[count++] = (struct word){at, length, at > name ? at[-1] : '\0', false};
        at += length ? length : 1;
    }
    return count;
}

static bool is_number(const struct word *word)
{
    return isdigit((unsigned char)word->text[0]);
}

static bool is_short_number(const struct word *word)
{
    return is_number(word) && word->length < LONG_NUMBER;
}

static bool is_among(const struct word *word, const char *list)
{
    char text[MAX_NAME];
    snprintf(text, sizeof text, "%.*s", (int)word->length, word->text);
    return word_is_among(text, list, ' ');
}

/* Whether the first of these `count` words starts a date, or is a counter for a name that was taken. */
static bool starts_date(const struct word *word, size_t count)
{
    if (!is_short_number(word))
        return is_number(word) || is_among(word, MONTHS " " WEEKDAYS);
    if (word->before == '(' || (count > 1 && is_among(&word[1], MONTHS)))
        return true;
    bool has_three = count > 2 && word->length <= 2 && is_number(&word[1]) && word[1].length <= 2 &&
                     is_number(&word[2]) && word[1].before == word[2].before;
    /* In "1-24-12-2026" the date starts one word later. */
    bool year_follows = count > 3 && word[3].length == LONG_NUMBER && is_number(&word[3]) &&
                        word[3].before == word[2].before && word[2].length <= 2;
    return has_three && !year_follows;
}

static void mark_varying(struct word words[], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct word *word = &words[i];
        const struct word *last = i > 0 && words[i - 1].varies ? &words[i - 1] : NULL;
        bool goes_on = last && (is_number(word) ? !is_among(last, "z") : is_among(word, "t z h am pm"));
        word->varies = goes_on || starts_date(word, count - i);
    }
}

char *list_key(const char *file_name)
{
    char name[MAX_NAME];
    fold_text(file_name, name, sizeof name);
    char *dot = strrchr(name, '.');
    if (dot && is_letter(dot[1]))
        *dot = '\0';
    blank_ids(name);
    struct word words[MAX_NAME];
    size_t count = split(name, words);
    mark_varying(words, count);

    struct buffer key = {0};
    for (const struct word *word = words; word < words + count; word++) {
        size_t zeros = 0;
        while (zeros + 1 < word->length && word->text[zeros] == '0')
            zeros++;
        if (!word->varies)
            buffer_printf(&key, "%s%.*s", key.size ? " " : "", (int)(word->length - zeros),
                          word->text + zeros);
    }
    return buffer_take(&key);
}

char *list_key_before(const char *key)
{
    const char *last = NULL;
    for (const char *at = key; *at; at++) {
        if (isdigit((unsigned char)*at) && (at == key || at[-1] == ' '))
            last = at;
    }
    char *rest = NULL;
    long number = last ? strtol(last, &rest, 10) : 0;
    return number > 0 ? xasprintf("%.*s%ld%s", (int)(last - key), key, number - 1, rest) : NULL;
}
