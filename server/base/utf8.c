#include "server/base/utf8.h"

#include <stdint.h>
#include <string.h>

/* The length of the character that `text` starts with; 0 when it is invalid. */
static size_t character_length(const char *text, size_t size)
{
    /* By length: a code point below this has a shorter form, and so is overlong. */
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > size)
        return 0;
    uint32_t point = bytes[0] & (0x7Fu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        point = point << 6 | (bytes[i] & 0x3F);
    }
    bool surrogate = point >= 0xD800 && point <= 0xDFFF;
    return point >= lowest[length] && point <= 0x10FFFF && !surrogate ? length : 0;
}

bool utf8_is_valid(const char *text, size_t size)
{
    for (size_t at = 0; at < size;) {
        size_t length = character_length(text + at, size - at);
        if (!length)
            return false;
        at += length;
    }
    return true;
}

void utf8_repair(char *text)
{
    size_t size = strlen(text);
    for (size_t at = 0; at < size;) {
        size_t length = character_length(text + at, size - at);
        if (length)
            at += length;
        else
            text[at++] = '?';
    }
}
