#include "server/catalog/write.h"

#include <string.h>

#include "server/base/fields.h"
#include "server/catalog/change_json.h"
#include "server/catalog/clock.h"
#include "server/catalog/money.h"
#include "server/catalog/product_json.h"
#include "server/catalog/schedule.h"
#include "server/catalog/search.h"
#include "server/storage/price_history.h"
#include "server/storage/products.h"
#include "server/storage/updates.h"

enum {
    CONVERSION_BATCH = 1000 /* SKUs read at a time, which bounds memory. */
};

void catalog_write_begin(struct catalog_write *write, const char *kind, int64_t wall_clock)
{
    if (write->settings.currency[0] == '\0')
        catalog_settings_load(write->db, &write->settings);
    write->now = catalog_clock_now(write->db, wall_clock);
    if (write->dry_run)
        return;
    storage_set_catalog_clock(write->db, write->now);
    catalog_record_due_changes(write);
    if (kind)
        write->update = storage_update_open(write->db, kind, write->author, write->now);
}

bool catalog_fail_unknown(const char *sku, struct error *error)
{
    return FAIL_FIELD(error, ERROR_NOT_FOUND, "sku", "there is no product \"%s\"", sku);
}

static bool load(struct catalog_write *write, const char *sku, struct product *product)
{
    if (!storage_product(write->db, sku, product))
        return false;
    pricing_advance(&product->pricing, write->now);
    return true;
}

static bool has_start(const struct pricing *pricing, int64_t starts)
{
    for (size_t i = 0; i < pricing->scheduled_count; i++)
        if (pricing->scheduled[i].starts == starts)
            return true;
    return false;
}

/* Tells the updates that wait for a scheduled price that the change has removed it. True if there was one. */
static bool withdraw_dropped(struct catalog_write *write, const struct product *old,
                             const struct pricing *new)
{
    bool withdrew = false;
    for (size_t i = 0; i < old->pricing.scheduled_count; i++) {
        int64_t starts = old->pricing.scheduled[i].starts;
        if (!has_start(new, starts)) {
            storage_update_withdraw(write->db, old->sku, starts);
            withdrew = true;
        }
    }
    return withdrew;
}

static void save(struct catalog_write *write, const struct product *old, struct product *new)
{
    bool is_new = old->id == 0;
    product_set_progress(new, write->now);
    if (is_new || !product_details_equal(&old->details, &new->details)) {
        char search[SEARCH_TEXT_SIZE];
        search_text_of(new, search);
        if (is_new)
            storage_add_product(write->db, new, search);
        else
            storage_set_product_details(write->db, new, search);
    }
    if (!is_new && !pricing_equal(&old->pricing, &new->pricing))
        storage_set_product_pricing(write->db, new);

    struct prices before = pricing_prices(&old->pricing);
    struct prices after = pricing_prices(&new->pricing);
    if (prices_differ(&before, &after))
        catalog_record_prices(write, new->sku, &after, is_new);
}

static void add_labels_to_update(struct catalog_write *write, const struct product *old,
                                 const struct product *new, int64_t scheduled_for, bool changed)
{
    bool withdrew = withdraw_dropped(write, old, &new->pricing);
    if (scheduled_for != 0)
        storage_update_schedule(write->db, write->update, new->sku, scheduled_for);
    if (changed || withdrew || scheduled_for == 0)
        storage_update_product(write->db, write->update, new->sku, changed);
}

bool catalog_write_change(struct catalog_write *write, const struct product_change *change,
                          struct write_outcome *outcome, struct error *error)
{
    struct product old;
    if (!load(write, change->sku, &old)) {
        if (change->kind != CHANGE_PUT && change->kind != CHANGE_FILE_ROW)
            return catalog_fail_unknown(change->sku, error);
        product_init(&old, change->sku);
    }
    struct product new = old;
    struct change_context context = {&write->settings, write->now, write->setter, write->update,
                                     write->author};
    struct change_effect effect;
    bool applied = product_apply(&new, change, &context, &effect, error);
    if (applied) {
        bool changed =
            !pricing_equal(&old.pricing, &new.pricing) || !product_details_equal(&old.details, &new.details);
        outcome->result = old.id == 0 ? WRITE_CREATED : changed ? WRITE_UPDATED : WRITE_UNCHANGED;
        outcome->old_price = pricing_prices(&old.pricing).current;
        outcome->new_price = pricing_prices(&new.pricing).current;
        if (changed && !write->dry_run)
            save(write, &old, &new);
        if (!write->dry_run)
            add_labels_to_update(write, &old, &new, effect.scheduled_for, changed);
    }
    free(effect.fields);
    return applied;
}

