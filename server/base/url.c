#include "server/base/url.h"

#include "server/base/hex.h"
#include "server/base/utf8.h"

#include <ctype.h>
#include <string.h>

void url_encode(struct buffer *out, const char *text)
{
    for (; *text; text++) {
        unsigned char byte = *text;
        if (byte < 0x80 && (isalnum(byte) || strchr("-._~", byte)))
            buffer_add_byte(out, *text);
        else
            buffer_printf(out, "%%%02X", byte);
    }
}

char *url_decode(const char *text, size_t size, bool plus_is_space)
{
    char *decoded = xmalloc(size + 1);
    size_t length = 0;
    for (size_t i = 0; i < size; i++) {
        int byte = (unsigned char)text[i];
        if (byte == '%') {
            bool whole = i + 2 < size && hex_digit(text[i + 1]) >= 0 && hex_digit(text[i + 2]) >= 0;
            /* A NUL is refused below. */
            byte = whole ? hex_digit(text[i + 1]) * 16 + hex_digit(text[i + 2]) : 0;
            i += 2;
        } else if (byte == '+' && plus_is_space) {
            byte = ' ';
        }
        decoded[length++] = (char)byte;
    }
    decoded[length] = '\0';
    if (strlen(decoded) == length && utf8_is_valid(decoded, length))
        return decoded;
    free(decoded);
    return NULL;
}
