#include "server/catalog/write.h"

#include <string.h>

#include "server/base/fields.h"
#include "server/catalog/book/cache.h"
#include "server/catalog/book/stored_book.h"
#include "server/catalog/change_json.h"
#include "server/catalog/clock.h"
#include "server/catalog/late_history.h"
#include "server/catalog/product_json.h"
#include "server/catalog/schedule.h"
#include "server/catalog/scheduled_updates.h"
#include "server/catalog/search.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"
#include "server/storage/updates.h"

void catalog_write_begin(struct catalog_write *write, const char *kind, int64_t wall_clock)
{
    if (write->settings.currency[0] == '\0')
        catalog_settings_load(write->db, &write->settings);
    write->now = catalog_clock_now(write->db, wall_clock);
    if (write->stated_at == 0 || write->stated_at > write->now)
        write->stated_at = write->now;
    write->has_no_links = !storage_has_linked_tags(write->db);
    write->has_no_deleted_products = !storage_has_deleted_products(write->db);
    if (write->dry_run)
        return;
    storage_set_catalog_clock(write->db, write->now);
    catalog_record_due_changes(write);
    if (kind)
        write->update = storage_update_open(write->db, kind, write->author, write->now);
}

bool catalog_fail_unknown(const char *sku, struct error *error)
{
    return FAIL_FIELD(error, ERROR_NOT_FOUND, "sku", "there is no product \"%s\"", sku);
}

/* A product that is being written, and what it was before. */
struct open_product {
    struct product product;
    struct price_book book; /* At the instant when the change was stated. */
    bool has_later_statements;
    struct product_details old_details;
    struct history_prices old_prices;
};

/* False when there is no such product, unless `may_create`. After a success, free the book. */
static bool open_product(struct catalog_write *write, const char *sku, bool may_create,
                         struct open_product *open, struct error *error)
{
    if (!storage_product(write->db, sku, &open->product)) {
        if (!may_create)
            return catalog_fail_unknown(sku, error);
        product_init(&open->product, sku);
    }
    open->has_later_statements = catalog_load_book_as_stated(write, &open->product, &open->book);
    book_advance(&open->book, write->stated_at);
    open->old_details = open->product.details;
    open->old_prices = history_prices_of(&open->book);
    return true;
}

static void save_details(struct catalog_write *write, struct product *product)
{
    char search[SEARCH_TEXT_SIZE];
    search_text_of(product, search);
    if (product->id == 0)
        storage_add_product(write->db, product, search);
    else
        storage_set_product_details(write->db, product, search);
}

static void save_late(struct catalog_write *write, struct open_product *open,
                      const struct statement *statement)
{
    struct product *product = &open->product;
    if (product->id == 0 || !product_details_equal(&open->old_details, &product->details))
        save_details(write, product);
    if (statement_is_empty(statement))
        return;
    book_save_statement(write->db, product->sku, statement, write->update);
    late_history_record(write, product, &open->book, &open->old_prices, open->has_later_statements);
    updates_follow_withdrawals(write->db, product->sku, statement, &open->old_prices, write->update);
}

static void save(struct catalog_write *write, struct open_product *open, const struct statement *statement)
{
    if (open->book.at < write->now) {
        save_late(write, open, statement);
        return;
    }
    struct product *product = &open->product;
    struct buffer cache = {0};
    bool is_new = product->id == 0;
    book_cache_write(&open->book, &cache);
    product->book_cache = cache.data;
    product->book_cache_size = cache.size;
    product_set_progress(product, &open->book);
    if (is_new || !product_details_equal(&open->old_details, &product->details))
        save_details(write, product);
    if (!is_new && !statement_is_empty(statement))
        storage_set_product_prices(write->db, product);
    product->book_cache_size = 0;
    buffer_free(&cache);

    book_save_statement(write->db, product->sku, statement, write->update);
    struct history_prices prices = history_prices_of(&open->book);
    if (!history_prices_equal(&open->old_prices, &prices))
        catalog_record_prices(write, product->sku, &prices, is_new);
    updates_follow_withdrawals(write->db, product->sku, statement, &open->old_prices, write->update);
}

