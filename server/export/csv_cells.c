#include "server/export/csv_cells.h"

#include <inttypes.h>
#include <string.h>

#include "server/base/instant.h"
#include "server/catalog/change.h"
#include "server/import/columns/columns.h"

enum {
    SAFE_DIGITS = 11
}; /* A spreadsheet rewrites a longer number with an exponent. */

bool csv_needs_apostrophe(const char *text)
{
    char clean[MAX_FIELD_VALUE + 1];
    size_t length = strlen(text);
    if (length == 0)
        return false;
    if (strspn(text, "0123456789") == length)
        return text[0] == '0' || length > SAFE_DIGITS;
    bool looks_numeric = strspn(text, "0123456789.,eE+-/: ") == length && strpbrk(text, "0123456789");
    return looks_numeric || strchr("=+-@'", text[0]) || strstr(text, "\uFFFD") ||
           !cell_clean(text, clean, sizeof clean) || strcmp(clean, text) != 0;
}

void csv_add_cell(struct buffer *out, const char *text, bool with_apostrophe)
{
    /* Semicolons and tabs too, or a spreadsheet that splits on those would find a formula behind one. */
    bool quoted = strpbrk(text, "\",;\t\r\n");
    buffer_add_text(out, quoted ? "\"" : "");
    buffer_add_text(out, with_apostrophe ? "'" : "");
    for (; *text; text++)
        buffer_add(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    buffer_add_text(out, quoted ? "\"," : ",");
}

void csv_add_text(struct buffer *out, const char *text)
{
    csv_add_cell(out, text ? text : "", text && csv_needs_apostrophe(text));
}

void csv_add_amount(struct buffer *out, int64_t amount, int decimals, bool is_unusual)
{
    char text[MONEY_TEXT_SIZE];
    csv_add_cell(out, amount == NO_AMOUNT ? "" : money_format(amount, decimals, text),
                 is_unusual || amount == 0);
}

void csv_add_count(struct buffer *out, int64_t count)
{
    if (count != 0)
        buffer_printf(out, "%" PRId64, count);
    buffer_add_byte(out, ',');
}

void csv_add_instant(struct buffer *out, int64_t instant)
{
    char text[INSTANT_TEXT_SIZE];
    csv_add_cell(out, instant ? instant_format(text, instant) : "", false);
}

void csv_end_row(struct buffer *out)
{
    buffer_truncate(out, out->size - 1);
    buffer_add_text(out, "\r\n");
}

void csv_begin(struct buffer *out, const char *const headers[])
{
    buffer_add_text(out, "\uFEFF");
    for (; *headers; headers++)
        csv_add_text(out, *headers);
}
