/* Turns text into glyphs: splits it by direction, script and font, and shapes each run with HarfBuzz. The
 * result is in font units, so text is shaped once however many sizes and line breaks are then tried. A shaper
 * is for one thread at a time; the other structs are the caller's and hold no other memory. */
#pragma once

#include "server/render/text/fonts.h"

#include <unicode/utypes.h>

enum {
    TEXT_MAX_UNITS = 1000,  /* Of UTF-16; enough for the longest product name. */
    TEXT_MAX_GLYPHS = 1500, /* Some scripts have more glyphs than characters. */
};

struct text {
    UChar units[TEXT_MAX_UNITS];
    int length;
    bool overflowed; /* Something did not fit and is missing. */
};

static inline void text_clear(struct text *text)
{
    text->length = 0;
    text->overflowed = false;
}

/* Both append to the text. Each run of white space or control characters becomes one space, or nothing at the
 * start. */
void text_add(struct text *text, const UChar *units, int length);
void text_add_utf8(struct text *text, const char *utf8, size_t size);

struct shaped_glyph {
    const struct font *font;
    uint32_t id;
    int32_t cell;    /* For a tabular digit, the width that all ten share; else 0. */
    int32_t kerning; /* What shaping adds to the glyph's own advance. */
    int32_t x_offset, y_offset;
    uint16_t cluster; /* Where in the text its characters start. */
    uint8_t level;    /* Odd where the text runs from right to left. */
    bool advances;    /* False for marks and invisible characters. */
};

struct shaped_text {
    struct shaped_glyph glyphs[TEXT_MAX_GLYPHS]; /* In reading order. */
    int count;
    double ems; /* The width of all but its spaces. */
    bool right_to_left;
    bool overflowed;
    UChar32 missing; /* The first character that no font has, or 0. */
};

struct shaping_style {
    struct font_style font;
    hb_language_t language;
    bool right_to_left; /* The direction of text that has no letters. */
    bool small;   /* Small text in scripts such as Chinese is never bold, which would fill in its strokes. */
    bool tabular; /* Digits are equally wide and never kerned, so that one can change alone. */
};

struct shaper;

struct shaper *shaper_new(void);
void shaper_free(struct shaper *shaper);

void shape_text(struct shaper *shaper, const UChar *units, int length, const struct shaping_style *style,
                struct shaped_text *shaped);
