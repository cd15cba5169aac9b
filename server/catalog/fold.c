#include "server/catalog/fold.h"

#include <string.h>

#include <unicode/uchar.h>
#include <unicode/unorm2.h>
#include <unicode/ustring.h>
#include <unicode/utf8.h>

enum {
    LONGEST_EXPANSION = 32 /* UTF-16 units. One character can fold to as many as 18. */
};

struct output {
    char *text;
    size_t length;
    size_t size;
};

/* Letters whose stroke Unicode does not treat as an accent, and marks that people type in several ways. */
static UChar32 plain_letter(UChar32 letter)
{
    switch (letter) {
    case 0x00F8: /* ø */
        return 'o';
    case 0x0111: /* đ */
        return 'd';
    case 0x0131: /* ı */
        return 'i';
    case 0x0142: /* ł */
        return 'l';
    case 0x2019: /* ’ */
    case 0x05F3: /* ׳ */
        return '\'';
    case 0x05F4: /* ״ */
        return '"';
    default:
        return letter;
    }
}

/* True for Latin, Greek and Cyrillic accents and Hebrew and Arabic vowel points, which all lie below U+0700.
 * In other scripts a mark changes the word. */
static bool is_optional_mark(UChar32 letter)
{
    return letter < 0x0700 && u_charType(letter) == U_NON_SPACING_MARK;
}

static bool put(struct output *output, UChar32 letter)
{
    if (output->length + U8_LENGTH(letter) >= output->size)
        return false;
    U8_APPEND_UNSAFE(output->text, output->length, letter);
    return true;
}

static bool put_folded(struct output *output, UChar32 letter)
{
    UErrorCode status = U_ZERO_ERROR;
    UChar source[2];
    UChar folded[LONGEST_EXPANSION];
    UChar parts[LONGEST_EXPANSION];
    int32_t length = 0;
    U16_APPEND_UNSAFE(source, length, letter);
    length = unorm2_normalize(unorm2_getNFKCCasefoldInstance(&status), source, length, folded,
                              LONGEST_EXPANSION, &status);
    length =
        unorm2_normalize(unorm2_getNFDInstance(&status), folded, length, parts, LONGEST_EXPANSION, &status);
    if (U_FAILURE(status))
        return put(output, letter);

    for (int32_t i = 0; i < length;) {
        U16_NEXT(parts, i, length, letter);
        if (!is_optional_mark(letter) && !put(output, plain_letter(letter)))
            return false;
    }
    return true;
}

size_t fold_text(const char *text, char *folded, size_t size)
{
    struct output output = {.text = folded, .size = size};
    size_t length = strlen(text);
    bool fits = true;
    for (size_t i = 0; i < length && fits;) {
        UChar32 letter;
        U8_NEXT_OR_FFFD(text, i, length, letter);
        if (letter < 0x80)
            fits = put(&output, letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
        else
            fits = put_folded(&output, letter);
    }
    folded[output.length] = '\0';
    return output.length;
}

bool word_is_among(const char *word, const char *list, char separator)
{
    size_t length = strlen(word);
    if (length == 0)
        return false;
    for (const char *found = list; (found = strstr(found, word)); found++)
        if ((found == list || found[-1] == separator) &&
            (found[length] == separator || found[length] == '\0'))
            return true;
    return false;
}
