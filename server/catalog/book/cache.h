/* A book as bytes, kept in its product's row so that reading a price costs one row, however long the
 * product's past is. The format is private to one version of the gateway: bytes that cannot be read are not
 * an error, since replay.h can always work the book out again. Safe on any thread. */
#pragma once

#include "server/base/buffer.h"
#include "server/catalog/book/book.h"

/* Adds the bytes to `out`. */
void book_cache_write(const struct price_book *book, struct buffer *out);

/* Initialises the book either way; it is empty after a failure. */
bool book_cache_read(struct price_book *book, const void *bytes, size_t size);
