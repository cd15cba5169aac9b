/* The currencies that a price file names beyond doubt: in the header of its price, by a sign or a code beside
 * its amounts, or in a column of their own. A sign that several share, such as $, names none. Start from {0};
 * the struct holds no other memory. */
#pragma once

#include "server/import/columns/columns.h"

struct file_currencies {
    char codes[4][4]; /* ISO 4217. Any further ones are not kept. */
    size_t count;
    bool column_has_several;
};

bool file_currencies_have(const struct file_currencies *currencies, const char *code);

/* `codes` is as currency_of_word() gives it, or NULL. */
void file_currencies_add(struct file_currencies *currencies, const char *codes);

/* Adds those of the headers and of a currency column. */
void file_currencies_find(struct file_currencies *currencies, const struct spreadsheet *sheet,
                          const struct columns *columns);
