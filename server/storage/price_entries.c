#include "server/storage/price_entries.h"

#include <inttypes.h>
#include <stdio.h>

#include "server/base/buffer.h"
#include "server/storage/columns.h"

enum {
    FLAG_MARKDOWN = 1,
    FLAG_HIDES_CHAIN = 2,
    FLAG_REPLACES_OWN = 4,
};

#define OWN_COLUMNS "unit_price, unit_price_for, unit_price_per, prior_price"
#define OWN_VALUES(own)                                                                                      \
    db_amount((own).unit.amount), db_amount((own).unit.price), db_text_or_null((own).unit.per),              \
        db_amount((own).prior_price)

#define USUAL_COLUMNS                                                                                        \
    "number, statement, stated_at, kind, from_chain, decimals, amount, starts, ends, update_id, author, "    \
    "list"
#define USUAL_SLOTS "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?"
#define USUAL_VALUES(entry)                                                                                  \
    db_int((entry)->number), db_int((entry)->statement), db_int((entry)->stated_at), db_int((entry)->kind),  \
        db_int((entry)->scope == SCOPE_CHAIN), db_int((entry)->decimals), db_amount((entry)->terms.amount),  \
        db_int_or_null((entry)->starts), db_int_or_null((entry)->ends), db_int_or_null((entry)->update),     \
        db_text_or_null((entry)->author), db_text_or_null((entry)->list)

#define ENTRY_COLUMNS                                                                                        \
    USUAL_COLUMNS ", " OWN_COLUMNS                                                                           \
                  ", flags, condition, quantity, pay_for, promotion, continues, continues_from"

void storage_add_price_entry(struct db *db, const char *sku, const struct price_entry *entry)
{
    const struct price_terms *terms = &entry->terms;
    int flags = (terms->is_markdown ? FLAG_MARKDOWN : 0) | (entry->hides_chain ? FLAG_HIDES_CHAIN : 0) |
                (entry->replaces_own ? FLAG_REPLACES_OWN : 0);
    /* Nearly all entries of a large import have no more than this, and each column takes time. */
    if (entry->kind <= ENTRY_OFFER && flags == 0 && entry->promotion == 0 && entry->continues == 0 &&
        entry->own.unit.amount == NO_AMOUNT && entry->own.prior_price == NO_AMOUNT) {
        db_run(db, "INSERT INTO price_entries (sku, " USUAL_COLUMNS ") VALUES (?, " USUAL_SLOTS ")",
               db_text(sku), USUAL_VALUES(entry));
        return;
    }
    db_run(db,
           "INSERT INTO price_entries (sku, " ENTRY_COLUMNS ") "
           "VALUES (?, " USUAL_SLOTS ", ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_text(sku), USUAL_VALUES(entry), OWN_VALUES(entry->own), db_int_or_null(flags),
           db_text_or_null(terms->condition), db_int_or_null(terms->quantity), db_int_or_null(terms->pay_for),
           db_int_or_null(entry->promotion), db_int_or_null(entry->continues),
           db_int_or_null(entry->continues_from));
}

void storage_end_price_entry(struct db *db, const char *sku, int64_t number, int64_t statement, int64_t at,
                             int64_t update)
{
    db_run(
        db,
        "UPDATE price_entries SET ended_by = ?, ended_at = ?, ended_update = ? WHERE sku = ? AND number = ?",
        db_int(statement), db_int(at), db_int(update), db_text(sku), db_int(number));
}

void storage_delete_price_entry(struct db *db, const char *sku, int64_t number)
{
    db_run(db, "DELETE FROM price_entries WHERE sku = ? AND number = ?", db_text(sku), db_int(number));
}

static void read_own(struct columns_reader *columns, struct reference_prices *own)
{
    own->unit.amount = next_amount(columns);
    own->unit.price = next_amount(columns);
    copy_next_text(columns, own->unit.per, sizeof own->unit.per);
    own->prior_price = next_amount(columns);
}

