/* Opening an update: the record that follows a change until it is on the glass. Call these inside the
 * write job that makes the change. Nothing need be done after the commit: delivery sees which tags were
 * touched. Texts are borrowed for the call. */
#pragma once

#include "server/storage/storage.h"

#include <stdint.h>

/* Returns the update's id. `kind` is what the API shows: "price", "product", "import", "offer_end",
 * "template", "settings"... Every label that the update covers must be added in the same job, or be
 * announced there by storage_update_schedule(). */
int64_t storage_update_open(struct db *db, const char *kind, const char *actor, int64_t now);

/* Covers the labels linked to a product that was written, created or deleted. Call it for a product that
 * did not change too, since its labels may still be waiting for an earlier write. */
void storage_update_product(struct db *db, int64_t update, const char *sku, bool changed);

/* A change to a product that takes effect later. The update is not done before the product and the
 * instant have been passed to one of the two calls below. */
void storage_update_schedule(struct db *db, int64_t update, const char *sku, int64_t due_at);

/* The time has come, or the change is off. Both act on every update that was scheduled so. */
void storage_update_start(struct db *db, const char *sku, int64_t due_at);
void storage_update_withdraw(struct db *db, const char *sku, int64_t due_at);

/* Covers the tags that name this template; "default" also covers those that name none. */
void storage_update_template(struct db *db, int64_t update, const char *name);

void storage_update_tag(struct db *db, int64_t update, uint64_t tag_id);
void storage_update_unchanged_tag(struct db *db, int64_t update, uint64_t tag_id);
void storage_update_everything(struct db *db, int64_t update);

/* A new array of {"tag", "shown_at"}: when each label first showed the price that an update set, and that
 * held from one instant until another. */
json_t *storage_update_shown_times(struct db *db, int64_t update, const char *sku, int64_t from,
                                   int64_t until);

/* How many labels are linked to a product, and how many of them some update is still waiting for. */
struct label_counts {
    int64_t total;
    int64_t waiting;
};

struct label_counts storage_label_counts(struct db *db, const char *sku);
