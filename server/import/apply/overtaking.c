#include "server/import/apply/overtaking.h"

#include "server/storage/passed_files.h"

static void skip_overtaken(struct db *db, struct price_list *list, int64_t turn)
{
    size_t kept = 0, rows = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (storage_is_overtaken(db, OVERTAKEN_SKU, list->records[i].change.sku, turn))
            rows += list->records[i].row_count;
        else
            list->records[kept++] = list->records[i];
    }
    list->count = kept;
    list->skipped += rows;
    if (rows > 0)
        problems_add(&list->problems, SEVERITY_ERROR, 0, NULL,
                     "the file was finished late, and a newer one has already given the product of %zu row%s",
                     rows, rows == 1 ? "" : "s");
}

void overtaking_settle(struct db *db, struct price_list *list, int64_t turn)
{
    if (turn)
        skip_overtaken(db, list, turn);
    int64_t older = storage_passed_turn_before(db, turn);
    for (size_t i = 0; older && i < list->count; i++)
        storage_overtake(db, OVERTAKEN_SKU, list->records[i].change.sku, older);
}
