/* The few words that built-in labels print, from builtin/words.json, in the store's language or else in
 * English. Safe on any thread. */
#pragma once

/* Some are phrases with a "%" where a value goes, as in "until %". Those of a multi-buy have two: the
 * quantity, and then the price or the number paid for. */
enum word {
    WORD_OFFER,
    WORD_UNTIL,
    WORD_DEPOSIT,
    WORD_WAS,
    WORD_LOW,
    WORD_ITEM,
    WORD_LOOSE,
    WORD_REGULAR,
    WORD_NO_PRICE,
    WORD_UNLINKED,
    WORD_CARD,
    WORD_MULTI_BUY,
    WORD_PAY_FOR,
    WORD_MARKDOWN,
    WORD_ANCHOR,
    WORD_SOLD_OUT,
    WORD_COUNT,
};

struct words {
    char *of[WORD_COUNT];
};

/* `language` is like "de" and `script` like "Latn". Release with words_free(). */
void words_load(struct words *words, const char *language, const char *script);
void words_free(struct words *words);
