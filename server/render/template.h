/* A parsed and checked template (docs/templates.md). It is immutable and reference-counted, so any thread may
 * render with it or release it. Pass each template that a function here returns to
 * label_template_release(). */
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
    LAYOUT_MAX_ELEMENTS = 64, /* Sets of elements are the bits of a uint64_t. */
    LAYOUT_MAX_PICTURES = 8,  /* Each render context caches twice as many. */
};

struct label_template;

/* What parsing a template needs besides its document. */
struct template_resources {
    /* Appends the asset's PNG or JPEG file, or says why not. NULL when there are no assets. */
    bool (*load_asset)(void *context, const char *name, struct buffer *file, struct error *error);
    void *context;
    /* The template was checked when it was saved, so a font that has since been uninstalled is replaced by
     * the default one, not refused. */
    bool stored;
};

/* `resources` may be NULL. An error records the entries of "layouts" and "elements" that hold the fault.
 * Members that the API adds to a template, such as "version", are ignored, so that its answers can be sent
 * back. */
struct label_template *label_template_parse(const json_t *document,
                                            const struct template_resources *resources, struct error *error);

/* NULL for any other name than a built-in template's. */
struct label_template *label_template_builtin(const char *name);

/* A template that shows one PNG or JPEG file over the whole label. It copies the file. */
struct label_template *label_template_of_picture(const void *file, size_t size);

struct label_template *label_template_retain(struct label_template *template);
void label_template_release(struct label_template *template); /* Takes NULL. */

/* The checked document, without the ignored members. The template owns it. */
const json_t *label_template_document(const struct label_template *template);

/* Whether it has a layout of exactly this size. */
bool label_template_has_layout(const struct label_template *template, int width, int height);

/* The name of the asset at `index` among those that it uses; NULL past the last. */
const char *label_template_asset(const struct label_template *template, size_t index);

/* The size of its assets' files, which are most of its memory. */
size_t label_template_asset_bytes(const struct label_template *template);

/* The names of the built-in templates, then NULL. */
extern const char *const builtin_template_names[];

/* The name of the template for this kind of label, given the one that its tag names or NULL. */
const char *label_template_name(enum label_kind kind, const char *chosen);
