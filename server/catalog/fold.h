/* Folds text for comparison: removes letter case, accents and full-width forms, in any script, so that
 * "Crème" matches "CREME". Safe on any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Writes `text` folded, cut at a character if `size` is too small, and returns its length. */
size_t fold_text(const char *text, char *folded, size_t size);

/* True if `word` is one of the entries of `list`. */
bool word_is_among(const char *word, const char *list, char separator);
