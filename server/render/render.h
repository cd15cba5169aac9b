/* Draws a label: content (label_content.h) and a template (template.h) go in, and a bitmap for one panel
 * comes out, with hints for the encoder.
 *
 * render.c picks the template's nearest layout and scales it. Each visible element is drawn by its file in
 * elements/, which fills in the fields (template/), formats amounts and dates (locale/), lays out the text
 * (text/) and paints through canvas.h.
 *
 * Any number of threads may render at once. The same request gives the same pixels while the installed fonts
 * are the same. */
#pragma once

#include "proto/bitmap.h"
#include "proto/panel.h"
#include "server/render/label_content.h"

struct label_template;

/* Everything is borrowed for the call. */
struct render_request {
    const struct label_content *content;
    const struct label_template *template; /* NULL: the built-in one for the content's kind. */
    const struct panel *panel;
    unsigned rotation; /* 0, 90, 180 or 270: the label is turned clockwise by this on the landscape glass. */
};

/* RENDER_PRICE_* are faults, the rest warnings. */
enum render_problem {
    RENDER_PRICE_DOES_NOT_FIT,
    RENDER_PRICE_OVERDRAWN,
    RENDER_NO_PRICE, /* The layout has no element that shows this product's price. */
    RENDER_MISSING_CHARACTER,
    RENDER_OVERLAP,
    RENDER_LEFT_OUT,        /* A text, code or picture has no room, or a price other than everybody's. */
    RENDER_BARCODE_CHANGED, /* Another symbology was drawn than the template names. */
    RENDER_HEAVY_DITHERING,
};

/* Further warnings are dropped, so that a label has a fixed size. */
#define RENDER_MAX_WARNINGS 8

/* One fault or warning. */
struct render_diagnostic {
    enum render_problem problem;
    int element; /* Its index in the layout, or -1. */
    char message[200];
};

#define NOT_DRAWN (-1)

/* The content's prices that are in the bitmap. A template need not show them all, and some may not fit. */
struct drawn_prices {
    enum label_kind kind;
    int64_t price;
    int64_t prior_price;
    int64_t card_price;
    struct label_multi_buy multi_buy;
};

struct label {
    struct bitmap bitmap;       /* As the panel's controller scans it. */
    struct picture_hints hints; /* Where the price's glyphs are, so that the encoder can use stamps. */
    struct drawn_prices drawn;
    bool shows_regular_price; /* Beside an offer, as such or as the prior price. */
    /* A price could not be drawn in full. The bitmap then shows the LABEL_NO_PRICE label, which is safe to
     * send. */
    bool faulty;
    struct render_diagnostic fault;
    struct render_diagnostic warnings[RENDER_MAX_WARNINGS];
    size_t warning_count;
    size_t layout;    /* Which of the template's layouts was used. */
    uint64_t visible; /* A bit for each of its elements whose conditions held. */
};

/* Never NULL. The label owns its pixels and hints, and may be read and freed on any thread. */
struct label *render_label(const struct render_request *request);
void label_free(struct label *label); /* Takes NULL. */

/* "price_does_not_fit", "missing_character" and so on. */
const char *render_problem_name(enum render_problem problem);
