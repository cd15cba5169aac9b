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
    char *author;
    char *source;
    int64_t update;
    char *mistake_by;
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
};

static void add_row(struct rows *rows, const struct history_entry *entry)
{
    rows->items = xgrow(rows->items, &rows->capacity, rows->count + 1, sizeof *rows->items);
    rows->items[rows->count++] = (struct row){entry->id,
                                              entry->at,
                                              entry->prices,
                                              xstrdup(entry->author),
                                              xstrdup(entry->source),
                                              entry->update,
                                              xstrdup(entry->mistake_by)};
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

static void add_stored_row(void *timeline, const struct history_entry *entry)
{
    add_row(&((struct timeline *)timeline)->stored, entry);
}

/* The stored row of the same change, which knows who made it. Rows of one instant are told apart by price. */
static const struct row *stored_row_at(const struct timeline *timeline, const struct history_entry *entry)
{
    const struct row *found = NULL;
    for (size_t i = 0; i < timeline->stored.count; i++) {
        const struct row *row = &timeline->stored.items[i];
        if (row->at == entry->at && (!found || history_prices_equal(&row->prices, &entry->prices)))
            found = row;
    }
    return found;
}

static void add_step(void *context, const struct price_book *book)
{
    struct timeline *timeline = context;
    if (book->at <= timeline->since)
        return;
    struct history_entry entry = {.at = book->at, .prices = history_prices_of(book)};
    if (history_prices_equal(&timeline->last, &entry.prices))
        return;
    const struct row *stored = stored_row_at(timeline, &entry);
    const struct price_entry *cause = scheduled_cause(book, &timeline->last);
    entry.author = cause ? cause->author : stored ? stored->author : SCHEDULE_AUTHOR;
    entry.source = cause || !stored ? SCHEDULE_AUTHOR : stored->source;
    entry.update = cause ? cause->update : stored ? stored->update : timeline->write->update;
    entry.mistake_by = stored ? stored->mistake_by : NULL;
    add_row(&timeline->wanted, &entry);
    timeline->last = entry.prices;
}

/* The rows that are right already keep their ids. */
static void save_rows(const struct timeline *timeline, const char *sku)
{
    const struct rows *wanted = &timeline->wanted;
    const struct rows *stored = &timeline->stored;
    struct catalog_write then = *timeline->write;
    size_t same = 0;
    while (same < wanted->count && same < stored->count && wanted->items[same].at == stored->items[same].at &&
           history_prices_equal(&wanted->items[same].prices, &stored->items[same].prices))
        same++;
    if (same < stored->count)
        storage_delete_history_from(then.db, sku, stored->items[same].id);
    for (const struct row *row = wanted->items + same; row < wanted->items + wanted->count; row++) {
        then.now = row->at;
        then.author = row->author;
        then.source = row->source;
        then.update = row->update;
        catalog_record_prices(&then, sku, &row->prices, false);
        if (row->mistake_by)
            storage_mark_mistake(then.db, sku, storage_last_history_id(then.db, sku), row->mistake_by);
    }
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
        book_replay_steps(write->db, product->sku, book, add_step, &timeline);
        book_convert(book, write->settings.decimals);
    }
    book_save_cache(write->db, product, book);
    book_advance_steps(book, write->now, add_step, &timeline);
    product_set_progress(product, book);
    storage_set_product_progress(write->db, product);
    save_rows(&timeline, product->sku);
    free_rows(&timeline.wanted);
    free_rows(&timeline.stored);
}
