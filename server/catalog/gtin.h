/* Barcode numbers (GTINs: EAN and UPC). A wrong check digit is never corrected; such a number is just not a
 * GTIN. Safe on any thread; results go into the caller's arrays. */
#pragma once

#include <stdbool.h>

#define GTIN_SIZE 15 /* The longest has 14 digits. */

/* The digit, '0' to '9', that completes a string of digits. */
char gtin_check_digit(const char *digits);

/* True for a GTIN-8, -12, -13 or -14, or a UPC-E, with the right check digit. */
bool gtin_is_valid(const char *code);

/* A key for comparing numbers: 14 digits, a UPC-E expanded. False unless `code` is 1 to 14 digits. */
bool gtin_key(const char *code, char key[GTIN_SIZE]);

/* Restores the leading zeros that a spreadsheet dropped from a UPC-A. False if `code` is not such a
 * number. */
bool gtin_restore_zeros(const char *code, char restored[GTIN_SIZE]);

/* Copies the first number of a list separated by spaces, and moves past it. False at the end. */
bool gtin_list_next(const char **list, char code[GTIN_SIZE]);
