/* Finds templates as they stand in a job's view of the database. Any thread may call these; parsed templates
 * are cached. The caller passes each one it gets to label_template_release(). */
#pragma once

#include "server/render/template.h"
#include "server/storage/storage.h"

/* What a tag's label of this kind is drawn with. `chosen` is the template that the tag names, or NULL. An
 * unlinked tag with a picture gets a template that shows it. NULL stands for the built-in template. */
struct label_template *template_for_tag(struct db *db, enum label_kind kind, const char *chosen,
                                        uint64_t tag_id);

/* NULL, and ERROR_NOT_FOUND, when it is neither saved nor built in. */
struct label_template *template_named(struct db *db, const char *name, struct error *error);

/* Whether a tag may name it for its product's label. */
bool template_exists(struct db *db, const char *name);

bool template_is_builtin(const char *name);

/* Checks a document from outside, with the saved assets. */
struct label_template *template_from_document(struct db *db, const json_t *document, struct error *error);
