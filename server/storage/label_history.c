#include "server/storage/label_history.h"

#include "server/storage/columns.h"

#define SUMMARY_COLUMNS                                                                                      \
    "kind, sku, currency, price, prior_price, card_price, multi_buy_quantity, multi_buy_pay_for, "           \
    "multi_buy_price"
#define SUMMARY_PLACES "?, ?, ?, ?, ?, ?, ?, ?, ?"
#define SUMMARY_VALUES(summary)                                                                              \
    db_int((summary)->kind), db_text_or_null((summary)->sku), db_text_or_null((summary)->currency),          \
        db_amount((summary)->price), db_amount((summary)->prior_price), db_amount((summary)->card_price),    \
        db_int_or_null((summary)->multi_buy_quantity), db_int_or_null((summary)->multi_buy_pay_for),         \
        db_amount((summary)->multi_buy_price)
#define SELECT_LABELS                                                                                        \
    "SELECT tag_id, generation, checksum, since, until, " SUMMARY_COLUMNS                                    \
    " FROM label_history WHERE tag_id = ? "

static const struct label_summary unknown_summary = {
    .price = NO_AMOUNT, .prior_price = NO_AMOUNT, .card_price = NO_AMOUNT, .multi_buy_price = NO_AMOUNT};

bool label_summaries_equal(const struct label_summary *a, const struct label_summary *b)
{
    return a->kind == b->kind && strcmp(a->sku, b->sku) == 0 && strcmp(a->currency, b->currency) == 0 &&
           a->price == b->price && a->prior_price == b->prior_price && a->card_price == b->card_price &&
           a->multi_buy_quantity == b->multi_buy_quantity && a->multi_buy_pay_for == b->multi_buy_pay_for &&
           a->multi_buy_price == b->multi_buy_price;
}

static struct label_summary read_summary(struct columns_reader *columns)
{
    struct label_summary summary = {.kind = (enum summary_kind)next_int(columns)};
    copy_next_text(columns, summary.sku, sizeof summary.sku);
    copy_next_text(columns, summary.currency, sizeof summary.currency);
    summary.price = next_amount(columns);
    summary.prior_price = next_amount(columns);
    summary.card_price = next_amount(columns);
    summary.multi_buy_quantity = next_int(columns);
    summary.multi_buy_pay_for = next_int(columns);
    summary.multi_buy_price = next_amount(columns);
    return summary;
}

struct label_summary storage_send_summary(struct db *db, uint64_t tag_id, uint32_t generation, uint32_t check)
{
    struct row *row =
        db_one(db,
               "SELECT " SUMMARY_COLUMNS " FROM send_summaries JOIN sends USING (tag_id, generation)"
               " WHERE tag_id = ? AND generation = ? AND checksum = ?",
               db_int((int64_t)tag_id), db_int(generation), db_int(check));
    return row ? read_summary(&(struct columns_reader){.row = row}) : unknown_summary;
}

void storage_set_send_summary(struct db *db, uint64_t tag_id, uint32_t generation,
                              const struct label_summary *summary)
{
    db_run(db,
           "REPLACE INTO send_summaries (tag_id, generation, " SUMMARY_COLUMNS ")"
           " SELECT tag_id, generation, " SUMMARY_PLACES " FROM sends WHERE tag_id = ? AND generation = ?",
           SUMMARY_VALUES(summary), db_int((int64_t)tag_id), db_int(generation));
}

/* `row` may be NULL. */
static struct confirmed_label read_label(struct row *row)
{
    struct confirmed_label label = {.summary = unknown_summary};
    struct columns_reader columns = {.row = row};
    if (!row)
        return label;
    label.period.tag_id = (uint64_t)next_int(&columns);
    label.period.generation = (uint32_t)next_int(&columns);
    label.period.check = (uint32_t)next_int(&columns);
    label.period.since = next_int(&columns);
    label.period.until = next_int(&columns);
    label.summary = read_summary(&columns);
    return label;
}

struct confirmed_label storage_label_by(struct db *db, uint64_t tag_id, int64_t at)
{
    return read_label(db_one(db, SELECT_LABELS "AND since <= ? ORDER BY since DESC LIMIT 1",
                             db_int((int64_t)tag_id), db_int(at)));
}

struct confirmed_label storage_label_after(struct db *db, uint64_t tag_id, int64_t at, int64_t now)
{
    return read_label(db_one(db, SELECT_LABELS "AND since > ? AND since <= ? ORDER BY since LIMIT 1",
                             db_int((int64_t)tag_id), db_int(at), db_int(now)));
}

/* Writes the tag's last row. A period may be saved after its tag was deleted, and must still expire. */
static void write_label(struct db *db, const struct glass_period *period, const struct label_summary *summary)
{
    db_run(
        db,
        "REPLACE INTO label_history (tag_id, generation, checksum, since, until, replaced, " SUMMARY_COLUMNS
        ") VALUES (?1, ?2, ?3, ?4, ?5, iif(EXISTS (SELECT 1 FROM tags WHERE id = ?1), NULL, "
        "?5), " SUMMARY_PLACES ")",
        db_int((int64_t)period->tag_id), db_int(period->generation), db_int(period->check),
        db_int(period->since), db_int(period->until), SUMMARY_VALUES(summary));
}

static void add_label(struct db *db, const struct glass_period *period, const struct label_summary *summary)
{
    struct db_value tag = db_int((int64_t)period->tag_id);
    /* Rows that begin within the period were dated by a clock that ran ahead. */
    db_run(db, "DELETE FROM label_history WHERE tag_id = ? AND since BETWEEN ? AND ?", tag,
           db_int(period->since), db_int(period->until));
    db_run(db,
           "UPDATE label_history SET replaced = ?2, until = min(until, ?2) WHERE tag_id = ?1"
           " AND since = (SELECT max(since) FROM label_history WHERE tag_id = ?1 AND since < ?2)",
           tag, db_int(period->since));
    write_label(db, period, summary);
}

