/* Formats money, measures and dates for one store's locale. ICU's formatters are slow to open, so they are
 * kept from label to label. A struct formats is for one thread at a time; release it with formats_free(). */
#pragma once

#include "server/render/label_content.h"
#include "server/render/locale/words.h"
#include "server/render/text/shaping.h"

#include <unicode/ubrk.h>

enum {
    MONEY_MAX_UNITS = 64
};

struct span {
    int start, end;
};

struct money_text {
    UChar units[MONEY_MAX_UNITS];
    int length;
    struct span symbol, whole, fraction; /* The decimal mark lies between the last two. */
    bool symbol_on_left;                 /* On the label, whichever way the language runs. */
};

struct formats {
    struct words words;
    hb_language_t language;
    const char *han_region;
    bool right_to_left;
    UChar digits[20]; /* The locale's 0 to 9, at up to two UTF-16 units each. */
    int digits_length;
    UBreakIterator *line_breaker;
    struct formatters *formatters;
};

/* Returns `cached` if it was opened for the same settings; otherwise frees it and opens new formats. `cached`
 * may be NULL. */
struct formats *formats_for(const struct label_store *store, struct formats *cached);
void formats_free(struct formats *formats);

/* `amount` counts units of 10^-decimals. False when it cannot be written exactly. */
bool format_money(struct formats *formats, int64_t amount, unsigned decimals, struct money_text *money);

/* These append to `text`: "kg" or "100 g"; "−25%"; and an offer's last day, with the time if it ends during
 * that day. */
void format_measure(struct formats *formats, const struct label_measure *measure, struct text *text);
void format_reduction(struct formats *formats, unsigned percent, struct text *text);
void format_last_day(struct formats *formats, int64_t end_ms, struct text *text);
