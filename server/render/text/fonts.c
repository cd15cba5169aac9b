#include "server/render/text/fonts.h"

#include "server/base/alloc.h"
#include "server/base/map.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

/* A font is mapped when a character first needs it, since a system has hundreds. */
struct installed_font {
    struct font font;
    const char *path;
    atomic_bool opened;
};

struct font_fallbacks {
    size_t count;
    struct installed_font *fonts[];
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static FcConfig *config;
static struct map installed;      /* By the address of the font's pattern, which `config` owns. */
static struct map fallback_lists; /* By style and script. */

/* Call with the lock held. */
static FcFontSet *system_fonts(void)
{
    static FcFontSet none;
    if (!config)
        config = FcInitLoadConfigAndFonts();
    FcFontSet *fonts = config ? FcConfigGetFonts(config, FcSetSystem) : NULL;
    return fonts ? fonts : &none;
}

static bool has_family(const FcPattern *pattern, const char *family)
{
    FcChar8 *name;
    for (int i = 0; FcPatternGetString(pattern, FC_FAMILY, i, &name) == FcResultMatch; i++)
        if (FcStrCmpIgnoreCase(name, (const FcChar8 *)family) == 0)
            return true;
    return false;
}

static bool family_is_installed(const char *family)
{
    FcFontSet *fonts = system_fonts();
    for (int i = 0; i < fonts->nfont; i++)
        if (has_family(fonts->fonts[i], family))
            return true;
    return false;
}

bool fonts_has_family(const char *family)
{
    pthread_mutex_lock(&lock);
    bool found = family_is_installed(family);
    pthread_mutex_unlock(&lock);
    return found;
}

/* Finds or adds the font's entry. NULL for a bitmap or colour font, which cannot be scaled and drawn in one
 * ink. */
static struct installed_font *install(const FcPattern *pattern)
{
    uintptr_t key = (uintptr_t)pattern;
    struct installed_font *font = map_get(&installed, &key, sizeof key);
    if (font)
        return font;

    FcBool outline = FcFalse, colour = FcFalse;
    FcChar8 *path;
    FcCharSet *characters;
    FcPatternGetBool(pattern, FC_OUTLINE, 0, &outline);
    FcPatternGetBool(pattern, FC_COLOR, 0, &colour);
    if (!outline || colour || FcPatternGetString(pattern, FC_FILE, 0, &path) != FcResultMatch ||
        FcPatternGetCharSet(pattern, FC_CHARSET, 0, &characters) != FcResultMatch)
        return NULL;
    font = xcalloc(1, sizeof *font);
    font->path = (const char *)path;
    font->font.characters = characters;
    FcPatternGetInteger(pattern, FC_INDEX, 0, &font->font.index);
    map_put(&installed, &key, sizeof key, font);
    return font;
}

/* What to ask fontconfig for. The system's font preferences are not applied, so that two computers with the
 * same fonts draw the same label. */
static FcPattern *search_pattern(const struct font_style *style, UScriptCode script)
{
    static const int weights[] = {FC_WEIGHT_REGULAR, FC_WEIGHT_MEDIUM, FC_WEIGHT_BOLD, FC_WEIGHT_BLACK};
    char for_script[64], for_han[32];
    snprintf(for_script, sizeof for_script, "Noto Sans %s", uscript_getName(script));
    for (char *gap = for_script; (gap = strchr(gap, '_'));)
        *gap = ' ';
    snprintf(for_han, sizeof for_han, "Noto Sans CJK %s", style->han_region);
    const char *families[] = {style->family, DEFAULT_FONT_FAMILY, for_script,          "Noto Sans",
                              for_han,       "Noto Sans Symbols", "Noto Sans Symbols2"};

    FcPattern *wanted = FcPatternCreate();
    for (size_t i = 0; i < COUNT_OF(families); i++)
        FcPatternAddString(wanted, FC_FAMILY, (const FcChar8 *)families[i]);
    FcPatternAddInteger(wanted, FC_WEIGHT, weights[style->weight]);
    FcPatternAddInteger(wanted, FC_SLANT, FC_SLANT_ROMAN);
    FcPatternAddInteger(wanted, FC_WIDTH, FC_WIDTH_NORMAL);
    return wanted;
}

static struct font_fallbacks *build_fallbacks(const struct font_style *style, UScriptCode script)
{
    FcFontSet *fonts = system_fonts();
    FcPattern *wanted = search_pattern(style, script);
    FcResult result;
    FcFontSet *sorted = fonts->nfont ? FcFontSetSort(config, &fonts, 1, wanted, FcTrue, NULL, &result) : NULL;
    int count = sorted ? sorted->nfont : 0;

    struct font_fallbacks *fallbacks =
        xcalloc(1, sizeof *fallbacks + count * sizeof(struct installed_font *));
    for (int i = 0; i < count; i++)
        if ((fallbacks->fonts[fallbacks->count] = install(sorted->fonts[i])))
            fallbacks->count++;
    if (sorted)
        FcFontSetDestroy(sorted);
    FcPatternDestroy(wanted);
    return fallbacks;
}

const struct font_fallbacks *fonts_fallbacks(const struct font_style *style, UScriptCode script)
{
    char key[128];
    snprintf(key, sizeof key, "%d %d %s %s", script, style->weight, style->han_region, style->family);
    pthread_mutex_lock(&lock);
    struct font_fallbacks *fallbacks = map_get_text(&fallback_lists, key);
    if (!fallbacks) {
        fallbacks = build_fallbacks(style, script);
        map_put_text(&fallback_lists, key, fallbacks);
    }
    pthread_mutex_unlock(&lock);
    return fallbacks;
}

static const struct font *open_font(struct installed_font *entry)
{
    struct font *font = &entry->font;
    if (atomic_load(&entry->opened))
        return font;
    pthread_mutex_lock(&lock);
    if (!font->file) {
        font->file = hb_blob_create_from_file(entry->path);
        /* The high half of fontconfig's index counts a variable font's named instances, from 1. */
        hb_face_t *face = hb_face_create(font->file, font->index & 0xFFFF);
        font->units_per_em = (int)hb_face_get_upem(face);
        font->shaper = hb_font_create(face);
        if (font->index >> 16)
            hb_font_set_var_named_instance(font->shaper, (font->index >> 16) - 1);
        hb_font_make_immutable(font->shaper);
        hb_face_destroy(face);
        atomic_store(&entry->opened, true);
    }
    pthread_mutex_unlock(&lock);
    return font;
}

const struct font *fonts_pick(const struct font_fallbacks *fallbacks, UChar32 character)
{
    for (size_t i = 0; i < fallbacks->count; i++)
        if (FcCharSetHasChar(fallbacks->fonts[i]->font.characters, character))
            return open_font(fallbacks->fonts[i]);
    return fallbacks->count ? open_font(fallbacks->fonts[0]) : NULL;
}

static void close_font(void *value)
{
    struct installed_font *entry = value;
    hb_font_destroy(entry->font.shaper);
    hb_blob_destroy(entry->font.file);
    free(entry);
}

void fonts_free(void)
{
    pthread_mutex_lock(&lock);
    map_free(&fallback_lists, free);
    map_free(&installed, close_font);
    if (config)
        FcConfigDestroy(config);
    config = NULL;
    pthread_mutex_unlock(&lock);
}
