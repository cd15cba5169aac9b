#include "server/import/formats/encoding.h"

#include <stdio.h>
#include <string.h>

#include <unicode/ucnv.h>
#include <unicode/ucnv_cb.h>
#include <unicode/utf8.h>

#include "server/import/formats/code_page.h"

enum {
    SNIFF_SIZE = 4096, /* Bytes looked at to recognise UTF-16 or a binary file. */
    CHUNK_SIZE = 16 * 1024,
};

/* ICU's own substitute is Ctrl-Z in some code pages, which would pass for white space. */
static void substitute(const void *context, UConverterToUnicodeArgs *arguments, const char *bytes,
                       int32_t length, UConverterCallbackReason reason, UErrorCode *status)
{
    (void)context, (void)bytes, (void)length;
    if (reason > UCNV_IRREGULAR)
        return;
    *status = U_ZERO_ERROR;
    ucnv_cbToUWriteUChars(arguments, u"\uFFFD", 1, 0, status);
}

bool convert_to_utf8(const char *name, const char *bytes, size_t size, struct buffer *out)
{
    UErrorCode status = U_ZERO_ERROR;
    UConverter *from = ucnv_open(name, &status);
    UConverter *to = ucnv_open("UTF-8", &status);
    ucnv_setToUCallBack(from, substitute, NULL, NULL, NULL, &status);
    UChar pivot[CHUNK_SIZE];
    UChar *pivot_source = pivot;
    UChar *pivot_target = pivot;
    const char *end = bytes + size;
    buffer_add(out, "", 0);
    for (bool more = U_SUCCESS(status); more;) {
        char chunk[CHUNK_SIZE];
        char *target = chunk;
        status = U_ZERO_ERROR;
        ucnv_convertEx(to, from, &target, chunk + sizeof chunk, &bytes, end, pivot, &pivot_source,
                       &pivot_target, pivot + CHUNK_SIZE, false, true, &status);
        buffer_add(out, chunk, (size_t)(target - chunk));
        more = status == U_BUFFER_OVERFLOW_ERROR;
    }
    ucnv_close(from);
    ucnv_close(to);
    return U_SUCCESS(status);
}

static const char *marked_encoding(const struct buffer *file)
{
    UErrorCode status = U_ZERO_ERROR;
    const char *name =
        ucnv_detectUnicodeSignature(file->data, file->size < 4 ? (int32_t)file->size : 4, NULL, &status);
    /* UTF-8, UTF-16 and UTF-32. The signatures of rarer encodings, such as UTF-7's, can be plain text. */
    bool is_common = name && strncmp(name, "UTF-", 4) == 0 && strchr("813", name[4]);
    return is_common ? name : NULL;
}

/* Recognises UTF-16 without a byte-order mark. Its digits and separators each have a zero byte, always on the
 * same side. So look for zeros early on, in over one byte in 16, and four times as many on one side as on the
 * other. */
static const char *unmarked_utf16(const struct buffer *file)
{
    size_t size = file->size < SNIFF_SIZE ? file->size : SNIFF_SIZE;
    size_t zeros[2] = {0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += file->data[i] == '\0';
    if (!memchr(file->data, '\0', size < 64 ? size : 64))
        return NULL;
    if (zeros[1] > size / 16 && zeros[1] > 4 * zeros[0])
        return "UTF-16LE";
    return zeros[0] > size / 16 && zeros[0] > 4 * zeros[1] ? "UTF-16BE" : NULL;
}

struct utf8_tally {
    size_t good; /* Characters beyond ASCII. */
    size_t bad;
};

static struct utf8_tally tally_utf8(const struct buffer *file)
{
    struct utf8_tally tally = {0};
    for (size_t i = 0; i < file->size;) {
        UChar32 letter;
        U8_NEXT(file->data, i, file->size, letter);
        tally.good += letter >= 0x80;
        tally.bad += letter < 0;
    }
    return tally;
}

/* Old systems pad a file with NULs, or end it with Ctrl-Z. */
static void trim_ends(struct buffer *text)
{
    static const char mark[] = "\uFEFF";
    size_t size = text->size;
    while (size > 0 && (text->data[size - 1] == '\0' || text->data[size - 1] == '\x1A'))
        size--;
    buffer_truncate(text, size);
    if (strncmp(text->data, mark, strlen(mark)) == 0)
        buffer_consume(text, strlen(mark));
}

/* Replaces NULs, with which fixed-width exports pad, by spaces. False if 2% or more of the start is other
 * control characters, since the file is then not text. */
static bool blank_out_nuls(struct buffer *text)
{
    size_t sniffed = text->size < SNIFF_SIZE ? text->size : SNIFF_SIZE;
    size_t controls = 0;
    for (size_t i = 0; i < sniffed; i++)
        controls += (unsigned char)text->data[i] < ' ' && !strchr("\t\n\v\f\r\x1B", text->data[i]);
    for (char *nul = text->data; (nul = memchr(nul, '\0', text->size - (size_t)(nul - text->data)));)
        *nul = ' ';
    return controls < 2 || controls * 50 < sniffed;
}

bool decode_text(struct buffer *file, const char *given, const char *locale, struct encoding *encoding,
                 struct error *error)
{
    *encoding = (struct encoding){0};
    struct utf8_tally tally = tally_utf8(file);
    const char *name = marked_encoding(file);
    if (!name)
        name = given ? given : unmarked_utf16(file);
    /* Tills cut names at a byte count, which breaks some characters. So the file is still UTF-8 if at most
     * one in five of its non-ASCII characters is broken. */
    if (!name && tally.bad * 4 <= tally.good)
        name = "UTF-8";
    if (name)
        snprintf(encoding->name, sizeof encoding->name, "%s", name);
    else
        guess_code_page(file->data, file->size, locale, encoding);

    if (tally.bad > 0 || ucnv_compareNames(encoding->name, "UTF-8") != 0) {
        struct buffer text = {0};
        /* ICU would read these characters as a path or as options. */
        bool is_name = !strpbrk(encoding->name, "/\\,");
        bool known = is_name && convert_to_utf8(encoding->name, file->data, file->size, &text);
        buffer_free(file);
        *file = text;
        if (!known)
            return FAIL_FIELD(error, ERROR_INVALID, "encoding",
                              "\"%s\" is not one such as UTF-8 or windows-1250", encoding->name);
    }
    trim_ends(file);
    if (!blank_out_nuls(file))
        return FAIL(error, ERROR_UNSUPPORTED,
                    "the file is not text; send CSV, TSV, XLSX, JSON or JSON Lines");
    return true;
}
