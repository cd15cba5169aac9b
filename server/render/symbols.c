#include "server/render/symbols.h"

#include <stdio.h>
#include <string.h>
#include <zint.h>

/* zint's plain EAN and UPC modes append a check digit to a number that already has one, making it another
 * number. The _CHK modes verify it instead. Quiet zones are the least that each standard allows. */
static const struct {
    int zint;
    int digits;
    int quiet_left, quiet_right, quiet_above;
} symbologies[] = {
    [SYMBOLOGY_EAN13] = {BARCODE_EANX_CHK, 13, 11, 7, 0},
    [SYMBOLOGY_EAN8] = {BARCODE_EANX_CHK, 8, 7, 7, 0},
    [SYMBOLOGY_UPCA] = {BARCODE_UPCA_CHK, 12, 9, 9, 0},
    [SYMBOLOGY_UPCE] = {BARCODE_UPCE_CHK, 8, 9, 7, 0},
    [SYMBOLOGY_CODE128] = {BARCODE_CODE128, 0, 10, 10, 0},
    [SYMBOLOGY_QR] = {BARCODE_QRCODE, 0, 4, 4, 4},
    [SYMBOLOGY_DATAMATRIX] = {BARCODE_DATAMATRIX, 0, 1, 1, 1},
};

static bool has_check_digit(const char *digits)
{
    size_t length = strlen(digits);
    int sum = 0;
    if (strspn(digits, "0123456789") != length || !(length == 8 || (length >= 12 && length <= 14)))
        return false;
    for (size_t i = 0; i < length; i++)
        sum += (digits[length - 1 - i] - '0') * (i % 2 ? 3 : 1);
    return sum % 10 == 0;
}

/* UPC-E's check digit is that of the twelve digits it abbreviates. */
static bool is_upce(const char *digits)
{
    if (strlen(digits) != 8 || digits[0] != '0')
        return false;
    char full[13], last = digits[6], check = digits[7];
    if (last <= '2')
        snprintf(full, sizeof full, "%.3s%c0000%.3s%c", digits, last, digits + 3, check);
    else if (last == '3')
        snprintf(full, sizeof full, "%.4s00000%.2s%c", digits, digits + 4, check);
    else if (last == '4')
        snprintf(full, sizeof full, "%.5s00000%c%c", digits, digits[5], check);
    else
        snprintf(full, sizeof full, "%.6s0000%c%c", digits, last, check);
    return has_check_digit(full);
}

bool symbols_is_gtin(const char *text)
{
    return has_check_digit(text) || is_upce(text);
}

enum symbology symbols_bars_for(const char *text)
{
    if (!has_check_digit(text))
        return is_upce(text) ? SYMBOLOGY_UPCE : SYMBOLOGY_CODE128;
    size_t length = strlen(text);
    if (length == 14 && text[0] != '0')
        return SYMBOLOGY_CODE128;
    return length == 8 ? SYMBOLOGY_EAN8 : length == 12 ? SYMBOLOGY_UPCA : SYMBOLOGY_EAN13;
}

/* The GTIN in exactly as many digits as the symbology has, or NULL. */
static const char *gtin_for(enum symbology symbology, const char *text, char padded[15])
{
    if (symbology == SYMBOLOGY_UPCE)
        return is_upce(text) ? text : NULL;
    if (!has_check_digit(text))
        return NULL;
    size_t length = strlen(text), spare = 14 - symbologies[symbology].digits;
    memset(padded, '0', 14 - length);
    memcpy(padded + 14 - length, text, length + 1);
    return strspn(padded, "0") >= spare ? padded + spare : NULL;
}

static struct glyph_mask *modules_of(const struct zint_symbol *zint)
{
    struct glyph_mask *modules = mask_new(zint->width, zint->rows);
    for (int y = 0; y < zint->rows; y++)
        for (int x = 0; x < zint->width; x++)
            if (zint->encoded_data[y][x / 8] >> x % 8 & 1)
                mask_set(modules, x, y);
    return modules;
}

static bool is_ascii(const char *text)
{
    while (*text > 0 && *text < 0x7F)
        text++;
    return *text == '\0';
}

bool symbols_encode(enum symbology symbology, const char *text, struct symbol *symbol)
{
    enum {
        ECI_UTF8 = 26
    };
    char padded[15];
    if (symbologies[symbology].digits)
        text = gtin_for(symbology, text, padded);
    struct zint_symbol *zint = text ? ZBarcode_Create() : NULL;
    if (!zint)
        return false;
    zint->symbology = symbologies[symbology].zint;
    if (symbology == SYMBOLOGY_DATAMATRIX)
        zint->option_3 = DM_SQUARE;
    if (!is_ascii(text))
        zint->eci = ECI_UTF8; /* Linear codes refuse this, rightly: scanners disagree on such text. */

    bool encoded = ZBarcode_Encode(zint, (const unsigned char *)text, (int)strlen(text)) < ZINT_ERROR;
    if (encoded)
        *symbol = (struct symbol){modules_of(zint), symbologies[symbology].quiet_left,
                                  symbologies[symbology].quiet_right, symbologies[symbology].quiet_above};
    ZBarcode_Delete(zint);
    return encoded;
}