void storage_record_period(struct db *db, const struct glass_period *period)
{
    struct label_summary summary =
        storage_send_summary(db, period->tag_id, period->generation, period->check);
    struct confirmed_label last = storage_label_by(db, period->tag_id, period->until);
    /* A tag's generations only rise, so it has shown no other picture between two statuses that name one. */
    if (last.period.since == 0 || last.period.generation != period->generation ||
        last.period.check != period->check) {
        add_label(db, period, &summary);
        return;
    }
    last.period.until = period->until;
    if (last.summary.kind == SUMMARY_UNKNOWN)
        last.summary = summary;
    write_label(db, &last.period, &last.summary);

    /* The same pixels now stand for another label, such as that of a product that looks the same. */
    if (summary.kind != SUMMARY_UNKNOWN && !label_summaries_equal(&summary, &last.summary)) {
        last.period.since = period->until;
        add_label(db, &last.period, &summary);
    }
}

void storage_record_link(struct db *db, uint64_t tag_id, const char *sku, int64_t now)
{
    db_run(db, "UPDATE OR FAIL link_history SET until = ? WHERE until IS NULL AND tag_id = ?", db_int(now),
           db_int((int64_t)tag_id));
    if (sku)
        db_run(db, "REPLACE INTO link_history (sku, tag_id, since) VALUES (?, ?, ?)", db_text(sku),
               db_int((int64_t)tag_id), db_int(now));
}

void storage_record_tag_deleted(struct db *db, uint64_t tag_id, int64_t now)
{
    storage_record_link(db, tag_id, NULL, now);
    db_run(db, "UPDATE label_history SET replaced = ? WHERE tag_id = ? AND replaced IS NULL", db_int(now),
           db_int((int64_t)tag_id));
}

void storage_past_links(struct db *db, const char *sku, int64_t at,
                        void (*visit)(void *context, const struct past_link *link), void *context)
{
    struct row *row = db_query(db,
                               "SELECT tag_id, max(since <= ?2 AND (until IS NULL OR until > ?2)),"
                               " max(until) FILTER (WHERE until <= ?2) FROM link_history WHERE sku = ?1"
                               " GROUP BY tag_id ORDER BY tag_id < 0, tag_id",
                               db_text(sku), db_int(at));
    while (db_next(row)) {
        bool is_linked = row_int(row, 1);
        visit(context,
              &(struct past_link){(uint64_t)row_int(row, 0), is_linked, is_linked ? 0 : row_int(row, 2)});
    }
}

/* Updates also know the times from before labels were recorded, and of changes that altered no pixel. But an
 * update keeps one time for a label, which a later part of it overwrites, so the record is asked too. */
json_t *storage_shown_times(struct db *db, const struct history_entry *entry)
{
    const struct history_prices *prices = &entry->prices;
    return rows_json(db_query(
        db,
        "SELECT printf('%016x', tag_id) AS tag, min(at) AS \"shown_at:instant\" FROM ("
        " SELECT tag_id, settled_at AS at FROM update_labels INDEXED BY update_labels_by_sku"
        " WHERE sku = ?1 AND outcome = 'shown' AND update_id >= ?2 AND since < ?4 AND (update_id = ?2 OR "
        "since >= ?3)"
        " UNION ALL SELECT tag_id, label.since FROM link_history AS link CROSS JOIN label_history AS label "
        "USING (tag_id)"
        " WHERE link.sku = ?1 AND label.sku = ?1 AND label.since >= ?3 AND label.since < ?4 AND currency = ?5"
        " AND price = ?6 AND card_price IS ?7 AND multi_buy_quantity IS ?8 AND multi_buy_pay_for IS ?9"
        " AND multi_buy_price IS ?10) GROUP BY tag_id",
        db_text(entry->sku), db_int(entry->update), db_int(entry->at), db_int(entry->replaced),
        db_text(entry->currency), db_amount(history_current_price(prices)), db_amount(prices->card_price),
        db_int_or_null(prices->multi_buy_quantity), db_int_or_null(prices->multi_buy_pay_for),
        db_amount(prices->multi_buy_price)));
}

struct history_limits storage_history_limits(struct db *db)
{
    struct row *row = db_one(db, "SELECT kept_from, labels_from FROM history_limits");
    return row ? (struct history_limits){row_int(row, 0), row_int(row, 1)} : (struct history_limits){0};
}

void storage_set_history_cutoff(struct db *db, int64_t cutoff, int64_t now)
{
    /* Were it left in the future by a clock that ran ahead, nothing recorded since could be read. */
    db_run(db, "UPDATE history_limits SET kept_from = min(max(kept_from, ?), ?)", db_int(cutoff),
           db_int(now));
}

bool storage_prune_label_history(struct db *db, int64_t cutoff)
{
    return db_run(db,
                  "DELETE FROM label_history WHERE (tag_id, since) IN"
                  " (SELECT tag_id, since FROM label_history WHERE replaced < ? LIMIT ?)",
                  db_int(cutoff), db_int(PRUNE_BATCH)) == PRUNE_BATCH ||
           db_run(db,
                  "DELETE FROM link_history WHERE (sku, tag_id, since) IN"
                  " (SELECT sku, tag_id, since FROM link_history WHERE until < ? LIMIT ?)",
                  db_int(cutoff), db_int(PRUNE_BATCH)) == PRUNE_BATCH;
}
