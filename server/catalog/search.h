/* Finds products by any part of their name, brand, SKU or barcodes, whatever the script, case or accents. */
#pragma once

#include "server/storage/products.h"

enum {
    SEARCH_TEXT_SIZE = 16 * 1024
};

struct product_query {
    const char *words; /* Each must occur. A product with exactly this SKU comes first. May be NULL. */
    const char *code;  /* A whole SKU or barcode. May be NULL. */
    struct product_filter filter;
    const char *after; /* The `next` of the page before, or NULL. */
    int limit;
};

struct product_page {
    json_t *skus; /* The caller's to release. */
    int64_t total;
    const char *next; /* NULL on the last page; lives as long as `skus`. */
};

/* For read and write jobs. The query's texts are borrowed. */
struct product_page catalog_search(struct db *db, const struct product_query *query);

/* Writes the folded text that is stored with a product, and that searches look through. */
void search_text_of(const struct product *product, char text[SEARCH_TEXT_SIZE]);