bool catalog_write_product(struct catalog_write *write, enum change_kind kind, const char *sku,
                           const json_t *body, struct write_outcome *outcome, struct error *error)
{
    struct json_change read;
    bool written = json_change_read(body, kind, sku, &write->settings, &read, error) &&
                   catalog_write_change(write, &read.change, outcome, error);
    json_change_free(&read);
    return written;
}

struct price_entry {
    struct product_change change;
    size_t index;
};

static int compare_entries(const void *a, const void *b)
{
    const struct price_entry *first = a;
    const struct price_entry *second = b;
    int order = strcmp(first->change.sku, second->change.sku);
    return order ? order : (first->index > second->index) - (first->index < second->index);
}

static bool fail_at_entry(size_t index, struct error *error)
{
    if (error->kind == ERROR_NOT_FOUND) /* A 404 would say that the route is missing. */
        error->kind = ERROR_INVALID;
    return FAIL_IN_ENTRY(error, "", index, ".");
}

/* Entries are applied in SKU order, so that a large batch visits each page of the database once. */
bool catalog_write_prices(struct catalog_write *write, const json_t *array, struct error *error)
{
    if (!fields_batch(array, error))
        return false;
    size_t count = json_array_size(array);
    struct price_entry *entries = xcalloc(count + 1, sizeof *entries);
    bool written = true;
    for (size_t i = 0; i < count && written; i++) {
        entries[i].index = i;
        written = price_entry_read(json_array_get(array, i), &write->settings, &entries[i].change, error) ||
                  fail_at_entry(i, error);
    }
    if (written)
        qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < count && written; i++) {
        struct write_outcome outcome;
        written = catalog_write_change(write, &entries[i].change, &outcome, error) ||
                  fail_at_entry(entries[i].index, error);
    }
    free(entries);
    return written;
}

bool catalog_delete_product(struct catalog_write *write, const char *sku, struct error *error)
{
    struct product product;
    if (!load(write, sku, &product))
        return catalog_fail_unknown(sku, error);
    struct pricing none;
    pricing_init(&none);
    withdraw_dropped(write, &product, &none);
    storage_delete_product(write->db, &product);
    storage_close_history(write->db, sku, write->now);
    storage_update_product(write->db, write->update, sku, true);
    return true;
}

bool catalog_withdraw_scheduled(struct catalog_write *write, const char *sku, const char *id,
                                struct error *error)
{
    struct product old;
    if (!load(write, sku, &old))
        return catalog_fail_unknown(sku, error);
    for (size_t i = 0; i < old.pricing.scheduled_count; i++) {
        char text[SCHEDULED_ID_SIZE];
        if (strcmp(scheduled_price_id(&old.pricing.scheduled[i], text), id) != 0)
            continue;
        struct product new = old;
        pricing_unschedule(&new.pricing, i);
        save(write, &old, &new);
        add_labels_to_update(write, &old, &new, 0, true);
        return true;
    }
    return FAIL_FIELD(error, ERROR_NOT_FOUND, "id", "the product has no such scheduled price");
}

static bool convert_product(struct catalog_write *write, int old_decimals, const char *sku,
                            struct error *error)
{
    int decimals = write->settings.decimals;
    struct product product;
    if (!load(write, sku, &product))
        return true;
    int64_t *deposit = &product.details.deposit;
    if (!pricing_convert(&product.pricing, old_decimals, decimals) ||
        (*deposit != NO_AMOUNT && money_convert(*deposit, old_decimals, decimals, deposit) != MONEY_OK))
        return FAIL_FIELD(error, ERROR_CONFLICT, "currency",
                          "product \"%s\" has an amount that %s, with %d decimals, cannot hold; "
                          "change or delete it first",
                          sku, write->settings.currency, decimals);

    if (decimals != old_decimals) {
        char search[SEARCH_TEXT_SIZE];
        search_text_of(&product, search);
        storage_set_product_details(write->db, &product, search);
        storage_set_product_pricing(write->db, &product);
    }
    struct prices prices = pricing_prices(&product.pricing);
    catalog_record_prices(write, sku, &prices, false);
    return true;
}

bool catalog_change_currency(struct catalog_write *write, const struct catalog_settings *new,
                             struct error *error)
{
    int old_decimals = write->settings.decimals;
    write->settings = *new;
    json_t *skus = storage_skus(write->db, "", CONVERSION_BATCH);
    bool converted = true;
    while (converted && json_array_size(skus) > 0) {
        const char *sku = NULL;
        for (size_t i = 0; converted && i < json_array_size(skus); i++) {
            sku = json_string_value(json_array_get(skus, i));
            converted = convert_product(write, old_decimals, sku, error);
        }
        json_t *next = storage_skus(write->db, sku, CONVERSION_BATCH);
        json_decref(skus);
        skus = next;
    }
    json_decref(skus);
    return converted;
}
