/* Works a product's book out from its stored entries, by making its statements again in the order of their
 * instants. The time taken grows with the product's past, so ordinary reads and writes use the cache instead
 * (stored_book.h). For jobs. */
#pragma once

#include "server/catalog/book/book.h"

/* Initialises `book`, and brings it to the SKU's last statement or mistake up to `until`. It is then in the
 * decimals of that day. It cannot go back before a checkpoint. */
void book_replay(struct db *db, const char *sku, int64_t until, struct price_book *book);

struct replay_visitor {
    book_visitor after_schedule; /* After each instant at which something started or ended by itself. */
    /* `added` is one of the statement's entries, or NULL if it only ended some. */
    void (*after_statement)(void *context, const struct price_book *book, const struct price_entry *added);
    void *context;
};

/* The same with no limit, and shows the book to the visitor at each step on the way. */
void book_replay_steps(struct db *db, const char *sku, struct price_book *book,
                       const struct replay_visitor *visitor);

/* Deletes the SKU's entries that were over before `cutoff`, and keeps what still follows from them in a
 * checkpoint. For a write job. */
void book_prune(struct db *db, const char *sku, int64_t cutoff);
