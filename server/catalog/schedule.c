#include "server/catalog/schedule.h"

#include "server/storage/price_history.h"
#include "server/storage/products.h"
#include "server/storage/updates.h"

#define SCHEDULE_AUTHOR "schedule"

enum {
    DUE_BATCH = 1000,     /* SKUs read at a time, which bounds memory. */
    SKUS_IN_EVENT = 1000, /* Bounds the size of an "offer.ended" event; its count is exact. */
};

/* The offers and temporary prices that were found to be over. */
struct ended_prices {
    int64_t update;
    size_t count;
    json_t *skus;
};

bool prices_differ(const struct prices *a, const struct prices *b)
{
    return a->regular != b->regular || a->offer != b->offer;
}

void catalog_record_prices(const struct catalog_write *write, const char *sku, const struct prices *prices,
                           bool is_first)
{
    if (!is_first)
        storage_close_history(write->db, sku, write->now);
    storage_add_history(write->db, &(struct history_entry){
                                       .sku = sku,
                                       .at = write->now,
                                       .price = prices->regular,
                                       .sale_price = prices->offer,
                                       .currency = write->settings.currency,
                                       .author = write->author,
                                       .source = write->source,
                                       .update = write->update,
                                   });
}

void product_set_progress(struct product *product, int64_t now)
{
    const struct pricing *pricing = &product->pricing;
    product->progress = (struct product_progress){
        .announced_at = now,
        .next_change = pricing_next_change(pricing),
        .offers = (pricing_prices(pricing).offer != NO_AMOUNT ? OFFER_RUNNING : 0) |
                  (pricing_next_offer(pricing) ? OFFER_SCHEDULED : 0),
    };
}

/* Returns the update that all the ends of this write share, opening it at the first. */
static int64_t record_end(const struct catalog_write *write, struct ended_prices *ends, const char *sku)
{
    if (ends->update == 0)
        ends->update = storage_update_open(write->db, "offer_end", SCHEDULE_AUTHOR, write->now);
    if (ends->count++ < SKUS_IN_EVENT)
        json_array_append_new(ends->skus, json_string(sku));
    storage_update_product(write->db, ends->update, sku, true);
    return ends->update;
}

/* Records what happens to a product at one instant. A start is credited to the update and the author that
 * scheduled it. An end has no such update, so it gets a new one. */
static void record_step(const struct catalog_write *write, struct ended_prices *ends, struct product *product,
                        int64_t at)
{
    struct pricing *pricing = &product->pricing;
    struct scheduled_price started = {.author = SCHEDULE_AUTHOR};
    for (size_t i = 0; i < pricing->scheduled_count && pricing->scheduled[i].starts == at; i++) {
        started = pricing->scheduled[i];
        storage_update_start(write->db, product->sku, at);
    }
    struct prices before = pricing_prices(pricing);
    pricing_advance(pricing, at);
    struct prices after = pricing_prices(pricing);
    if (!prices_differ(&before, &after))
        return;

    if (started.starts == 0)
        started.update = record_end(write, ends, product->sku);
    struct catalog_write then = *write;
    then.now = at;
    then.author = started.author;
    then.source = SCHEDULE_AUTHOR;
    then.update = started.update;
    catalog_record_prices(&then, product->sku, &after, false);
}

static void record_due_product(const struct catalog_write *write, struct ended_prices *ends, const char *sku)
{
    struct product product;
    if (!storage_product(write->db, sku, &product))
        return;
    pricing_advance(&product.pricing, product.progress.announced_at);
    for (int64_t at; (at = pricing_next_change(&product.pricing)) != 0 && at <= write->now;)
        record_step(write, ends, &product, at);
    product_set_progress(&product, write->now);
    storage_set_product_progress(write->db, &product);
}

void catalog_record_due_changes(const struct catalog_write *write)
{
    struct ended_prices ends = {.skus = json_array()};
    for (size_t count = DUE_BATCH; count == DUE_BATCH;) {
        json_t *skus = storage_skus_due(write->db, write->now, DUE_BATCH);
        count = json_array_size(skus);
        for (size_t i = 0; i < count; i++)
            record_due_product(write, &ends, json_string_value(json_array_get(skus, i)));
        json_decref(skus);
    }
    if (ends.update != 0)
        storage_emit(write->db, "offer.ended",
                     json_pack("{sI sI sO}", "update", (json_int_t)ends.update, "count",
                               (json_int_t)ends.count, "skus", ends.skus));
    json_decref(ends.skus);
}

static void rewind_product(struct catalog_write *write, struct product *product)
{
    struct pricing *pricing = &product->pricing;
    int64_t announced_at = product->progress.announced_at;
    struct pricing ahead = *pricing;
    pricing_advance(&ahead, announced_at);
    pricing_advance(pricing, write->now);

    struct prices recorded = pricing_prices(&ahead);
    struct prices prices = pricing_prices(pricing);
    if (prices_differ(&recorded, &prices))
        catalog_record_prices(write, product->sku, &prices, false);
    storage_update_product(write->db, write->update, product->sku, !pricing_equal(&ahead, pricing));
    /* Prices that started only because the clock was ahead must wait for their time again. */
    for (size_t i = 0; i < pricing->scheduled_count && pricing->scheduled[i].starts <= announced_at; i++) {
        const struct scheduled_price *entry = &pricing->scheduled[i];
        storage_update_schedule(write->db, entry->update, product->sku, entry->starts);
    }
    product_set_progress(product, write->now);
    storage_set_product_progress(write->db, product);
}

void catalog_rewind(struct catalog_write *write, int64_t wall_clock)
{
    write->now = wall_clock;
    write->update = storage_update_open(write->db, "clock", write->author, wall_clock);
    storage_set_catalog_clock(write->db, wall_clock);
    json_t *skus = storage_skus_recorded_after(write->db, wall_clock);
    for (size_t i = 0; i < json_array_size(skus); i++) {
        struct product product;
        if (storage_product(write->db, json_string_value(json_array_get(skus, i)), &product))
            rewind_product(write, &product);
    }
    json_decref(skus);
}
