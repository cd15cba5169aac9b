/* Saved templates and their versions, for jobs. The JSON returned is the caller's. */
#pragma once

#include "proto/panel.h"
#include "server/storage/storage.h"

/* A template's edition is a random number that changes whenever it or one of its assets does, for use as a
 * cache key. 0 when no template is saved under the name. */
int64_t storage_template_edition(struct db *db, const char *name);

/* The version in force; 0 when none is. */
int64_t storage_template_version(struct db *db, const char *name);

/* The document as it was saved, or NULL. */
json_t *storage_template_document(struct db *db, const char *name, int64_t version);

/* {"name", "description", "version", "updated_by", "updated_at"}, or NULL. */
json_t *storage_template_summary(struct db *db, const char *name, int64_t version);

/* An array of summaries: each template's version in force, or one template's versions from the newest. */
json_t *storage_templates(struct db *db);
json_t *storage_template_versions(struct db *db, const char *name);

int64_t storage_template_count(struct db *db);

/* Adds a version and puts it in force, with no assets yet. Only the latest `kept` versions stay. */
void storage_template_save(struct db *db, const char *name, const json_t *document, const char *author,
                           int64_t now, int kept);
void storage_template_add_asset(struct db *db, const char *name, const char *asset);

void storage_template_delete(struct db *db, const char *name);

/* Forgets the versions from before `cutoff` of templates that were deleted. */
void storage_templates_prune(struct db *db, int64_t cutoff);

/* Visits each panel and rotation on which a linked tag shows the template. */
void storage_template_uses(struct db *db, const char *name,
                           void (*visit)(void *context, const struct panel *panel, unsigned rotation),
                           void *context);

/* An object that tells, under each template's name, how many linked tags show it. */
json_t *storage_template_tag_counts(struct db *db);