static void read_entry(struct row *row, struct price_entry *entry)
{
    struct columns_reader columns = {.row = row};
    *entry = (struct price_entry){.number = next_int(&columns)};
    entry->statement = next_int(&columns);
    entry->stated_at = next_int(&columns);
    entry->kind = (enum entry_kind)next_int(&columns);
    entry->scope = next_int(&columns) ? SCOPE_CHAIN : SCOPE_STORE;
    entry->decimals = (int)next_int(&columns);
    entry->terms.amount = next_amount(&columns);
    entry->starts = next_int(&columns);
    entry->ends = next_int(&columns);
    entry->update = next_int(&columns);
    copy_next_text(&columns, entry->author, sizeof entry->author);
    copy_next_text(&columns, entry->list, sizeof entry->list);
    read_own(&columns, &entry->own);
    int64_t flags = next_int(&columns);
    entry->terms.is_markdown = flags & FLAG_MARKDOWN;
    entry->hides_chain = flags & FLAG_HIDES_CHAIN;
    entry->replaces_own = flags & FLAG_REPLACES_OWN;
    copy_next_text(&columns, entry->terms.condition, sizeof entry->terms.condition);
    entry->terms.quantity = next_int(&columns);
    entry->terms.pay_for = next_int(&columns);
    entry->promotion = next_int(&columns);
    entry->continues = next_int(&columns);
    entry->continues_from = next_int(&columns);
    entry->ended_by = next_int(&columns);
    entry->ended_at = next_int(&columns);
}

size_t storage_price_entries(struct db *db, const char *sku, int64_t until, struct price_entry **entries)
{
    struct row *row = db_query(db,
                               "SELECT " ENTRY_COLUMNS
                               ", ended_by, ended_at FROM price_entries WHERE sku = ? AND stated_at <= ?",
                               db_text(sku), db_int(until));
    size_t count = 0;
    size_t capacity = 0;
    for (*entries = NULL; db_next(row); count++) {
        *entries = xgrow(*entries, &capacity, count + 1, sizeof **entries);
        read_entry(row, &(*entries)[count]);
    }
    return count;
}

#define UPDATES "(SELECT value FROM json_each(?1))"

void storage_scheduled_entries_of(struct db *db, const json_t *updates,
                                  void (*visit)(void *context, const char *sku, int64_t number),
                                  void *context)
{
    char *list = json_dumps(updates, JSON_COMPACT);
    struct row *row = db_query(
        db, "SELECT sku, number FROM price_entries WHERE starts > stated_at AND update_id IN " UPDATES,
        db_text(list));
    while (db_next(row))
        visit(context, row_text(row, 0), row_int(row, 1));
    free(list);
}

json_t *storage_remove_statements(struct db *db, const json_t *updates)
{
    char *list = json_dumps(updates, JSON_COMPACT);
    json_t *changed = json_object();
    struct row *row =
        db_query(db,
                 "SELECT sku, min(iif(update_id IN " UPDATES ", stated_at, ended_at)) FROM price_entries"
                 " WHERE update_id IN " UPDATES " OR ended_update IN " UPDATES " GROUP BY sku",
                 db_text(list));
    while (db_next(row))
        json_object_set_new(changed, row_text(row, 0), json_integer(row_int(row, 1)));
    db_run(db, "DELETE FROM price_entries WHERE update_id IN " UPDATES, db_text(list));
    db_run(db,
           "UPDATE price_entries SET ended_by = NULL, ended_at = NULL, ended_update = NULL"
           " WHERE ended_update IN " UPDATES " AND sku IN (SELECT sku FROM products)",
           db_text(list));
    free(list);
    return changed;
}

bool storage_has_deleted_products(struct db *db)
{
    return db_number(db, "SELECT 1 FROM deleted_skus");
}

bool storage_was_deleted(struct db *db, const char *sku)
{
    return db_number(db, "SELECT 1 FROM deleted_skus WHERE sku = ?", db_text(sku));
}

void storage_forget_own_unit_prices(struct db *db, const char *sku)
{
    db_run(db, "UPDATE price_entries SET unit_price = NULL WHERE sku = ? AND unit_price IS NOT NULL",
           db_text(sku));
    db_run(db, "UPDATE price_checkpoints SET unit_price = NULL WHERE sku = ?", db_text(sku));
}

