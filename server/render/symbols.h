/* Encodes barcodes and square codes as grids of modules, a module being the narrowest bar or smallest square.
 * Safe on any thread. */
#pragma once

#include "server/render/mask.h"

enum symbology {
    SYMBOLOGY_AUTO,
    SYMBOLOGY_EAN13,
    SYMBOLOGY_EAN8,
    SYMBOLOGY_UPCA,
    SYMBOLOGY_UPCE,
    SYMBOLOGY_CODE128,
    SYMBOLOGY_QR,
    SYMBOLOGY_DATAMATRIX,
};

struct symbol {
    struct glyph_mask *modules; /* A pixel a module, and one row for bars. The caller frees it. */
    int quiet_left, quiet_right, quiet_above; /* The blank margins, in modules; as much below as above. */
};

/* 8, 12, 13 or 14 digits that end in the right check digit, UPC-E's included. */
bool symbols_is_gtin(const char *text);

/* The bars that a till expects for this text: EAN or UPC for a GTIN, and otherwise Code 128. */
enum symbology symbols_bars_for(const char *text);

/* False when the symbology cannot carry exactly this text. The only change allowed is adding or dropping a
 * GTIN's leading zeros. */
bool symbols_encode(enum symbology symbology, const char *text, struct symbol *symbol);
