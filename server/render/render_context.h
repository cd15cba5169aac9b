/* The caches and scratch space for drawing a label: glyphs, formatters and pictures worth keeping for the
 * next label, and buffers too large for the stack. Contexts are pooled. A thread borrows one for a label and
 * has it to itself until it returns it. The pool grows as needed, and is freed at exit. */
#pragma once

#include "server/render/locale/formats.h"
#include "server/render/picture/dither.h"
#include "server/render/template.h"
#include "server/render/text/paragraph.h"

/* An asset, scaled and dithered for one box. */
struct cached_picture {
    struct picture_key {
        uint64_t asset;
        int width, height, turns, inks, cover, dither;
    } key;
    struct inked_picture inked; /* Turned as the bitmap is. */
    int width, height;          /* Upright. */
};

struct render_context {
    struct glyphs *glyphs;
    struct shaper *shaper;
    struct formats *formats;
    struct cached_picture pictures[2 * LAYOUT_MAX_PICTURES];
    size_t oldest_picture;

    struct text text;
    struct shaped_text shaped;
    struct shaped_text extra_shaped; /* For an ellipsis or the digits, while `shaped` is in use. */
    struct paragraph paragraph;
    struct render_context *next_idle;
};

/* Never NULL. Its formats are those of `store`. */
struct render_context *render_context_borrow(const struct label_store *store);
void render_context_return(struct render_context *context);
