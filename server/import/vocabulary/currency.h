/* The signs and words by which price lists name a currency. All memory is static. */
#pragma once

/* Takes a word as fold_text() leaves it. Gives the ISO codes that it may stand for, separated by spaces; NULL
 * when it is no currency. */
const char *currency_of_word(const char *word);
