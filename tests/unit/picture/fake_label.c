#include "tests/unit/picture/fake_label.h"

#include <string.h>

#include "server/base/alloc.h"
#include "server/encode/bitmaps.h"
#include "tests/unit/support/test.h"

static unsigned below(struct fake_label *label, unsigned limit)
{
    return test_random_below(&label->seed, limit);
}

static void set_pixel(struct bitmap *bitmap, int x, int y, unsigned ink)
{
    if (x < 0 || y < 0 || x >= bitmap->width || y >= bitmap->height)
        return;
    for (unsigned plane = 0; plane < 2 && bitmap->planes[plane]; plane++) {
        uint8_t *byte = &bitmap->planes[plane][y * bitmap->stride + x / 8];
        *byte = (*byte & ~(0x80 >> x % 8)) | (((ink >> plane) & 1) << (7 - x % 8));
    }
}

static void redraw(struct fake_label *label)
{
    bitmap_free(&label->picture);
    label->picture = bitmap_copy(&label->background);
    for (size_t i = 0; i < label->hints.placement_count; i++) {
        const struct glyph_placement *glyph = &label->placements[i];
        for (int y = 0; y < glyph->mask->height; y++)
            for (int x = 0; x < glyph->mask->width; x++)
                if (glyph->mask->bits[y * picture_row_bytes(glyph->mask->width) + x / 8] & (0x80 >> x % 8))
                    set_pixel(&label->picture, glyph->x + x, glyph->y + y, glyph->ink % label->panel.inks);
    }
}

/* Every hash is 0 and the bits past the width are random: the encoder may rely on neither. */
void fake_label_new_typeface(struct fake_label *label, unsigned max_side)
{
    for (unsigned i = 0; i < FAKE_LABEL_SHAPES; i++) {
        unsigned width = 1 + below(label, max_side), height = 1 + below(label, max_side);
        unsigned row_bytes = picture_row_bytes(width);
        uint8_t *bits = xmalloc((size_t)row_bytes * height);
        for (unsigned at = 0; at < row_bytes * height; at++)
            bits[at] = at >= row_bytes && below(label, 4) ? bits[at - row_bytes] : below(label, 256);
        bits[0] |= 0x80;
        free((void *)label->shapes[i].bits);
        label->shapes[i] = (struct glyph_mask){width, height, bits, 0};
        label->alphabet[i] = &label->shapes[i];
    }
    redraw(label);
}

struct fake_label *fake_label_new(const struct panel *panel, uint64_t seed)
{
    struct fake_label *label = xcalloc(1, sizeof *label);
    label->panel = *panel;
    label->seed = seed;
    label->background = bitmap_new(picture_geometry_of(panel));
    label->hints = (struct picture_hints){label->placements, 0, label->alphabet, FAKE_LABEL_SHAPES};
    fake_label_new_typeface(label, 16);
    return label;
}

void fake_label_free(struct fake_label *label)
{
    for (unsigned i = 0; i < FAKE_LABEL_SHAPES; i++)
        free((void *)label->shapes[i].bits);
    bitmap_free(&label->background);
    bitmap_free(&label->picture);
    free(label);
}

void fake_label_scribble(struct fake_label *label, unsigned max_side)
{
    int width = 1 + (int)below(label, max_side), height = 1 + (int)below(label, max_side);
    int left = (int)below(label, label->panel.width) - width / 2;
    int top = (int)below(label, label->panel.height) - height / 2;
    unsigned inks = label->panel.inks, flat = below(label, inks), kind = below(label, 4);
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const unsigned by_kind[] = {flat, x / 3 % inks, y / 2 % inks, below(label, inks)};
            set_pixel(&label->background, left + x, top + y, by_kind[kind]);
        }
    }
    redraw(label);
}

void fake_label_noise(struct fake_label *label, unsigned rows)
{
    for (unsigned y = 0; y < rows; y++)
        for (int x = 0; x < label->panel.width; x++)
            set_pixel(&label->background, x, (int)y, below(label, label->panel.inks));
    redraw(label);
}

void fake_label_write_line(struct fake_label *label, unsigned count)
{
    int x = 4, baseline = label->panel.height - 4;
    for (unsigned i = 0; i < count; i++) {
        const struct glyph_mask *shape = &label->shapes[below(label, FAKE_LABEL_SHAPES)];
        label->placements[i] = (struct glyph_placement){shape, x, baseline - shape->height, INK_BLACK};
        x += shape->width + 1;
    }
    label->hints.placement_count = count;
    redraw(label);
}

void fake_label_scatter(struct fake_label *label, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        struct glyph_placement *glyph = &label->placements[i];
        if (i < label->hints.placement_count && below(label, 3))
            continue;
        glyph->mask = &label->shapes[below(label, FAKE_LABEL_SHAPES)];
        glyph->x = (int)below(label, label->panel.width + 4) - 4;
        glyph->y = (int)below(label, label->panel.height + 4) - 4;
        glyph->ink = below(label, label->panel.inks);
    }
    label->hints.placement_count = count;
    redraw(label);
}

void fake_label_spoil_hints(struct fake_label *label)
{
    for (size_t i = 0; i < label->hints.placement_count; i++) {
        struct glyph_placement *glyph = &label->placements[i];
        unsigned mistake = below(label, 8);
        if (mistake == 0)
            glyph->x ^= 1;
        else if (mistake == 1)
            glyph->y = (int16_t)below(label, 0x10000);
        else if (mistake == 2)
            glyph->ink = below(label, 6);
        else if (mistake == 3)
            glyph->mask = &label->shapes[below(label, FAKE_LABEL_SHAPES)];
    }
}
