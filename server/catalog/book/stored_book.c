#include "server/catalog/book/stored_book.h"

#include "server/catalog/book/cache.h"
#include "server/catalog/book/replay.h"
#include "server/storage/products.h"

bool book_load(struct db *db, const struct product *product, int decimals, struct price_book *book)
{
    bool is_cached = book_cache_read(book, product->book_cache, product->book_cache_size);
    if (!is_cached && (product->id != 0 || storage_was_deleted(db, product->sku)))
        book_replay(db, product->sku, INT64_MAX, book);
    book_convert(book, decimals);
    return is_cached || product->id == 0;
}

void book_save_statement(struct db *db, const char *sku, const struct statement *statement, int64_t update)
{
    if (statement->forgets_unit_prices)
        storage_forget_own_unit_prices(db, sku);
    for (size_t i = 0; i < statement->added.count; i++)
        storage_add_price_entry(db, sku, &statement->added.items[i]);
    for (size_t i = 0; i < statement->ended.count; i++)
        storage_end_price_entry(db, sku, statement->ended.items[i].number, statement->number,
                                statement->book->at, update);
}

void book_save_cache(struct db *db, const struct product *product, const struct price_book *book)
{
    struct buffer cache = {0};
    book_cache_write(book, &cache);
    storage_set_book_cache(db, product->id, cache.data, cache.size);
    buffer_free(&cache);
}
