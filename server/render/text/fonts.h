/* The system's fonts, shared by all threads. Everything given out lives until fonts_free(). */
#pragma once

#include <fontconfig/fontconfig.h>
#include <hb.h>
#include <stdbool.h>
#include <unicode/uscript.h>

#define DEFAULT_FONT_FAMILY "Inter"

enum font_weight {
    WEIGHT_REGULAR,
    WEIGHT_MEDIUM,
    WEIGHT_BOLD,
    WEIGHT_BLACK,
};

struct font_style {
    const char *family;
    enum font_weight weight;
    const char *han_region; /* The regional form of Chinese characters: "SC", "TC", "HK", "JP" or "KR". */
};

struct font {
    const FcCharSet *characters;
    hb_blob_t *file; /* Mapped once, however many threads draw from it. */
    int index;       /* Of the face within the file. */
    hb_font_t *shaper;
    int units_per_em;
};

/* The fonts to try for one style and script, best first. */
struct font_fallbacks;

bool fonts_has_family(const char *family);

const struct font_fallbacks *fonts_fallbacks(const struct font_style *style, UScriptCode script);

/* The first font that has the character, or else the first of all. NULL only on a system with no fonts. */
const struct font *fonts_pick(const struct font_fallbacks *fallbacks, UChar32 character);

/* Call only when no thread is using a font. */
void fonts_free(void);