void storage_redate_price_entries(struct db *db, const char *sku, int64_t now)
{
    db_run(db,
           "UPDATE price_entries SET stated_at = min(stated_at, ?2), ended_at = min(ended_at, ?2),"
           " continues_from = min(continues_from, ?2) WHERE sku = ?1 AND (stated_at > ?2 OR ended_at > ?2)",
           db_text(sku), db_int(now));
    db_run(db, "UPDATE price_checkpoints SET at = ?2 WHERE sku = ?1 AND at > ?2", db_text(sku), db_int(now));
}

/* Reads "AMOUNT UNTIL ...". Returns how many there were. */
static size_t read_past(struct columns_reader *columns, struct past_price *items, size_t capacity)
{
    const char *text = next_text(columns);
    size_t count = 0;
    for (; *text && count < capacity; count++) {
        char *end;
        items[count].amount = strtoll(text, &end, 10);
        items[count].until = strtoll(end, &end, 10);
        text = end;
    }
    return count;
}

static void read_low(struct columns_reader *columns, struct past_price *low)
{
    if (read_past(columns, low, 1) == 0)
        *low = (struct past_price){.amount = NO_AMOUNT};
}

/* The caller frees it. */
static char *past_text(const struct past_price *items, size_t count)
{
    struct buffer text = {0};
    for (size_t i = 0; i < count && items[i].amount != NO_AMOUNT; i++)
        buffer_printf(&text, "%s%" PRId64 " %" PRId64, i ? " " : "", items[i].amount, items[i].until);
    return buffer_take(&text);
}

#define CHECKPOINT_COLUMNS                                                                                   \
    "at, next_number, decimals, " OWN_COLUMNS ", low, campaign_low, past_prices, card_low, "                 \
    "card_campaign_low, past_card_prices, is_incomplete"

bool storage_price_checkpoint(struct db *db, const char *sku, struct price_checkpoint *checkpoint)
{
    struct columns_reader columns = {
        .row =
            db_one(db, "SELECT " CHECKPOINT_COLUMNS " FROM price_checkpoints WHERE sku = ?", db_text(sku))};
    if (!columns.row)
        return false;
    checkpoint->at = next_int(&columns);
    checkpoint->next_number = next_int(&columns);
    checkpoint->decimals = (int)next_int(&columns);
    read_own(&columns, &checkpoint->own);
    for (int kind = 0; kind < LOW_KINDS; kind++) {
        read_low(&columns, &checkpoint->low[kind]);
        read_low(&columns, &checkpoint->campaign_low[kind]);
        checkpoint->past[kind].count = read_past(&columns, checkpoint->past[kind].items, MAX_PAST_PRICES);
    }
    checkpoint->is_incomplete = next_int(&columns);
    return true;
}

void storage_set_price_checkpoint(struct db *db, const char *sku, const struct price_checkpoint *checkpoint)
{
    char *texts[LOW_KINDS][3];
    for (int kind = 0; kind < LOW_KINDS; kind++) {
        texts[kind][0] = past_text(&checkpoint->low[kind], 1);
        texts[kind][1] = past_text(&checkpoint->campaign_low[kind], 1);
        texts[kind][2] = past_text(checkpoint->past[kind].items, checkpoint->past[kind].count);
    }
    db_run(db,
           "REPLACE INTO price_checkpoints (sku, " CHECKPOINT_COLUMNS ") "
           "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           db_text(sku), db_int(checkpoint->at), db_int(checkpoint->next_number),
           db_int(checkpoint->decimals), OWN_VALUES(checkpoint->own), db_text(texts[0][0]),
           db_text(texts[0][1]), db_text(texts[0][2]), db_text(texts[1][0]), db_text(texts[1][1]),
           db_text(texts[1][2]), db_int(checkpoint->is_incomplete));
    for (int kind = 0; kind < LOW_KINDS; kind++)
        for (size_t i = 0; i < COUNT_OF(texts[kind]); i++)
            free(texts[kind][i]);
}

void storage_delete_price_entries(struct db *db, const char *sku)
{
    db_run(db, "DELETE FROM deleted_skus WHERE sku = ?", db_text(sku));
    db_run(db, "DELETE FROM price_entries WHERE sku = ?", db_text(sku));
    db_run(db, "DELETE FROM price_checkpoints WHERE sku = ?", db_text(sku));
}
