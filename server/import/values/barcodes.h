/* Reads barcodes from cells, undoing what spreadsheets do to them. Safe on any thread; the caller owns the
 * list. */
#pragma once

#include "server/base/buffer.h"
#include "server/catalog/gtin.h"

#include <stdbool.h>

enum barcode_flaw {
    BARCODE_DESTROYED = 1, /* 3.85033E+12: the digits are gone. */
    BARCODE_NOT_A_NUMBER = 2,
    BARCODE_WRONG_CHECK = 4, /* It is added all the same, so that a scan finds the product. */
};

/* Adds the numbers in a text from cell_clean() to a list separated by spaces. `restores_zeros` allows
 * repairs, such as putting back lost leading zeros. Returns the enum barcode_flaw bits that it met. */
int barcodes_add(struct buffer *list, const char *text, bool restores_zeros);

/* "4 006381 333931" and "978-3-16-148410-0" are one number each. False unless that makes a valid one. */
bool barcode_join_groups(const char *text, char code[GTIN_SIZE]);
