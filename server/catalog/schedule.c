#include "server/catalog/schedule.h"

#include <string.h>

#include "server/catalog/book/replay.h"
#include "server/catalog/book/stored_book.h"
#include "server/catalog/scheduled_updates.h"
#include "server/storage/products.h"
#include "server/storage/updates.h"

enum {
    DUE_BATCH = 1000,     /* SKUs read at a time, which bounds memory. */
    SKUS_IN_EVENT = 1000, /* Bounds the size of an "offer.ended" event; its count is exact. */
};

/* What one call of catalog_record_due_changes() has found. */
struct due_changes {
    const struct catalog_write *write;
    int64_t ends_update; /* Shared by all the offers and temporary prices that were over. */
    size_t ends_count;
    json_t *ended_skus;
    int64_t corrections_update;
};

void catalog_load_book(const struct catalog_write *write, const struct product *product,
                       struct price_book *book)
{
    if (product->id == 0 && write->has_no_deleted_products)
        book_init(book, write->settings.decimals);
    else if (!book_load(write->db, product, write->settings.decimals, book) && !write->dry_run)
        book_save_cache(write->db, product, book);
}

bool catalog_load_book_as_stated(const struct catalog_write *write, const struct product *product,
                                 struct price_book *book)
{
    catalog_load_book(write, product, book);
    /* A product that was deleted since returns no earlier than that. */
    if (book->at <= write->stated_at || product->id == 0)
        return false;
    int64_t next_number = book->next_number;
    book_free(book);
    book_replay(write->db, product->sku, write->stated_at, book);
    book_convert(book, write->settings.decimals);
    book->next_number = next_number;
    return true;
}

void catalog_rebuild_book(const struct catalog_write *write, struct product *product, struct price_book *book)
{
    product->book_cache_size = 0;
    catalog_load_book(write, product, book);
}

void catalog_record_prices(const struct catalog_write *write, const char *sku,
                           const struct history_prices *prices, bool is_first)
{
    if (!is_first)
        storage_close_history(write->db, sku, write->now);
    storage_add_history(write->db, &(struct history_entry){
                                       .sku = sku,
                                       .at = write->now,
                                       .prices = *prices,
                                       .currency = write->settings.currency,
                                       .author = write->author,
                                       .source = write->source,
                                       .update = write->update,
                                   });
}

void product_set_progress(struct product *product, const struct price_book *book)
{
    product->progress = (struct product_progress){
        .announced_at = book->at,
        .next_change = book_next_event(book),
        .offers = book_prices(book).offer != NO_AMOUNT ? OFFER_RUNNING : 0,
        .is_overridden = book_is_overridden(book),
    };
    for (size_t i = 0; i < book->count; i++)
        if (book->entries[i].kind == ENTRY_OFFER && !book->entries[i].has_started)
            product->progress.offers |= OFFER_SCHEDULED;
}

/* Returns the update that all the ends share, opening it at the first. */
static int64_t record_end(struct due_changes *due, const char *sku)
{
    const struct catalog_write *write = due->write;
    if (due->ends_update == 0)
        due->ends_update = storage_update_open(write->db, "offer_end", SCHEDULE_AUTHOR, write->now);
    if (due->ends_count++ < SKUS_IN_EVENT)
        json_array_append_new(due->ended_skus, json_string(sku));
    storage_update_product(write->db, due->ends_update, sku, true);
    return due->ends_update;
}

const struct price_entry *scheduled_cause(const struct price_book *book, const struct history_prices *before)
{
    struct prices prices = book_prices(book);
    bool is_of_price = prices.regular != before->price || prices.offer != before->sale_price;
    const struct price_entry *cause = NULL;
    for (size_t kind = 0; kind <= (is_of_price ? ENTRY_OFFER : ENTRY_MULTI_BUY); kind++)
        if (prices.entries[kind] && prices.entries[kind]->starts == book->at &&
            prices.entries[kind]->stated_at < book->at)
            cause = prices.entries[kind];
    return cause;
}

/* Records what happens to a product at one instant. A start is credited to the update and the author that
 * scheduled it. An end has no such update, so it gets a new one. */
