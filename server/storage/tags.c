#include "server/storage/tags.h"

#include "server/storage/db.h"
#include "server/storage/label_history.h"
#include "server/storage/updates.h"

#define SELECT_TAGS_WITH(product_name)                                                                       \
    "SELECT id, panel, key, sku, template, rotation, storage, partial_refresh, battery_mah, revision,"       \
    " content_revision, product_revision, redraw_revision, redraw_forced,"                                   \
    " (SELECT capacity FROM tag_reports WHERE tag_id = id),"                                                 \
    " (SELECT " product_name " FROM products WHERE sku = tags.sku),"                                         \
    " EXISTS (SELECT 1 FROM tag_pictures WHERE tag_id = id), location, released_revision, deleted FROM "     \
    "tags "
#define SELECT_TAGS SELECT_TAGS_WITH("name")

/* False for a panel that only a later release knows. */
static bool read_tag(struct row *row, struct tag_record *tag)
{
    *tag = (struct tag_record){
        .id = (uint64_t)row_int(row, 0),
        .panel = panel_by_id(row_text(row, 1)),
        .settings = {.sku = row_text(row, 3),
                     .template = row_text(row, 4),
                     .location = row_text(row, 17),
                     .rotation = (uint16_t)row_int(row, 5),
                     .storage = row_int(row, 6),
                     .partial_refresh = row_int(row, 7),
                     .battery_mah = (uint16_t)row_int(row, 8)},
        .revisions = {.any = row_int(row, 9),
                      .content = row_int(row, 10),
                      .product = row_int(row, 11),
                      .released = row_int(row, 18),
                      .redraw = row_int(row, 12),
                      .forced = row_int(row, 13)},
        .capacity = (uint32_t)row_int(row, 14),
        .product_name = row_text(row, 15),
        .has_picture = row_int(row, 16),
    };
    if (row_int(row, 19))
        tag->subject = SUBJECT_DELETED;
    else if (tag->settings.sku)
        tag->subject = tag->product_name ? SUBJECT_PRODUCT : SUBJECT_MISSING_PRODUCT;
    else
        tag->subject = tag->has_picture ? SUBJECT_PICTURE : SUBJECT_NONE;
    return row_copy(row, 2, tag->key, sizeof tag->key) && tag->panel;
}

static size_t visit_tags(struct row *row, tag_visitor visit, void *context)
{
    size_t count = 0;
    for (struct tag_record tag; db_next(row); count++)
        if (read_tag(row, &tag))
            visit(context, &tag);
    return count;
}

bool storage_tag_even_if_deleted(struct db *db, uint64_t id, struct tag_record *tag)
{
    struct row *row = db_one(db, SELECT_TAGS "WHERE id = ?", db_int((int64_t)id));
    return row && read_tag(row, tag);
}

bool storage_tag(struct db *db, uint64_t id, struct tag_record *tag)
{
    return storage_tag_even_if_deleted(db, id, tag) && tag->subject != SUBJECT_DELETED;
}

size_t storage_tags_from(struct db *db, uint64_t first, size_t limit, tag_visitor visit, void *context)
{
    /* Ids are stored signed, so the upper half of them comes first in the table. */
    size_t count = 0;
    for (int upper = (int64_t)first < 0; upper <= 1; upper++) {
        int64_t from = upper && (int64_t)first >= 0 ? INT64_MIN : (int64_t)first;
        struct row *row =
            db_query(db, SELECT_TAGS "WHERE id BETWEEN ? AND ? AND NOT deleted ORDER BY id LIMIT ?",
                     db_int(from), db_int(upper ? -1 : INT64_MAX), db_int((int64_t)(limit - count)));
        count += visit_tags(row, visit, context);
    }
    return count;
}

int64_t storage_tags_changed(struct db *db, int64_t after, tag_visitor visit, void *context)
{
    visit_tags(db_query(db, SELECT_TAGS_WITH("''") "WHERE revision > ? ORDER BY revision", db_int(after)),
               visit, context);
    return db_number(db, "SELECT latest FROM revision");
}

