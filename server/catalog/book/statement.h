/* One write to one product's book: the entries that it adds, and those that it cuts short or withdraws. It
 * changes the book in memory, and lists what stored_book.h must save. Any thread may use its own. */
#pragma once

#include "server/catalog/book/book.h"

struct entry_list {
    struct price_entry *items;
    size_t count;
};

/* Start with statement_begin(), and release with statement_free(). The book is borrowed. */
struct statement {
    struct price_book *book;
    int64_t number;
    struct entry_list added;
    struct entry_list ended; /* As they were, so `has_started` tells a cut from a withdrawal. */
    bool forgets_unit_prices;
};

/* The statement is made at the book's instant. */
void statement_begin(struct statement *statement, struct price_book *book);
void statement_free(struct statement *statement);

bool statement_is_empty(const struct statement *statement);

/* Numbers and dates the entry, and returns its number. Call book_settle() after the last change. */
int64_t statement_add(struct statement *statement, const struct price_entry *entry);

/* `entry` points into the book. */
void statement_end(struct statement *statement, const struct price_entry *entry);

/* Drops the store's own unit prices, scheduled ones too. */
void statement_forget_unit_prices(struct statement *statement);

/* The store's own reference prices in force. Call the setter after book_settle(). */
struct reference_prices book_reference_prices(const struct price_book *book);
void statement_set_reference_prices(struct statement *statement, const struct reference_prices *own);

bool reference_prices_equal(const struct reference_prices *a, const struct reference_prices *b);
