#include "server/catalog/late_history.h"

#include <string.h>

#include "server/catalog/book/replay.h"
#include "server/catalog/book/stored_book.h"
#include "server/catalog/schedule.h"
#include "server/storage/products.h"

/* A history entry that owns its texts. */
struct row {
    int64_t id; /* 0 if it is not stored. */
    int64_t at;
    struct history_prices prices;
    char *author; /* NULL where the entries do not tell, as for a statement that only ended some. */
    char *source; /* NULL for a statement's row, since entries do not keep it. */
    int64_t update;
    char *mistake_by;
    bool begins_price; /* Of a wanted row: how it differs from the one before. */
    bool begins_card_price;
    struct row *match; /* Links a wanted row and the stored row of the same change, both ways. */
};

struct rows {
    struct row *items;
    size_t count;
    size_t capacity;
};

struct timeline {
    const struct catalog_write *write;
    int64_t since;
    struct history_prices last;
    struct rows wanted; /* From `since` on. */
    struct rows stored; /* After `since`. */
    bool has_mistakes;  /* Among the stored rows. */
};

static struct row *add_row(struct rows *rows, const struct history_entry *entry)
{
    rows->items = xgrow(rows->items, &rows->capacity, rows->count + 1, sizeof *rows->items);
    rows->items[rows->count++] = (struct row){entry->id,
                                              entry->at,
                                              entry->prices,
                                              xstrdup(entry->author),
                                              xstrdup(entry->source),
                                              entry->update,
                                              .mistake_by = xstrdup(entry->mistake_by)};
    return &rows->items[rows->count - 1];
}

static void free_rows(struct rows *rows)
{
    for (size_t i = 0; i < rows->count; i++) {
        free(rows->items[i].author);
        free(rows->items[i].source);
        free(rows->items[i].mistake_by);
    }
    free(rows->items);
}

static void add_stored_row(void *context, const struct history_entry *entry)
{
    struct timeline *timeline = context;
    add_row(&timeline->stored, entry);
    timeline->has_mistakes |= entry->mistake_by != NULL;
}

static void add_wanted_row(struct timeline *timeline, const struct price_book *book,
                           const struct price_entry *cause, const char *author, const char *source)
{
    struct history_entry entry = {.at = book->at,
                                  .prices = history_prices_of(book),
                                  .author = cause ? cause->author : author,
                                  .source = source,
                                  .update = cause ? cause->update : 0};
    if (book->at <= timeline->since || history_prices_equal(&timeline->last, &entry.prices))
        return;
    struct row *row = add_row(&timeline->wanted, &entry);
    row->begins_price = history_current_price(&entry.prices) != history_current_price(&timeline->last);
    row->begins_card_price = entry.prices.card_price != timeline->last.card_price;
    timeline->last = entry.prices;
}

static void add_scheduled_step(void *context, const struct price_book *book)
{
    struct timeline *timeline = context;
    add_wanted_row(timeline, book, scheduled_cause(book, &timeline->last), SCHEDULE_AUTHOR, SCHEDULE_AUTHOR);
}

static void add_statement(void *timeline, const struct price_book *book, const struct price_entry *added)
{
    add_wanted_row(timeline, book, added && added->kind != ENTRY_REFERENCE ? added : NULL, NULL, NULL);
}

static bool is_scheduled(const struct row *row)
{
    return row->source && strcmp(row->source, SCHEDULE_AUTHOR) == 0;
}

/* From the surest to the least sure. An instant has one row of the schedule, but may have several statements.
 */
enum likeness {
    SAME_PRICES,
    SAME_UPDATE,
    SAME_INSTANT,
};

static bool is_same_change(const struct row *wanted, const struct row *stored, enum likeness likeness)
{
    if (wanted->at != stored->at || is_scheduled(wanted) != is_scheduled(stored) ||
        (!is_scheduled(wanted) && wanted->update != 0 && wanted->update != stored->update))
        return false;
    if (likeness == SAME_PRICES)
        return history_prices_equal(&wanted->prices, &stored->prices);
    return likeness == SAME_INSTANT || wanted->update == stored->update;
}

static void match_rows(const struct rows *wanted, const struct rows *stored, enum likeness likeness)
{
    for (size_t i = 0; i < wanted->count; i++) {
        struct row *row = &wanted->items[i];
        for (size_t j = 0; !row->match && j < stored->count; j++) {
            if (!stored->items[j].match && is_same_change(row, &stored->items[j], likeness)) {
                row->match = &stored->items[j];
                row->match->match = row;
            }
        }
    }
}

