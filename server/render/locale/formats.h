/* How one store writes money, measures and dates. ICU's formatters are slow to open, so these are kept from
 * label to label. They belong to one thread at a time. */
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
    bool symbol_on_left;                 /* As the eye sees it, whichever way the language runs. */
};

struct formats {
    struct words words;
    hb_language_t language;
    const char *han_region;
    bool right_to_left;
    UChar digits[20]; /* The locale's 0 to 9. */
    int digits_length;
    UBreakIterator *line_breaker;
    struct formatters *formatters;
};

/* Returns `kept` if it serves this store; otherwise frees it and opens new ones. `kept` may be NULL. */
struct formats *formats_for(const struct label_store *store, struct formats *cached);
void formats_free(struct formats *formats);

/* `amount` counts units of 10^-decimals. False when it cannot be written exactly. */
bool format_money(struct formats *formats, int64_t amount, unsigned decimals, struct money_text *money);

/* These add to the text: "kg" or "100 g"; "−25%"; and the last day, or moment, before an instant. */
void format_measure(struct formats *formats, const struct label_measure *measure, struct text *text);
void format_reduction(struct formats *formats, unsigned percent, struct text *text);
void format_last_day(struct formats *formats, int64_t end_ms, struct text *text);