/* Whether the change says what the product costs from now on. An offer or a temporary price does not, unless
 * no regular price follows it. Nor does a product that was only read and sent back. */
static bool states_price(const struct catalog_write *write, const struct product_change *change,
                         const struct price_book *book, bool changed)
{
    bool has_started = change->starts <= write->now;
    bool dates_price = change->kind == CHANGE_PRICE_ENTRY || change->dates_are_for_price;
    bool gives_price = change->given & GIVEN_PRICE && change->price != NO_AMOUNT &&
                       (!dates_price || (has_started && change->ends == 0));
    bool gives_offer = change->given & GIVEN_SALE_PRICE && change->sale_price != NO_AMOUNT && has_started;
    return (gives_price || (gives_offer && book_prices(book).regular == NO_AMOUNT)) &&
           (changed || !change->is_round_trip);
}

static void add_labels_to_update(struct catalog_write *write, const struct product_change *change,
                                 const struct change_effect *effect, bool changed)
{
    const char *sku = change->sku;
    bool waits_for_start = false;
    for (const struct scheduled_part *part = effect->scheduled;
         part < effect->scheduled + effect->scheduled_count; part++) {
        if (part->starts <= write->now) /* It was stated in the past, and has started since. */
            continue;
        storage_update_schedule(write->db, write->update, sku, part->entry, part->starts);
        waits_for_start = true;
    }
    if (write->has_no_links)
        return;
    if (states_price(write, change, effect->statement.book, changed))
        storage_update_price(write->db, write->update, sku, changed);
    else if (changed || !waits_for_start)
        storage_update_product(write->db, write->update, sku, changed);
}

/* Call before saving, which brings a book that was changed in the past up to the present. */
static void show_copy(const struct open_product *open, book_inspector inspect, void *context)
{
    struct price_book copy;
    book_copy(&copy, &open->book);
    inspect(context, &open->product, &copy);
    book_free(&copy);
}

static size_t count_promoted(const struct price_book *book)
{
    size_t count = 0;
    for (size_t i = 0; i < book->count; i++)
        count += book->entries[i].promotion != 0;
    return count;
}

bool catalog_write_and_inspect(struct catalog_write *write, const struct product_change *change,
                               struct write_outcome *outcome, book_inspector inspect, void *context,
                               struct error *error)
{
    struct open_product open;
    bool may_create = change->kind == CHANGE_PUT || change->kind == CHANGE_FILE_ROW;
    if (!open_product(write, change->sku, may_create, &open, error))
        return false;
    struct change_context by = {&write->settings, write->scope,  write->overrides_chain,
                                write->update,    write->author, write->list};
    struct change_effect effect;
    size_t promoted = count_promoted(&open.book);
    bool applied = product_apply(&open.product, &open.book, change, &by, &effect, error);
    if (applied) {
        bool changed = !statement_is_empty(&effect.statement) ||
                       !product_details_equal(&open.old_details, &open.product.details);
        outcome->result = open.product.id == 0 ? WRITE_CREATED : changed ? WRITE_UPDATED : WRITE_UNCHANGED;
        outcome->old_price = history_current_price(&open.old_prices);
        outcome->new_price = book_prices(&open.book).current;
        outcome->ends_promotion = count_promoted(&open.book) < promoted;
        if (inspect)
            show_copy(&open, inspect, context);
        if (changed && !write->dry_run)
            save(write, &open, &effect.statement);
        if (!write->dry_run)
            add_labels_to_update(write, change, &effect, changed);
    }
    change_effect_free(&effect);
    book_free(&open.book);
    return applied;
}

bool catalog_write_change(struct catalog_write *write, const struct product_change *change,
                          struct write_outcome *outcome, struct error *error)
{
    return catalog_write_and_inspect(write, change, outcome, NULL, NULL, error);
}

bool catalog_write_product(struct catalog_write *write, enum change_kind kind, const char *sku,
                           const json_t *body, struct write_outcome *outcome, struct error *error)
{
    struct json_change read;
    bool written = json_change_read(body, kind, sku, &write->settings, &read, error) &&
                   catalog_write_change(write, &read.change, outcome, error);
    json_change_free(&read);
    return written;
}

