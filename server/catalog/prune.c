#include "server/catalog/prune.h"

#include "server/catalog/book/replay.h"
#include "server/storage/price_history.h"

enum {
    PRUNED_SKUS = 200 /* In one job. It must be short, since other writes wait. */
};

bool catalog_prune(struct db *db, int64_t cutoff)
{
    json_t *skus = storage_skus_with_old_history(db, cutoff, PRUNED_SKUS);
    json_t *pruned = json_object();
    size_t count = json_array_size(skus);
    for (size_t i = 0; i < count; i++) {
        const char *sku = json_string_value(json_array_get(skus, i));
        if (json_object_get(pruned, sku))
            continue;
        json_object_set_new(pruned, sku, json_true());
        book_prune(db, sku, cutoff); /* First, since it reads the marks in the history. */
        storage_delete_old_history(db, sku, cutoff);
    }
    json_decref(pruned);
    json_decref(skus);
    return count == PRUNED_SKUS;
}
