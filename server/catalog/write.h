/* The way in for every change to a product. Use it inside one write job, on the writer's thread.
 *
 * A change is read from JSON (change_json.h) or a file (server/import), applied to the product in memory
 * (change.h, book/book.h) and saved here. The same commit adds the history entry and makes the update wait
 * for the product's labels. Delivery then gets each label's content from label.h. */
#pragma once

#include "server/catalog/change.h"

/* The caller fills in the first group and calls catalog_write_begin(). The texts are borrowed. */
struct catalog_write {
    struct db *db;
    const char *author;
    const char *source; /* For the history: "api", "import"... */
    enum price_scope scope;
    bool overrides_chain; /* As in struct product_change. */
    const char *list;     /* As in struct change_context. */
    /* When the changes were stated, if that was earlier, as for a chain's message. Their "now" is that
     * instant. catalog_write_begin() sets it to the present if it is 0 or later than that. */
    int64_t stated_at;
    bool dry_run;                     /* Nothing is written, so a read job will do. */
    struct catalog_settings settings; /* Leave zero to have the stored ones loaded. */

    /* Set by catalog_write_begin(). */
    int64_t now;
    int64_t update;
    /* Each spares a look-up for every product of a store's first import. */
    bool has_no_links;
    bool has_no_deleted_products;
};

/* Records the scheduled changes that are due, then opens an update of this kind, or none for NULL. */
void catalog_write_begin(struct catalog_write *write, const char *kind, int64_t wall_clock);

enum write_result {
    WRITE_CREATED,
    WRITE_UPDATED,
    WRITE_UNCHANGED,
};

struct write_outcome {
    enum write_result result;
    int64_t old_price; /* The current price before and after. */
    int64_t new_price;
    bool ends_promotion; /* It has ended or withdrawn a promotion's price. */
};

/* A change that is refused leaves its product as it was. Only a PUT or a file's row can create one. */
bool catalog_write_change(struct catalog_write *write, const struct product_change *change,
                          struct write_outcome *outcome, struct error *error);

/* The same, and `inspect` is shown the product with a copy of its new book, at the instant when the change
 * was stated. Also in a dry run. */
typedef void (*book_inspector)(void *context, const struct product *product, struct price_book *book);
bool catalog_write_and_inspect(struct catalog_write *write, const struct product_change *change,
                               struct write_outcome *outcome, book_inspector inspect, void *context,
                               struct error *error);

/* The body of PUT or PATCH /products/{sku}. */
bool catalog_write_product(struct catalog_write *write, enum change_kind kind, const char *sku,
                           const json_t *body, struct write_outcome *outcome, struct error *error);

/* The body of POST /prices. On failure the job must fail, since other entries may have been applied. */
bool catalog_write_prices(struct catalog_write *write, const json_t *array, struct error *error);

bool catalog_delete_product(struct catalog_write *write, const char *sku, struct error *error);

/* `id` is as scheduled_price_id() gives it. */
bool catalog_withdraw_scheduled(struct catalog_write *write, const char *sku, const char *id,
                                struct error *error);

/* Marks a row of the history as a mistake, or takes the mark off. The product may have been deleted. */
bool catalog_mark_mistake(struct catalog_write *write, const char *sku, int64_t id, bool is_mistake,
                          struct error *error);

/* Sets ERROR_NOT_FOUND for this SKU, and returns false. */
bool catalog_fail_unknown(const char *sku, struct error *error);
