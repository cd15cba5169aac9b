/* Loads and saves a product's book, through the cache in its row. For jobs. */
#pragma once

#include "server/catalog/book/statement.h"

/* Initialises `book` as it was at the product's last write, in the store's `decimals`. For a product that is
 * not stored yet, that is what its SKU had before it was deleted, if anything. Returns false if it had to be
 * replayed, which book_save_cache() can spare the next reader. */
bool book_load(struct db *db, const struct product *product, int decimals, struct price_book *book);

/* Saves the statement's entries. The caller then saves the product's row, with the book's new cache. */
void book_save_statement(struct db *db, const char *sku, const struct statement *statement, int64_t update);

/* For a write job. Pass a book that has not been advanced past its last statement, so that a clock that runs
 * ahead leaves no trace in the cache. */
void book_save_cache(struct db *db, const struct product *product, const struct price_book *book);
