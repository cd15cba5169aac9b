/* The cache in a product's row. Whatever is read from it must be a book that can run to its end, and that is
 * the same after being written and read again. */
#include <string.h>

#include "server/catalog/book/cache.h"
#include "server/catalog/history.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const struct price_book *book)
{
    struct buffer first = {0};
    struct buffer second = {0};
    struct price_book again;
    book_cache_write(book, &first);
    if (!book_cache_read(&again, first.data, first.size))
        abort();
    book_cache_write(&again, &second);
    struct history_prices prices = history_prices_of(book);
    struct history_prices prices_again = history_prices_of(&again);
    if (first.size != second.size || memcmp(first.data, second.data, first.size) != 0 ||
        !history_prices_equal(&prices, &prices_again))
        abort();
    book_free(&again);
    buffer_free(&first);
    buffer_free(&second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct price_book book;
    if (book_cache_read(&book, data, size)) {
        check_round_trip(&book);
        book_advance(&book, INT64_MAX);
        if (book_next_event(&book) != 0)
            abort();
    } else if (book.count != 0) {
        abort();
    }
    book_free(&book);
    return 0;
}