#define HOLDS_NEEDLE                                                                                         \
    "(?2 IS NULL OR instr(printf('%016x', id), ?2)"                                                          \
    " OR EXISTS (SELECT 1 FROM product_search WHERE sku = tags.sku AND instr(text, ?2)))"

void storage_find_tags(struct db *db, const char *sku, const char *needle,
                       void (*visit)(void *context, uint64_t id, bool holds_needle, const char *location),
                       void *context)
{
    struct row *row = db_query(db,
                               sku ? "SELECT id, " HOLDS_NEEDLE ", location FROM tags WHERE sku = ?1"
                                   : "SELECT id, " HOLDS_NEEDLE ", location FROM tags WHERE NOT deleted",
                               db_text(sku), db_text(needle));
    while (db_next(row))
        visit(context, (uint64_t)row_int(row, 0), row_int(row, 1), row_text(row, 2));
}

int64_t storage_tags_using_template(struct db *db, const char *name)
{
    return db_number(db, "SELECT count(*) FROM tags WHERE coalesce(template, 'default') = ? AND NOT deleted",
                     db_text(name));
}

/* Call it after the tag has been added to an update. */
static void mark_as_released(struct db *db, uint64_t id)
{
    db_run(db, "UPDATE tags SET released_revision = revision WHERE id = ?", db_int((int64_t)id));
}

void storage_tag_enrol(struct db *db, int64_t update, const struct tag_record *tag, int64_t now)
{
    db_run(db,
           "INSERT INTO tags (id, panel, key, battery_mah, enrolled_at) VALUES (?, ?, ?, 0, ?)"
           " ON CONFLICT DO UPDATE SET panel = excluded.panel, key = excluded.key, redraw_revision = 0,"
           " deleted = 0",
           db_int((int64_t)tag->id), db_text(tag->panel->id), db_blob(tag->key, sizeof tag->key),
           db_int(now));
    storage_tag_configure(db, update, tag->id, &tag->settings, now);
    mark_as_released(db, tag->id);
}

void storage_tag_supersede_updates(struct db *db, uint64_t id, int64_t except, int64_t now)
{
    db_run(db,
           "UPDATE OR FAIL update_labels SET outcome = 'superseded', settled_at = ?"
           " WHERE tag_id = ? AND outcome = 'pending' AND update_id != ?",
           db_int(now), db_int((int64_t)id), db_int(except));
}

/* Steps from update to update, so that the cost does not grow with the number of labels that wait. */
static void join_running_updates(struct db *db, uint64_t id, const char *sku, int64_t now)
{
    for (int64_t update = 0;;) {
        update = db_number(db,
                           "SELECT update_id FROM update_labels WHERE sku = ? AND outcome = 'pending'"
                           " AND update_id > ? ORDER BY update_id LIMIT 1",
                           db_text(sku), db_int(update));
        if (!update)
            return;
        db_run(db,
               "INSERT INTO update_labels (update_id, tag_id, sku, revision, since)"
               " SELECT ?, id, sku, revision, ? FROM tags WHERE id = ?"
               " ON CONFLICT DO UPDATE SET outcome = 'pending', revision = excluded.revision",
               db_int(update), db_int(now), db_int((int64_t)id));
    }
}

void storage_tag_configure(struct db *db, int64_t update, uint64_t id, const struct tag_settings *settings,
                           int64_t now)
{
    bool moves = db_number(db, "SELECT sku IS NOT ? FROM tags WHERE id = ?", db_text(settings->sku),
                           db_int((int64_t)id));
    db_run(db,
           "UPDATE tags SET sku = ?, template = ?, rotation = ?, storage = ?, partial_refresh = ?,"
           " battery_mah = ?, location = ? WHERE id = ?",
           db_text(settings->sku), db_text(settings->template), db_int(settings->rotation),
           db_int(settings->storage), db_int(settings->partial_refresh), db_int(settings->battery_mah),
           db_text(settings->location), db_int((int64_t)id));
    storage_update_tag(db, update, id);
    if (!moves)
        return;
    storage_record_link(db, id, settings->sku, now);
    storage_tag_supersede_updates(db, id, update, now);
    mark_as_released(db, id);
    if (settings->sku)
        join_running_updates(db, id, settings->sku, now);
}

