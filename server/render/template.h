/* A checked template (docs/templates.md). It never changes and is counted by reference, so any thread may
 * render with it or release it. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/render/label_content.h"

#include <jansson.h>

#define DEFAULT_TEMPLATE "default"
#define UNLINKED_TEMPLATE "unlinked"
#define NO_PRICE_TEMPLATE "no-price"

enum {
    TEMPLATE_MAX_BYTES = 256 << 10,
    TEMPLATE_MAX_LAYOUTS = 32,
    TEMPLATE_MAX_ASSETS = 16,
    LAYOUT_MAX_ELEMENTS = 64,
    LAYOUT_MAX_PICTURES = 8,
};

struct label_template;

/* What a template may draw on besides its own document. */
struct template_resources {
    /* Appends the asset's PNG or JPEG file, or says why not. NULL when there are no assets. */
    bool (*load_asset)(void *context, const char *name, struct buffer *file, struct error *error);
    void *context;
    /* The template was checked when it was saved, so a font that has gone since is no reason to refuse it. */
    bool stored;
};

/* `resources` may be NULL. Errors start like "layouts[0].elements[3] (price): ". Members that the API adds to
 * a template, such as "version", are ignored, so that what it gives out can be sent back. */
struct label_template *label_template_parse(const json_t *document,
                                            const struct template_resources *resources, struct error *error);

/* NULL for any other name than a built-in template's. */
struct label_template *label_template_builtin(const char *name);

/* A template that shows one PNG or JPEG file over the whole label. It copies the file. */
struct label_template *label_template_of_picture(const void *file, size_t size);

struct label_template *label_template_retain(struct label_template *template);
void label_template_release(struct label_template *template); /* Takes NULL. */

/* The checked document, without the ignored members. It is the template's. */
const json_t *label_template_document(const struct label_template *template);

/* Whether it has a layout of exactly this size. */
bool label_template_has_layout(const struct label_template *template, int width, int height);

/* The names of the assets that it uses, then NULL. */
const char *label_template_asset(const struct label_template *template, size_t index);

/* The bytes of its assets, which is nearly all that it holds. */
size_t label_template_asset_bytes(const struct label_template *template);

/* The names of the built-in templates, then NULL. */
extern const char *const builtin_template_names[];

/* The name of the template for this kind of label, given the one that its tag names or NULL. */
const char *label_template_name(enum label_kind kind, const char *chosen);
