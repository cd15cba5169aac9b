/* The parsed form of a template, for server/render only. Texts point into the JSON document, which the
 * template owns. Nothing changes after parsing, so threads may share it. */
#pragma once

#include "proto/bitmap.h"
#include "server/render/geometry.h"
#include "server/render/symbols.h"
#include "server/render/template.h"
#include "server/render/template/conditions.h"
#include "server/render/text/fonts.h"

#include <stdatomic.h>

enum element_type {
    ELEMENT_TEXT,
    ELEMENT_PRICE,
    ELEMENT_BARCODE,
    ELEMENT_QR,
    ELEMENT_PICTURE,
    ELEMENT_BOX,
    ELEMENT_LINE,
};

/* The first three also stand for top, middle and bottom. */
enum alignment {
    ALIGN_LEFT,
    ALIGN_CENTER,
    ALIGN_RIGHT,
    ALIGN_START,
    ALIGN_END,
};

enum price_value {
    VALUE_PRICE,
    VALUE_PRIOR_PRICE,
    VALUE_UNIT_PRICE,
    VALUE_CARD_PRICE,
};

enum slope {
    SLOPE_NONE,
    SLOPE_UP,
    SLOPE_DOWN,
};

struct asset {
    const char *name;
    struct buffer file;
    uint64_t serial; /* Unique in this process; the key of the picture cache. */
};

/* Each type uses some of the members. Choices are ints holding the enum that the comment names. */
struct element {
    int type; /* enum element_type */
    const char *id;
    struct rect box;
    int turns;
    int align, valign; /* enum alignment */
    int ink;           /* enum ink */
    struct conditions when;
    bool yields;

    const char *text;
    const char *font;
    int weight; /* enum font_weight */
    int size, min_size, lines;
    bool strike, follows;
    int value; /* enum price_value */
    bool level_cents;

    int symbology; /* enum symbology */
    bool digits;

    const struct asset *asset;
    bool cover, dither;

    int border, radius, thickness;
    int slope; /* enum slope */
};

struct layout {
    int width, height;
    struct conditions when;
    struct element *elements;
    size_t element_count;
};

struct label_template {
    atomic_int references;
    json_t *document;
    struct layout layouts[TEMPLATE_MAX_LAYOUTS];
    size_t layout_count;
    struct asset assets[TEMPLATE_MAX_ASSETS];
    size_t asset_count;
};

extern const char *const element_type_names[];

/* The index of the layout that suits this label best. Layouts whose conditions hold come before those with
 * fewer conditions, whatever their size. */
size_t layout_choose(const struct label_template *template, struct binding *binding,
                     const struct panel *panel, int width, int height);

/* Whether some layout is only for labels with a card price or a multi-buy. */
bool layout_exists_for_conditional_prices(const struct label_template *template);

/* Whether the layout draws this field, or draws something only when the field has a value. */
bool layout_uses_field(const struct layout *layout, const char *field);

/* A copy of the element, scaled from its layout to a label of this size. */
struct element layout_scale(const struct layout *layout, const struct element *element, int width,
                            int height);

/* Fills a zeroed element from its JSON. *asset is the name of a picture's asset, for the caller to find. */
bool element_parse(const json_t *json, const struct layout *layout, struct element *element,
                   const char **asset, struct error *error);
