#include "server/render/text/glyphs.h"

#include "server/base/alloc.h"
#include "server/base/log.h"
#include "server/base/map.h"
#include "server/render/mask.h"

#include <ft2build.h>
#include FT_FREETYPE_H

enum {
    CACHE_BYTES = 4 << 20,      /* For each render context. */
    ENTRY_OVERHEAD_BYTES = 200, /* An estimate of a glyph's struct, key and map entry. */
};

struct glyphs {
    FT_Library library;
    struct map faces; /* By the font's address. */
    struct map drawn; /* By struct glyph_key. */
    size_t bytes;
};

struct glyph_key {
    uint64_t font;
    uint32_t id;
    int32_t size;
};

struct glyphs *glyphs_new(void)
{
    struct glyphs *glyphs = xcalloc(1, sizeof *glyphs);
    if (FT_Init_FreeType(&glyphs->library) != 0) {
        log_error("out of memory", "library=%s", "FreeType");
        abort();
    }
    return glyphs;
}

static void free_glyph(void *value)
{
    struct glyph *glyph = value;
    for (int turns = 0; turns < 4; turns++)
        free(glyph->masks[turns]);
    free(glyph);
}

void glyphs_free(struct glyphs *glyphs)
{
    map_free(&glyphs->drawn, free_glyph);
    map_free(&glyphs->faces, NULL);
    FT_Done_FreeType(glyphs->library);
    free(glyphs);
}

void glyphs_trim(struct glyphs *glyphs)
{
    if (glyphs->bytes <= CACHE_BYTES)
        return;
    map_free(&glyphs->drawn, free_glyph);
    glyphs->bytes = 0;
}

static FT_Face face_of(struct glyphs *glyphs, const struct font *font)
{
    uintptr_t key = (uintptr_t)font;
    FT_Face face = map_get(&glyphs->faces, &key, sizeof key);
    if (face)
        return face;
    unsigned size;
    const char *data = hb_blob_get_data(font->file, &size);
    if (FT_New_Memory_Face(glyphs->library, (const FT_Byte *)data, size, font->index, &face) != 0)
        return NULL;
    map_put(&glyphs->faces, &key, sizeof key, face);
    return face;
}

/* A font's own hinting is made for grey pixels. FreeType's auto-hinter puts stems on whole ones. */
static bool rasterise(FT_Face face, uint32_t id, int size)
{
    if (face->size->metrics.y_ppem != size && FT_Set_Pixel_Sizes(face, 0, size) != 0)
        return false;
    return FT_Load_Glyph(face, id,
                         FT_LOAD_FORCE_AUTOHINT | FT_LOAD_TARGET_MONO | FT_LOAD_NO_BITMAP | FT_LOAD_RENDER) ==
           0;
}

static bool is_inked(const FT_Bitmap *bitmap, int x, int y)
{
    return bitmap->buffer[y * bitmap->pitch + x / 8] >> (7 - x % 8) & 1;
}

static struct rect inked_part(const FT_Bitmap *bitmap)
{
    struct rect part = {0};
    for (int y = 0; y < (int)bitmap->rows; y++) {
        int first = 0, end = (int)bitmap->width;
        while (first < end && !is_inked(bitmap, first, y))
            first++;
        while (end > first && !is_inked(bitmap, end - 1, y))
            end--;
        part = rect_union(part, (struct rect){first, y, end - first, 1});
    }
    return part;
}

static void keep_ink(struct glyph *glyph, const FT_GlyphSlotRec *slot)
{
    struct rect part = inked_part(&slot->bitmap);
    if (rect_is_empty(part))
        return;
    struct glyph_mask *mask = mask_new(part.width, part.height);
    for (int y = 0; y < part.height; y++)
        for (int x = 0; x < part.width; x++)
            if (is_inked(&slot->bitmap, part.x + x, part.y + y))
                mask_set(mask, x, y);
    glyph->ink =
        (struct rect){slot->bitmap_left + part.x, part.y - slot->bitmap_top, part.width, part.height};
    glyph->masks[0] = mask_turned(mask, 0);
    free(mask);
}

struct glyph *glyphs_get(struct glyphs *glyphs, const struct font *font, uint32_t id, int size)
{
    struct glyph_key key = {(uintptr_t)font, id, size};
    struct glyph *glyph = map_get(&glyphs->drawn, &key, sizeof key);
    if (glyph)
        return glyph;

    glyph = xcalloc(1, sizeof *glyph);
    FT_Face face = face_of(glyphs, font);
    if (face && rasterise(face, id, size)) {
        /* FreeType counts in 64ths of a pixel. */
        glyph->advance = (int)((face->glyph->advance.x + 32) / 64);
        keep_ink(glyph, face->glyph);
        /* Letters rounded to whole pixels stand further apart, so widen a space to 9/32 of the size. Thin
         * spaces, of a sixth or less, stay as they are. */
        if (!glyph->masks[0] && glyph->advance > size / 6)
            glyph->advance = max_int(glyph->advance, (size * 9 + 16) / 32);
    }
    glyphs->bytes += ENTRY_OVERHEAD_BYTES + (glyph->masks[0] ? mask_bytes(glyph->masks[0]) : 0);
    map_put(&glyphs->drawn, &key, sizeof key, glyph);
    return glyph;
}

const struct glyph_mask *glyphs_mask(struct glyphs *glyphs, struct glyph *glyph, int turns)
{
    if (!glyph->masks[turns]) {
        glyph->masks[turns] = mask_turned(glyph->masks[0], turns);
        glyphs->bytes += mask_bytes(glyph->masks[turns]);
    }
    return glyph->masks[turns];
}
