/* Tries a template before it is saved, so that its author hears of trouble before the shelves show it. */
#pragma once

#include "server/render/template.h"
#include "server/storage/storage.h"

/* Draws the sample product on each panel that the template has a layout or a tag for, or else on all. Returns
 * a new array of {"code", "element", "message", "panel", "rotation", "layout"}. Slow: not for a write job. */
json_t *template_trial(struct db *db, const char *name, const struct label_template *template,
                       const struct label_store *store, int64_t now);
