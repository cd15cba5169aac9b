/* The products table, for jobs. */
#pragma once

#include "server/storage/product.h"
#include "server/storage/storage.h"

/* False when there is none. Its texts last until the next call on this connection. */
bool storage_product(struct db *db, const char *sku, struct product *product);

bool storage_has_product(struct db *db, const char *sku);

/* Sets the product's id. `search` is the text that storage_find_products() looks through. */
void storage_add_product(struct db *db, struct product *product, const char *search);

void storage_set_product_details(struct db *db, const struct product *product, const char *search);
void storage_set_product_prices(struct db *db, const struct product *product); /* Its cache and progress. */
void storage_set_book_cache(struct db *db, int64_t id, const void *bytes, size_t size);
void storage_set_product_progress(struct db *db, const struct product *product);
void storage_delete_product(struct db *db, const struct product *product);

/* Each returns a new array of SKUs: up to `limit` that follow `after`, in order; up to `limit` with a start
 * or end due by `now`; and all, deleted ones too, of which something is recorded after `now`. */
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
int64_t storage_overridden_count(struct db *db);

/* All zero lets every product pass. */
struct product_filter {
    int offers; /* It has one of these, of enum offer_flag. */
    const char
        *category; /* It has this one, whatever the case of its ASCII letters; "" for none. Borrowed. */
    bool by_labels;
    bool labelled; /* With `by_labels`: whether some tag is linked to it. */
};

static inline bool product_filter_is_set(const struct product_filter *filter)
{
    return filter->offers || filter->category || filter->by_labels;
}

/* False too when there is no such product. */
bool storage_product_passes(struct db *db, const char *sku, const struct product_filter *filter);

/* Calls `visit`, in the order of SKUs, for each product that passes and whose search text holds `needle`. */
void storage_find_products(struct db *db, const char *needle, const struct product_filter *filter,
                           void (*visit)(void *context, const char *sku, const char *search), void *context);

/* A new array of the names that any product has among its fields, in order. */
json_t *storage_product_field_names(struct db *db, int limit);

/* The instant that the catalog's clock has reached. */
int64_t storage_catalog_clock(struct db *db);
void storage_set_catalog_clock(struct db *db, int64_t reached);
