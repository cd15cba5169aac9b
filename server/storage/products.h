/* The products table, for jobs. */
#pragma once

#include "server/storage/product.h"
#include "server/storage/storage.h"

/* False when there is none. Its texts last until the next call on this connection. */
bool storage_product(struct db *db, const char *sku, struct product *product);

/* Sets the product's id. `search` is the text that storage_find_products() looks through. */
void storage_add_product(struct db *db, struct product *product, const char *search);

void storage_set_product_details(struct db *db, const struct product *product, const char *search);
void storage_set_product_pricing(struct db *db, const struct product *product); /* And its progress. */
void storage_set_product_progress(struct db *db, const struct product *product);
void storage_delete_product(struct db *db, const struct product *product);

/* Each returns a new array of SKUs: up to `limit` that follow `after`, in order; up to `limit` with a start
 * or end due by `now`; and all whose progress is later than `now`. */
json_t *storage_skus(struct db *db, const char *after, int limit);
json_t *storage_skus_due(struct db *db, int64_t now, int limit);
json_t *storage_skus_recorded_after(struct db *db, int64_t now);

/* Visits the SKUs from `first` up to but not including `end`. */
void storage_skus_between(struct db *db, const char *first, const char *end,
                          void (*visit)(void *context, const char *sku), void *context);

/* Visits the products that have barcodes, except those whose SKU is among them. */
void storage_barcodes_unlike_sku(struct db *db,
                                 void (*visit)(void *context, const char *sku, const char *gtins),
                                 void *context);

/* The earliest `next_change` of any product; 0 when nothing is scheduled. */
int64_t storage_next_price_change(struct db *db);

int64_t storage_product_count(struct db *db);

/* Calls `visit`, in the order of SKUs, for each product whose search text holds `needle` and, unless `offers`
 * is 0, that has one of those flags. */
void storage_find_products(struct db *db, const char *needle, int offers,
                           void (*visit)(void *context, const char *sku, const char *search), void *context);

/* A new array of the names that any product has among its fields, in order. */
json_t *storage_product_field_names(struct db *db, int limit);

/* The instant that the catalog's clock has reached. */
int64_t storage_catalog_clock(struct db *db);
void storage_set_catalog_clock(struct db *db, int64_t reached);
