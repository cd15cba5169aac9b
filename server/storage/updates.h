/* Opens updates. An update is the API's record of a write, and waits until every label that the write affects
 * is on the glass. Call these inside the write job that makes the change. They also raise the revision of
 * each tag concerned, which is how delivery finds the tags after the commit. Texts are borrowed. */
#pragma once

#include "server/storage/price_entries.h"
#include "server/storage/storage.h"

#include <stdint.h>

/* Returns the update's id. `kind` is what the API shows: "price", "product", "import", "offer_end",
 * "template", "settings"... In the same job, add every label that it must wait for, now or through
 * storage_update_schedule(). */
int64_t storage_update_open(struct db *db, const char *kind, const char *actor, int64_t now);

/* Whether any tag is linked. If none is, the next two do nothing. */
bool storage_has_linked_tags(struct db *db);

/* Makes the update wait for the labels of a product that was written, created or deleted. Call it for an
 * unchanged product too, since its labels may still be waiting for an earlier write. */
void storage_update_product(struct db *db, int64_t update, const char *sku, bool changed);

/* The same for a write that says what the product costs now, or deletes it. That also releases those of its
 * tags that are ahead of the database. */
void storage_update_price(struct db *db, int64_t update, const char *sku, bool changed);

/* Makes the update wait for the price entry with this number, which starts at `due_at`. It cannot finish
 * until that entry has started or been withdrawn. An update that was done runs again. */
void storage_update_schedule(struct db *db, int64_t update, const char *sku, int64_t entry, int64_t due_at);

/* The entry has started, has been withdrawn, or has been replaced by another. Each acts on every update that
 * waits for it. */
void storage_update_start(struct db *db, const char *sku, int64_t entry);
void storage_update_withdraw(struct db *db, const char *sku, int64_t entry);
void storage_update_reschedule(struct db *db, const char *sku, int64_t entry, int64_t new_entry,
                               int64_t due_at);

/* The updates that wait for the entry, all but `except`, will never be done. Call it before
 * storage_update_withdraw(). */
void storage_update_mark_withdrawn(struct db *db, const char *sku, int64_t entry, int64_t except);

/* Notes that the entry raises a price. Call it before storage_update_start(). */
void storage_update_note_rise(struct db *db, const char *sku, const struct price_entry *entry);

/* The price of this kind has fallen to `amount`, or is gone. The updates whose noted rise is above that, and
 * has not reached all its labels, will never be done. */
void storage_update_withdraw_rises(struct db *db, const char *sku, enum entry_kind kind, int64_t amount);

/* Makes the update wait for the linked tags that name this template; "default" includes those that name
 * none. */
void storage_update_template(struct db *db, int64_t update, const char *name);

/* The same for one tag whose picture may change, for one whose picture does not, and for all linked tags. */
void storage_update_tag(struct db *db, int64_t update, uint64_t tag_id);
void storage_update_unchanged_tag(struct db *db, int64_t update, uint64_t tag_id);
void storage_update_everything(struct db *db, int64_t update);

/* Only has delivery draw the tag's label again. */
void storage_change_tag_without_update(struct db *db, uint64_t tag_id);

/* How many labels are linked to a product, and how many of them some update is still waiting for. */
struct label_counts {
    int64_t total;
    int64_t waiting;
};

struct label_counts storage_label_counts(struct db *db, const char *sku);
