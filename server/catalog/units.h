/* The words that pack sizes are written with, in many languages, for quantity.c. All memory is static. */
#pragma once

#include "server/catalog/quantity.h"

struct unit {
    enum dimension dimension;
    int64_t size;
    int64_t imperial_size; /* 0 where it is the same. */
    const char *words;     /* Folded, and separated by spaces. */
};

enum pack_word {
    PACK_WORD_UNKNOWN,
    PACK_WORD_TIMES,
    PACK_WORD_EXTRA, /* "+" */
    PACK_WORD_PER,
    PACK_WORD_LOOSE,
    PACK_WORD_ABOUT,
    PACK_WORD_DRAINED,
    PACK_WORD_FILLER, /* "net", "weight" */
};

/* Both look up one word, folded by fold_text(). An unknown one gives NULL or PACK_WORD_UNKNOWN. */
const struct unit *unit_find(const char *word);
enum pack_word pack_word_find(const char *word);