static void record_step(struct due_changes *due, const char *sku, struct price_book *book, int64_t at)
{
    struct history_prices before = history_prices_of(book);
    struct price_book earlier;
    book_copy(&earlier, book);
    book_advance(book, at);
    updates_follow_starts(due->write->db, sku, &earlier, book);
    book_free(&earlier);
    struct history_prices after = history_prices_of(book);
    if (history_prices_equal(&before, &after))
        return;

    const struct price_entry *cause = scheduled_cause(book, &before);
    struct catalog_write then = *due->write;
    then.now = at;
    then.author = cause ? cause->author : SCHEDULE_AUTHOR;
    then.source = SCHEDULE_AUTHOR;
    then.update = cause ? cause->update : record_end(due, sku);
    catalog_record_prices(&then, sku, &after, false);
}

/* A migration can change a price, where the old rules had it wrong. */
static void record_correction(struct due_changes *due, const char *sku, const struct price_book *book)
{
    struct catalog_write write = *due->write;
    struct history_prices prices = history_prices_of(book);
    if (history_ends_with(write.db, sku, &prices))
        return;
    write.author = write.source = "upgrade";
    if (due->corrections_update == 0)
        due->corrections_update = storage_update_open(write.db, "price", write.author, write.now);
    write.update = due->corrections_update;
    catalog_record_prices(&write, sku, &prices, false);
    storage_update_product(write.db, write.update, sku, true);
}

static void record_due_product(struct due_changes *due, const char *sku)
{
    const struct catalog_write *write = due->write;
    struct product product;
    struct price_book book;
    if (!storage_product(write->db, sku, &product))
        return;
    catalog_load_book(write, &product, &book);
    book_advance(&book, product.progress.announced_at);
    for (int64_t at; (at = book_next_event(&book)) != 0 && at <= write->now;)
        record_step(due, sku, &book, at);
    book_advance(&book, write->now);
    if (product.progress.next_change == PROGRESS_UNCHECKED)
        record_correction(due, sku, &book);
    product_set_progress(&product, &book);
    storage_set_product_progress(write->db, &product);
    book_free(&book);
}

void catalog_record_due_changes(const struct catalog_write *write)
{
    struct due_changes due = {write, .ended_skus = json_array()};
    for (size_t count = DUE_BATCH; count == DUE_BATCH;) {
        json_t *skus = storage_skus_due(write->db, write->now, DUE_BATCH);
        count = json_array_size(skus);
        for (size_t i = 0; i < count; i++)
            record_due_product(&due, json_string_value(json_array_get(skus, i)));
        json_decref(skus);
    }
    if (due.ends_update != 0)
        storage_emit(write->db, "offer.ended",
                     json_pack("{sI sI sO}", "update", (json_int_t)due.ends_update, "count",
                               (json_int_t)due.ends_count, "skus", due.ended_skus));
    json_decref(due.ended_skus);
}

static void rewind_product(struct catalog_write *write, struct product *product)
{
    struct db *db = write->db;
    struct price_book book;
    catalog_load_book(write, product, &book);
    storage_redate_history(db, product->sku, write->now);
    bool was_written = book.at > write->now;
    if (was_written) {
        storage_redate_price_entries(db, product->sku, write->now);
        book_free(&book);
        catalog_rebuild_book(write, product, &book);
    }
    book_advance(&book, write->now);

    struct history_prices prices = history_prices_of(&book);
    if (!history_ends_with(db, product->sku, &prices))
        catalog_record_prices(write, product->sku, &prices, false);
    int64_t next = book_next_event(&book);
    storage_update_product(db, write->update, product->sku,
                           was_written || (next != 0 && next <= product->progress.announced_at));
    /* Prices that started only because the clock was ahead must wait for their time again. */
    for (const struct price_entry *entry = book.entries; entry < book.entries + book.count; entry++)
        if (!entry->has_started && entry->starts <= product->progress.announced_at)
            storage_update_schedule(db, entry->update, product->sku, entry->number, entry->starts);
    product_set_progress(product, &book);
    storage_set_product_progress(db, product);
    book_free(&book);
}

void catalog_rewind(struct catalog_write *write, int64_t wall_clock)
{
    write->now = wall_clock;
    write->update = storage_update_open(write->db, "clock", write->author, wall_clock);
    storage_set_catalog_clock(write->db, wall_clock);
    json_t *skus = storage_skus_recorded_after(write->db, wall_clock);
    for (size_t i = 0; i < json_array_size(skus); i++) {
        const char *sku = json_string_value(json_array_get(skus, i));
        struct product product;
        if (storage_product(write->db, sku, &product)) {
            rewind_product(write, &product);
        } else { /* It was deleted, and may return. */
            storage_redate_history(write->db, sku, wall_clock);
            storage_redate_price_entries(write->db, sku, wall_clock);
        }
    }
    json_decref(skus);
}
