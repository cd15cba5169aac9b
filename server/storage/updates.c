#include "server/storage/updates.h"

#include "server/storage/db.h"
#include "server/storage/update_ids.h"

#define LATEST "(SELECT latest FROM revision)"
#define NEW_CONTENT "revision = " LATEST ", content_revision = " LATEST

#define WAIT_AGAIN                                                                                           \
    " ON CONFLICT DO UPDATE SET sku = coalesce(excluded.sku, sku), revision = excluded.revision,"            \
    " since = excluded.since, withdrawn = excluded.withdrawn, outcome = 'pending'"

/* Makes update ?1 wait for the tags that `where` picks. */
#define WAIT_FOR(sku, where)                                                                                 \
    "INSERT INTO update_labels (update_id, tag_id, sku, revision, since)"                                    \
    " SELECT ?1, id, " sku ", revision, (SELECT created_at FROM updates WHERE id = ?1) FROM tags"            \
    " WHERE " where WAIT_AGAIN

static void next_revision(struct db *db)
{
    db_run(db, "UPDATE revision SET latest = latest + 1");
}

int64_t storage_update_open(struct db *db, const char *kind, const char *actor, int64_t now)
{
    next_revision(db);
    db_run(db, "INSERT INTO updates (id, kind, actor, created_at) VALUES (?, ?, ?, ?)",
           db_int(storage_next_update_id(db, now)), db_text(kind), db_text(actor), db_int(now));
    return db_last_id(db);
}

static bool has_tags(struct db *db, const char *sku)
{
    return db_one(db, "SELECT 1 FROM tags WHERE sku = ? LIMIT 1", db_text(sku));
}

/* Call it once the tag has the latest revision. `sku` is NULL unless the update is about the product. */
static void wait_for_tag(struct db *db, int64_t update, int64_t tag_id, const char *sku)
{
    /* The plain insert nearly always does, and is much quicker than the general one. */
    if (!db_run(db,
                "INSERT OR IGNORE INTO update_labels (update_id, tag_id, sku, revision, since)"
                " VALUES (?1, ?2, ?3, " LATEST ", (SELECT created_at FROM updates WHERE id = ?1))",
                db_int(update), db_int(tag_id), db_text(sku)))
        db_run(db, WAIT_FOR("?3", "id = ?2"), db_int(update), db_int(tag_id), db_text(sku));
}

/* False when there is no such tag. */
static bool touch_tag(struct db *db, int64_t tag_id, bool changed, bool releases)
{
    return db_run(db,
                  "UPDATE OR FAIL tags SET revision = " LATEST ", content_revision = iif(?2, " LATEST
                  ", content_revision),"
                  " released_revision = iif(?3, " LATEST ", released_revision) WHERE id = ?1",
                  db_int(tag_id), db_int(changed), db_int(releases));
}

/* Raises the revision of the product's tags, and has `update` wait for them unless it is 0. False when it has
 * none. */
static bool touch_product(struct db *db, int64_t update, const char *sku, bool changed, bool releases)
{
    bool found = false;
    for (struct row *row = db_query(db, "SELECT id FROM tags WHERE sku = ?", db_text(sku)); db_next(row);
         found = true) {
        int64_t tag_id = row_int(row, 0);
        touch_tag(db, tag_id, changed, releases);
        if (update != 0)
            wait_for_tag(db, update, tag_id, sku);
    }
    return found;
}

bool storage_has_linked_tags(struct db *db)
{
    return db_number(db, "SELECT 1 FROM tags WHERE sku IS NOT NULL");
}

void storage_update_product(struct db *db, int64_t update, const char *sku, bool changed)
{
    touch_product(db, update, sku, changed, false);
}

void storage_update_price(struct db *db, int64_t update, const char *sku, bool changed)
{
    touch_product(db, update, sku, changed, true);
}

void storage_update_schedule(struct db *db, int64_t update, const char *sku, int64_t entry, int64_t due_at)
{
    db_run(db, "INSERT OR IGNORE INTO update_schedule SELECT id, ?, ?, ? FROM updates WHERE id = ?",
           db_text(sku), db_int(entry), db_int(due_at), db_int(update));
    touch_product(db, 0, sku, false, false);
}

static void delete_schedule(struct db *db, const char *sku, int64_t entry)
{
    db_run(db, "DELETE FROM update_schedule WHERE sku = ? AND entry = ?", db_text(sku), db_int(entry));
}

/* Turns a scheduled part of an update into a wait for its labels. A withdrawn price waits too, since tags may
 * hold it staged and must drop it. */
static void end_schedule(struct db *db, const char *sku, int64_t entry, bool withdrawn)
{
    next_revision(db);
    if (touch_product(db, 0, sku, !withdrawn, false))
        db_run(
            db,
            "INSERT INTO update_labels (update_id, tag_id, sku, revision, since, withdrawn)"
            " SELECT update_id, tags.id, sku, revision, due_at, ?3 FROM update_schedule JOIN tags USING (sku)"
            " WHERE sku = ?1 AND entry = ?2" WAIT_AGAIN,
            db_text(sku), db_int(entry), db_int(withdrawn));
    delete_schedule(db, sku, entry);
}

