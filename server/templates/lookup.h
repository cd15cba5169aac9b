/* Finds a template by name, saved or built in, for read and write jobs on any thread. Parsed templates are
 * cached. Pass each one returned to label_template_release(). */
#pragma once

#include "server/render/template.h"
#include "server/storage/storage.h"

/* The template for a tag's label of this kind. `chosen` is the template that the tag names, or NULL. An
 * unlinked tag with a picture gets a template that shows it. Returns NULL where the built-in template
 * applies, which is what render_label() takes NULL to mean. */
struct label_template *template_for_tag(struct db *db, enum label_kind kind, const char *chosen,
                                        uint64_t tag_id);

/* NULL, and ERROR_NOT_FOUND, when it is neither saved nor built in. */
struct label_template *template_named(struct db *db, const char *name, struct error *error);

/* Whether a tag may name it for its product's label. */
bool template_exists(struct db *db, const char *name);

bool template_is_builtin(const char *name);

/* Parses a document that has not been saved, against the saved assets. */
struct label_template *template_from_document(struct db *db, const json_t *document, struct error *error);
