#include "server/chain/published_doubts.h"

#include "server/base/instant.h"
#include "server/storage/published.h"

#include <limits.h>

#define ZONE_SPREAD (26 * HOUR_MS) /* From UTC+14 to UTC-12. */
#define ALL_MEMBERS UINT_MAX

void doubts_add(struct db *db, const char *sku, int64_t until)
{
    storage_add_doubt(db, sku, &(struct doubt){.until = until, .members = ALL_MEMBERS});
}

void doubts_add_local_date(struct db *db, const char *sku, int64_t instant, int64_t now)
{
    if (instant > now)
        storage_add_doubt(db, sku, &(struct doubt){instant - ZONE_SPREAD, instant, ALL_MEMBERS, true});
}

/* A message that arrives while only some stores have reached a date can have another effect in each, so the
 * doubt is then about more than the date. */
void doubts_note_message(struct db *db, const char *sku, unsigned settled, int64_t now)
{
    size_t count;
    struct doubt *doubts = storage_doubts(db, sku, now, &count);
    if (count > 0)
        storage_delete_doubts(db, sku, now);
    for (size_t i = 0; i < count; i++) {
        struct doubt left = {.members = doubts[i].members};
        if (doubts[i].until > now)
            left.until = doubts[i].until;
        else
            left.members &= ~settled;
        storage_add_doubt(db, sku, &left);
    }
    free(doubts);
}

void doubts_note_row(struct db *db, const struct price_record *record, bool is_certain, int64_t now)
{
    const char *sku = record->change.sku;
    int64_t last_date = now;
    doubts_note_message(db, sku, is_certain ? record->change.given : 0, now);
    for (enum record_date date = 0; date < RECORD_DATE_COUNT; date++) {
        int64_t instant = price_record_date(record, date);
        last_date = instant > last_date ? instant : last_date;
        if (record->lacks_offset[date])
            doubts_add_local_date(db, sku, instant, now);
    }
    if (!is_certain)
        doubts_add(db, sku, last_date);
}

static bool has_local_date(const struct price_record *record, int64_t instant)
{
    for (enum record_date date = 0; date < RECORD_DATE_COUNT; date++)
        if (record->lacks_offset[date] && price_record_date(record, date) == instant)
            return true;
    return false;
}

/* A row that has the date itself says the same before and after it. */
bool doubts_cover_row(struct db *db, const struct price_record *record, int64_t now)
{
    size_t count;
    struct doubt *doubts = storage_doubts(db, record->change.sku, now, &count);
    bool covers = false;
    for (size_t i = 0; i < count; i++)
        covers |= (doubts[i].members & record->change.given) &&
                  !(doubts[i].is_only_a_date && has_local_date(record, doubts[i].until));
    free(doubts);
    return covers;
}
