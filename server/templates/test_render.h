/* Renders a template with a sample product before it is saved, so that its author sees its faults and
 * warnings before the shelves do. */
#pragma once

#include "server/render/template.h"
#include "server/storage/storage.h"

/* Draws on each panel that the template has a layout or a tag for, or on all panels if there is none. Returns
 * a new array of {"code", "element", "message", "panel", "rotation", "layout"}. Slow, so call it in a read
 * job. */
json_t *template_test_render(struct db *db, const char *name, const struct label_template *template,
                             const struct label_store *store, int64_t now);
