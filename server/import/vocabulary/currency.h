/* The signs and words by which price lists name a currency. All memory is static. */
#pragma once

/* The ISO codes, separated by spaces, that a word folded by fold_text() may stand for. NULL if it names no
 * currency. */
const char *currency_of_word(const char *word);

/* What a column of currencies is called: phrases folded by fold_text(), separated by |. */
extern const char currency_headers[];