void storage_tag_redraw(struct db *db, int64_t update, uint64_t id, bool forced)
{
    storage_update_unchanged_tag(db, update, id);
    db_run(db, "UPDATE tags SET redraw_revision = revision, redraw_forced = ? WHERE id = ?", db_int(forced),
           db_int((int64_t)id));
}

void storage_tag_release(struct db *db, int64_t update, uint64_t id)
{
    storage_update_unchanged_tag(db, update, id);
    mark_as_released(db, id);
}

static bool has_sent_price(struct db *db, uint64_t id)
{
    /* Of a picture from before summaries were kept, all that is known is whether a change still waits to
     * replace it. */
    return db_number(
        db,
        "SELECT 1 FROM sends LEFT JOIN send_summaries USING (tag_id, generation) WHERE tag_id = ?1"
        " AND (kind = ?2 OR (kind IS NULL AND EXISTS (SELECT 1 FROM update_labels WHERE tag_id = ?1 AND "
        "outcome = 'pending')))",
        db_int((int64_t)id), db_int(SUMMARY_PRICE));
}

/* Generations are given out one by one, so one that is missing after the confirmed one is of a picture that
 * the database has lost or never had. And with nothing confirmed, any earlier picture may still be up. */
static bool may_hold_unknown_picture(struct db *db, uint64_t id)
{
    struct row *report =
        db_one(db, "SELECT shown_generation FROM tag_reports WHERE tag_id = ?", db_int((int64_t)id));
    int64_t shown = report ? row_int(report, 0) : 0;
    if (db_number(db,
                  "SELECT max(generation) - ?2 > count(*) FROM sends WHERE tag_id = ?1 AND generation > ?2",
                  db_int((int64_t)id), db_int(shown)))
        return true;
    if (shown != 0)
        return false;
    struct confirmed_label last = storage_label_by(db, id, INT64_MAX);
    return last.period.since != 0 &&
           (report || last.summary.kind == SUMMARY_UNKNOWN || last.summary.kind == SUMMARY_PRICE);
}

bool storage_may_show_price(struct db *db, uint64_t id)
{
    return has_sent_price(db, id) || may_hold_unknown_picture(db, id);
}

static bool forget(struct db *db, uint64_t id, int64_t now)
{
    storage_record_tag_deleted(db, id, now);
    return db_run(db, "DELETE FROM tags WHERE id = ?", db_int((int64_t)id)) > 0;
}

/* A tag's own picture may well be of a price. */
static bool needs_clearing(struct db *db, const struct tag_record *tag)
{
    return (tag->subject != SUBJECT_NONE &&
            db_number(db, "SELECT 1 FROM sends WHERE tag_id = ?", db_int((int64_t)tag->id))) ||
           storage_may_show_price(db, tag->id);
}

bool storage_tag_delete(struct db *db, uint64_t id, bool at_once, int64_t now)
{
    struct tag_record tag;
    bool is_enrolled = storage_tag(db, id, &tag);
    bool stays = is_enrolled && !at_once && needs_clearing(db, &tag);
    storage_tag_supersede_updates(db, id, 0, now);
    if (!stays)
        return (is_enrolled || at_once) && forget(db, id, now);
    storage_record_link(db, id, NULL, now);
    db_run(db, "DELETE FROM tag_pictures WHERE tag_id = ?", db_int((int64_t)id));
    db_run(db, "UPDATE tags SET deleted = 1, storage = 1, sku = NULL, template = NULL WHERE id = ?",
           db_int((int64_t)id));
    storage_change_tag_without_update(db, id);
    mark_as_released(db, id);
    return true;
}

void storage_tag_finish_deleting(struct db *db, uint64_t id, int64_t revision, int64_t now)
{
    if (db_number(db, "SELECT deleted AND content_revision <= ? FROM tags WHERE id = ?", db_int(revision),
                  db_int((int64_t)id)))
        forget(db, id, now);
}
