/* Random pictures in the manner of a label: a background, and a line of glyphs from a random typeface.
 * They are drawn a pixel at a time, with none of the codec's code. */
#pragma once

#include "proto/bitmap.h"
#include "proto/panel.h"

#define FAKE_LABEL_SHAPES 12
#define FAKE_LABEL_MAX_GLYPHS 120

struct fake_label {
    struct panel panel;
    uint64_t seed;
    struct bitmap background;
    struct glyph_mask shapes[FAKE_LABEL_SHAPES];
    const struct glyph_mask *alphabet[FAKE_LABEL_SHAPES];
    struct glyph_placement placements[FAKE_LABEL_MAX_GLYPHS];
    /* The results, which every function below brings up to date. */
    struct bitmap picture;
    struct picture_hints hints;
};

/* White, with a typeface but no glyphs. It owns all that it points to. */
struct fake_label *fake_label_new(const struct panel *panel, uint64_t seed);
void fake_label_free(struct fake_label *label);

/* A flat, striped or noisy rectangle on the background, with sides of at most `max_side`. */
void fake_label_scribble(struct fake_label *label, unsigned max_side);

/* Noise, which no coder can shrink, over so many of the background's top rows. */
void fake_label_noise(struct fake_label *label, unsigned rows);

void fake_label_new_typeface(struct fake_label *label, unsigned max_side);

/* Black glyphs side by side, as a price is. */
void fake_label_write_line(struct fake_label *label, unsigned count);

/* Glyphs of any ink that overlap each other and the edges. */
void fake_label_scatter(struct fake_label *label, unsigned count);

/* Makes some hints wrong, and leaves the picture as it is. */
void fake_label_spoil_hints(struct fake_label *label);