/* Who marked the row as a mistake, or NULL. A mark must not pass to an amount that nobody called one. */
static const char *marked_by(const struct row *row, const struct rows *stored)
{
    if (row->match && history_prices_equal(&row->prices, &row->match->prices))
        return row->match->mistake_by;
    for (size_t i = 0; i < stored->count; i++) {
        const struct row *old = &stored->items[i];
        bool begins_other_amount =
            (row->begins_price &&
             history_current_price(&row->prices) != history_current_price(&old->prices)) ||
            (row->begins_card_price && row->prices.card_price != old->prices.card_price);
        if (old->mistake_by && old->at == row->at && !begins_other_amount &&
            (old == row->match || history_prices_equal(&row->prices, &old->prices)))
            return old->mistake_by;
    }
    return NULL;
}

/* What neither the entries nor a stored row tell is put down to the late statement, which made the change
 * visible. */
static void save_row(const struct timeline *timeline, const char *sku, const struct row *row)
{
    const struct catalog_write *write = timeline->write;
    const struct row *stored = row->match;
    bool has_same_author = stored && (!row->author || strcmp(row->author, stored->author) == 0);
    struct catalog_write then = *write;
    then.now = row->at;
    then.author = row->author ? row->author : stored ? stored->author : write->author;
    then.source = row->source ? row->source : stored ? stored->source : write->source;
    then.update = row->update ? row->update : has_same_author ? stored->update : write->update;
    catalog_record_prices(&then, sku, &row->prices, false);
    const char *mistake_by = marked_by(row, &timeline->stored);
    if (mistake_by)
        storage_mark_mistake(write->db, sku, storage_last_history_id(write->db, sku), mistake_by);
}

static bool is_stored_as(const struct row *wanted, const struct row *stored)
{
    return wanted->match == stored && history_prices_equal(&wanted->prices, &stored->prices) &&
           (!wanted->author || strcmp(wanted->author, stored->author) == 0);
}

static void copy_replaced(void *replaced, const struct history_entry *entry)
{
    *(int64_t *)replaced = entry->replaced;
}

/* The row before is in force again afterwards, unless it had ended because the product was deleted. */
static void delete_rows_from(struct db *db, const char *sku, const struct row *first)
{
    int64_t replaced = first->at;
    storage_history_of(db, sku, NULL, first->id, 1, copy_replaced, &replaced);
    storage_delete_history_from(db, sku, first->id);
    if (replaced < first->at)
        storage_close_history(db, sku, replaced);
}

/* The rows that are right already keep their ids. */
static void save_rows(const struct timeline *timeline, const char *sku)
{
    const struct rows *wanted = &timeline->wanted;
    const struct rows *stored = &timeline->stored;
    for (enum likeness likeness = SAME_PRICES; likeness <= SAME_INSTANT; likeness++)
        match_rows(wanted, stored, likeness);
    size_t same = 0;
    while (same < wanted->count && same < stored->count &&
           is_stored_as(&wanted->items[same], &stored->items[same]))
        same++;
    if (same < stored->count)
        delete_rows_from(timeline->write->db, sku, &stored->items[same]);
    for (size_t i = same; i < wanted->count; i++)
        save_row(timeline, sku, &wanted->items[i]);
}

void late_history_record(const struct catalog_write *write, struct product *product, struct price_book *book,
                         const struct history_prices *before, bool has_later_statements)
{
    struct timeline timeline = {write, book->at, .last = history_prices_of(book)};
    if (product->progress.announced_at > timeline.since)
        storage_history_after(write->db, product->sku, timeline.since, add_stored_row, &timeline);
    if (!history_prices_equal(before, &timeline.last))
        add_row(&timeline.wanted, &(struct history_entry){.at = book->at,
                                                          .prices = timeline.last,
                                                          .author = write->author,
                                                          .source = write->source,
                                                          .update = write->update});
    if (has_later_statements) {
        book_free(book);
        book_replay_steps(write->db, product->sku, book,
                          &(struct replay_visitor){add_scheduled_step, add_statement, &timeline});
        book_convert(book, write->settings.decimals);
    }
    book_save_cache(write->db, product, book);
    book_advance_steps(book, write->now, add_scheduled_step, &timeline);
    product_set_progress(product, book);
    storage_set_product_progress(write->db, product);
    save_rows(&timeline, product->sku);
    if (timeline.has_mistakes) { /* The lows above came from the marks as they were before. */
        book_free(book);
        catalog_rebuild_book(write, product, book);
        book_advance(book, write->now);
    }
    free_rows(&timeline.wanted);
    free_rows(&timeline.stored);
}