struct numbered_change {
    struct product_change change;
    size_t index;
};

static int compare_entries(const void *a, const void *b)
{
    const struct numbered_change *first = a;
    const struct numbered_change *second = b;
    int order = strcmp(first->change.sku, second->change.sku);
    return order ? order : (first->index > second->index) - (first->index < second->index);
}

static bool fail_at_entry(size_t index, struct error *error)
{
    if (error->kind == ERROR_NOT_FOUND) /* A 404 would say that the route is missing. */
        error->kind = ERROR_INVALID;
    return FAIL_IN_ENTRY(error, "", index, ".");
}

/* Entries are applied in SKU order, so that a large batch visits each page of the database once. */
bool catalog_write_prices(struct catalog_write *write, const json_t *array, struct error *error)
{
    if (!fields_batch(array, error))
        return false;
    size_t count = json_array_size(array);
    struct numbered_change *entries = xcalloc(count + 1, sizeof *entries);
    bool written = true;
    for (size_t i = 0; i < count && written; i++) {
        entries[i].index = i;
        written = price_entry_read(json_array_get(array, i), &write->settings, &entries[i].change, error) ||
                  fail_at_entry(i, error);
    }
    if (written)
        qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < count && written; i++) {
        struct write_outcome outcome;
        written = catalog_write_change(write, &entries[i].change, &outcome, error) ||
                  fail_at_entry(entries[i].index, error);
    }
    free(entries);
    return written;
}

bool catalog_delete_product(struct catalog_write *write, const char *sku, struct error *error)
{
    struct open_product open;
    struct statement statement;
    if (!open_product(write, sku, false, &open, error))
        return false;
    statement_begin(&statement, &open.book);
    while (open.book.count > 0)
        statement_end(&statement, &open.book.entries[open.book.count - 1]);
    book_save_statement(write->db, sku, &statement, write->update);
    updates_follow_withdrawals(write->db, sku, &statement, &open.old_prices, write->update);
    storage_delete_product(write->db, &open.product);
    write->has_no_deleted_products = false;
    storage_close_history(write->db, sku, write->now);
    storage_update_price(write->db, write->update, sku, true);
    statement_free(&statement);
    book_free(&open.book);
    return true;
}

static const struct price_entry *waiting_entry(const struct price_book *book, const char *id)
{
    char text[SCHEDULED_ID_SIZE];
    for (const struct price_entry *entry = book->entries; entry < book->entries + book->count; entry++)
        if (entry_is_waiting(book, entry) && strcmp(scheduled_price_id(entry, text), id) == 0)
            return entry;
    return NULL;
}

bool catalog_withdraw_scheduled(struct catalog_write *write, const char *sku, const char *id,
                                struct error *error)
{
    struct open_product open;
    struct statement statement;
    if (!open_product(write, sku, false, &open, error))
        return false;
    statement_begin(&statement, &open.book);
    const struct price_entry *entry = waiting_entry(&open.book, id);
    bool found = entry;
    if (found) {
        statement_end(&statement, entry);
        book_settle(&open.book);
        save(write, &open, &statement);
        storage_update_product(write->db, write->update, sku, true);
    }
    statement_free(&statement);
    book_free(&open.book);
    return found || FAIL_FIELD(error, ERROR_NOT_FOUND, "id", "the product has no such scheduled price");
}

bool catalog_mark_mistake(struct catalog_write *write, const char *sku, int64_t id, bool is_mistake,
                          struct error *error)
{
    if (!storage_mark_mistake(write->db, sku, id, is_mistake ? write->author : NULL))
        return FAIL_FIELD(error, ERROR_NOT_FOUND, "id", "the history of \"%s\" has no such entry", sku);
    struct product product;
    struct price_book book;
    if (!storage_product(write->db, sku, &product))
        return true;
    catalog_rebuild_book(write, &product, &book);
    book_free(&book);
    storage_update_product(write->db, write->update, sku, true);
    return true;
}