void storage_update_start(struct db *db, const char *sku, int64_t entry)
{
    end_schedule(db, sku, entry, false);
}

void storage_update_withdraw(struct db *db, const char *sku, int64_t entry)
{
    end_schedule(db, sku, entry, true);
}

void storage_update_reschedule(struct db *db, const char *sku, int64_t entry, int64_t new_entry,
                               int64_t due_at)
{
    db_run(db, "UPDATE OR IGNORE update_schedule SET entry = ?, due_at = ? WHERE sku = ? AND entry = ?",
           db_int(new_entry), db_int(due_at), db_text(sku), db_int(entry));
    delete_schedule(db, sku, entry);
}

/* With done_at cleared, an update is announced again each time that its list grows. */
#define MARK_WITHDRAWN(from)                                                                                 \
    "UPDATE updates SET withdrawn = 1, done_at = NULL WHERE id IN (SELECT update_id " from ")"

#define WAITING_UPDATES "FROM update_schedule WHERE sku = ?1 AND entry = ?2 AND update_id != ?3"

void storage_update_mark_withdrawn(struct db *db, const char *sku, int64_t entry, int64_t except)
{
    db_run(db, "INSERT OR IGNORE INTO withdrawn_skus SELECT update_id, sku " WAITING_UPDATES, db_text(sku),
           db_int(entry), db_int(except));
    db_run(db, MARK_WITHDRAWN(WAITING_UPDATES), db_text(sku), db_int(entry), db_int(except));
}

void storage_update_note_rise(struct db *db, const char *sku, const struct price_entry *entry)
{
    if (has_tags(db, sku))
        db_run(db,
               "INSERT OR REPLACE INTO update_rises SELECT update_id, sku, ?3, ?4 FROM update_schedule"
               " WHERE sku = ?1 AND entry = ?2",
               db_text(sku), db_int(entry->number), db_int(entry->kind), db_int(entry->terms.amount));
}

#define UNCONFIRMED_RISES                                                                                    \
    "FROM update_labels CROSS JOIN update_rises USING (update_id, sku)"                                      \
    " WHERE update_labels.sku = ?1 AND outcome = 'pending' AND kind = ?2 AND amount > ?3"

void storage_update_withdraw_rises(struct db *db, const char *sku, enum entry_kind kind, int64_t amount)
{
    if (!db_one(db, "SELECT 1 " UNCONFIRMED_RISES " LIMIT 1", db_text(sku), db_int(kind), db_int(amount)))
        return;
    db_run(db, "INSERT OR IGNORE INTO withdrawn_skus SELECT update_id, sku " UNCONFIRMED_RISES, db_text(sku),
           db_int(kind), db_int(amount));
    db_run(db, MARK_WITHDRAWN(UNCONFIRMED_RISES), db_text(sku), db_int(kind), db_int(amount));
}

void storage_update_template(struct db *db, int64_t update, const char *name)
{
    db_run(db, "UPDATE tags SET " NEW_CONTENT " WHERE coalesce(template, 'default') = ?", db_text(name));
    db_run(db, WAIT_FOR("NULL", "coalesce(template, 'default') = ?2 AND sku IS NOT NULL"), db_int(update),
           db_text(name));
}

void storage_update_tag(struct db *db, int64_t update, uint64_t tag_id)
{
    if (touch_tag(db, (int64_t)tag_id, true, false))
        wait_for_tag(db, update, (int64_t)tag_id, NULL);
}

void storage_update_unchanged_tag(struct db *db, int64_t update, uint64_t tag_id)
{
    if (touch_tag(db, (int64_t)tag_id, false, false))
        wait_for_tag(db, update, (int64_t)tag_id, NULL);
}

void storage_change_tag_without_update(struct db *db, uint64_t tag_id)
{
    next_revision(db);
    touch_tag(db, (int64_t)tag_id, true, false);
}

void storage_update_everything(struct db *db, int64_t update)
{
    db_run(db, "UPDATE tags SET " NEW_CONTENT);
    /* Unlinked tags are redrawn too, but the update does not wait for them, since they may be out of
     * range. */
    db_run(db, WAIT_FOR("NULL", "sku IS NOT NULL"), db_int(update));
}

struct label_counts storage_label_counts(struct db *db, const char *sku)
{
    struct row *row = db_one(db,
                             "SELECT count(*), total(EXISTS (SELECT 1 FROM update_labels"
                             " WHERE tag_id = tags.id AND outcome = 'pending')) FROM tags WHERE sku = ?",
                             db_text(sku));
    return row ? (struct label_counts){row_int(row, 0), row_int(row, 1)} : (struct label_counts){0};
}
