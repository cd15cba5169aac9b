#include "server/render/text/shaping.h"

#include "server/base/alloc.h"
#include "server/base/map.h"

#include <unicode/ubidi.h>
#include <unicode/uchar.h>

/* What one call to HarfBuzz can shape. */
struct text_run {
    const struct font *font;
    UScriptCode script;
    UBiDiLevel level;
    int cell; /* Not 0 for a run of tabular digits. */
    int start, end;
};

struct shaper {
    UBiDi *bidi;
    hb_buffer_t *buffer;
    struct map cells; /* The width of the widest digit, by font and numbering system. */
};

static void add_character(struct text *text, UChar32 character)
{
    /* An override of direction in a product's text would turn round the numbers that follow it. */
    if (character == 0x202D || character == 0x202E)
        return;
    if (u_isWhitespace(character) || u_charType(character) == U_CONTROL_CHAR) {
        if (text->length == 0 || text->units[text->length - 1] == ' ')
            return;
        character = ' ';
    }
    if (text->overflowed || text->length + U16_LENGTH(character) > TEXT_MAX_UNITS)
        text->overflowed = true;
    else
        U16_APPEND_UNSAFE(text->units, text->length, character);
}

void text_add(struct text *text, const UChar *units, int length)
{
    for (int at = 0; at < length;) {
        UChar32 character;
        U16_NEXT_OR_FFFD(units, at, length, character);
        add_character(text, character);
    }
}

void text_add_utf8(struct text *text, const char *utf8, size_t size)
{
    for (int32_t at = 0; (size_t)at < size && !text->overflowed;) {
        UChar32 character;
        U8_NEXT_OR_FFFD(utf8, at, (int32_t)size, character);
        add_character(text, character);
    }
}

struct shaper *shaper_new(void)
{
    struct shaper *shaper = xmalloc(sizeof *shaper);
    *shaper = (struct shaper){.bidi = ubidi_open(), .buffer = hb_buffer_create()};
    return shaper;
}

void shaper_free(struct shaper *shaper)
{
    ubidi_close(shaper->bidi);
    hb_buffer_destroy(shaper->buffer);
    map_free(&shaper->cells, free);
    free(shaper);
}

static void keep_glyphs(hb_buffer_t *buffer, const struct text_run *run, const UChar *units, int length,
                        struct shaped_text *shaped)
{
    unsigned count;
    const hb_glyph_info_t *infos = hb_buffer_get_glyph_infos(buffer, &count);
    const hb_glyph_position_t *positions = hb_buffer_get_glyph_positions(buffer, NULL);
    if (shaped->count + count > TEXT_MAX_GLYPHS) {
        shaped->overflowed = true;
        return;
    }
    for (unsigned i = 0; i < count; i++) {
        int advance = positions[i].x_advance;
        if (infos[i].codepoint == 0 && !shaped->missing)
            U16_GET(units, 0, (int)infos[i].cluster, length, shaped->missing);
        if (units[infos[i].cluster] != ' ')
            shaped->ems += (double)advance / run->font->units_per_em;
        shaped->glyphs[shaped->count++] = (struct shaped_glyph){
            .font = run->font,
            .id = infos[i].codepoint,
            .cell = advance ? run->cell : 0,
            .kerning =
                advance ? advance - hb_font_get_glyph_h_advance(run->font->shaper, infos[i].codepoint) : 0,
            .x_offset = positions[i].x_offset,
            .y_offset = positions[i].y_offset,
            .cluster = infos[i].cluster,
            .level = run->level,
            .advances = advance != 0,
        };
    }
}

static bool is_alphabetic(UScriptCode script)
{
    return script == USCRIPT_LATIN || script == USCRIPT_CYRILLIC || script == USCRIPT_GREEK;
}

static const hb_feature_t tabular_digits = {HB_TAG('t', 'n', 'u', 'm'), 1, 0, HB_FEATURE_GLOBAL_END};

/* Not every font has tabular digits, and some that claim to are off by a little. */
static int digit_cell(struct shaper *shaper, const struct font *font, UChar32 digit)
{
    UChar32 zero = digit - u_charDigitValue(digit);
    const uint64_t key[] = {(uintptr_t)font, zero};
    int *cell = map_get(&shaper->cells, key, sizeof key);
    if (cell)
        return *cell;
    cell = xcalloc(1, sizeof *cell);
    for (uint32_t character = zero; character < (uint32_t)zero + 10; character++) {
        hb_buffer_clear_contents(shaper->buffer);
        hb_buffer_add_utf32(shaper->buffer, &character, 1, 0, 1);
        hb_buffer_guess_segment_properties(shaper->buffer);
        hb_shape(font->shaper, shaper->buffer, &tabular_digits, 1);
        int advance = hb_buffer_get_glyph_positions(shaper->buffer, NULL)->x_advance;
        if (advance > *cell)
            *cell = advance;
    }
    map_put(&shaper->cells, key, sizeof key, cell);
    return *cell;
}

