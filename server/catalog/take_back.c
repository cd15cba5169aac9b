#include "server/catalog/take_back.h"

#include "server/catalog/book/replay.h"
#include "server/catalog/history.h"
#include "server/catalog/late_history.h"
#include "server/storage/products.h"
#include "server/storage/updates.h"

static void withdraw_scheduled(void *context, const char *sku, int64_t number)
{
    const struct catalog_write *write = context;
    storage_update_mark_withdrawn(write->db, sku, number, write->update);
    storage_update_withdraw(write->db, sku, number);
}

/* `since` is the instant of the first statement that was removed. */
static void work_out_again(const struct catalog_write *write, const char *sku, int64_t since)
{
    struct product product;
    struct price_book book;
    if (!storage_product(write->db, sku, &product))
        return;
    book_replay(write->db, sku, since - 1, &book);
    book_convert(&book, write->settings.decimals);
    book_advance(&book, since - 1);
    struct history_prices before = history_prices_of(&book);
    late_history_record(write, &product, &book, &before, true);
    storage_update_product(write->db, write->update, sku, true);
    book_free(&book);
}

size_t catalog_take_back(struct catalog_write *write, const json_t *updates)
{
    storage_scheduled_entries_of(write->db, updates, withdraw_scheduled, write);
    json_t *changed = storage_remove_statements(write->db, updates);
    const char *sku;
    json_t *since;
    json_object_foreach (changed, sku, since)
        work_out_again(write, sku, json_integer_value(since));
    size_t count = json_object_size(changed);
    json_decref(changed);
    return count;
}