static void shape_run(struct shaper *shaper, const struct text_run *run, const UChar *units, int length,
                      hb_language_t language, struct shaped_text *shaped)
{
    /* Inter's contextual forms would change a name: "->" into an arrow, the x of "6x330" into a sign. */
    static const hb_feature_t no_contextual_forms = {HB_TAG('c', 'a', 'l', 't'), 0, 0, HB_FEATURE_GLOBAL_END};
    const hb_feature_t *feature = run->cell                    ? &tabular_digits
                                  : is_alphabetic(run->script) ? &no_contextual_forms
                                                               : NULL;
    hb_buffer_t *buffer = shaper->buffer;
    hb_buffer_clear_contents(buffer);
    hb_buffer_set_flags(buffer, HB_BUFFER_FLAG_REMOVE_DEFAULT_IGNORABLES);
    hb_buffer_add_utf16(buffer, units, length, run->start, run->end - run->start);
    hb_buffer_set_direction(buffer, run->level % 2 ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb_buffer_set_script(buffer, hb_script_from_string(uscript_getShortName(run->script), -1));
    hb_buffer_set_language(buffer, language);
    hb_shape(run->font->shaper, buffer, feature, feature ? 1 : 0);
    if (run->level % 2)
        hb_buffer_reverse(buffer);
    keep_glyphs(buffer, run, units, length, shaped);
}

static bool is_invisible(UChar32 character)
{
    return u_hasBinaryProperty(character, UCHAR_DEFAULT_IGNORABLE_CODE_POINT);
}

/* True for an invisible character, and for an accent or other mark that the run's font has. A mark must be
 * shaped together with its letter. */
static bool continues_run(const struct text_run *run, UChar32 character)
{
    if (!run->font || character < 0x80)
        return false;
    return is_invisible(character) ||
           (U_GET_GC_MASK(character) & U_GC_M_MASK && FcCharSetHasChar(run->font->characters, character));
}

/* Digits, spaces and punctuation have no script, and take the one before them. */
static UScriptCode script_of(UChar32 character, UScriptCode before)
{
    UErrorCode status = U_ZERO_ERROR;
    UScriptCode script = uscript_getScript(character, &status);
    return script <= USCRIPT_INHERITED || script == USCRIPT_UNKNOWN ? before : script;
}

static const struct font_fallbacks *fallbacks_for(const struct shaping_style *style, UScriptCode script)
{
    struct font_style font = style->font;
    if (style->small && !is_alphabetic(script) && script != USCRIPT_HEBREW && script != USCRIPT_ARABIC)
        font.weight = WEIGHT_REGULAR;
    return fonts_fallbacks(&font, script);
}

void shape_text(struct shaper *shaper, const UChar *units, int length, const struct shaping_style *style,
                struct shaped_text *shaped)
{
    UErrorCode status = U_ZERO_ERROR;
    ubidi_setPara(shaper->bidi, units, length, style->right_to_left ? UBIDI_DEFAULT_RTL : UBIDI_DEFAULT_LTR,
                  NULL, &status);
    shaped->count = 0;
    shaped->ems = 0;
    shaped->missing = 0;
    shaped->overflowed = U_FAILURE(status);
    shaped->right_to_left = ubidi_getParaLevel(shaper->bidi) % 2;

    struct text_run run = {.script = USCRIPT_LATIN};
    const struct font_fallbacks *fallbacks = fallbacks_for(style, run.script);
    for (int at = 0; at < length && !shaped->overflowed;) {
        struct text_run next = {.start = at, .level = ubidi_getLevelAt(shaper->bidi, at)};
        UChar32 character;
        U16_NEXT(units, at, length, character);
        if (continues_run(&run, character)) {
            run.end = at;
            continue;
        }
        next.script = script_of(character, run.script);
        if (next.script != run.script)
            fallbacks = fallbacks_for(style, next.script);
        next.font = fonts_pick(fallbacks, character);
        if (!next.font) {
            shaped->missing = character;
            return;
        }
        if (style->tabular && u_isdigit(character))
            next.cell = digit_cell(shaper, next.font, character);
        if (next.font != run.font || next.script != run.script || next.level != run.level ||
            next.cell != run.cell) {
            if (run.font)
                shape_run(shaper, &run, units, length, style->language, shaped);
            run = next;
        }
        run.end = at;
    }
    if (run.font && !shaped->overflowed)
        shape_run(shaper, &run, units, length, style->language, shaped);
}
