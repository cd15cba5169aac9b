#include "server/catalog/clock.h"

#include "server/base/instant.h"
#include "server/storage/products.h"

/* A smaller step back is waited out, so that no label changes twice. */
#define SMALL_STEP (5 * MINUTE_MS)

/* Long enough for a time server to answer after a boot. */
#define TIME_SERVER_WAIT (15 * MINUTE_MS)

int64_t catalog_clock_now(struct db *db, int64_t wall)
{
    int64_t reached = storage_catalog_clock(db);
    return wall > reached ? wall : reached;
}

bool clock_watch_should_rewind(struct clock_watch *watch, int64_t wall, int64_t steady, int64_t reached)
{
    bool leapt = (wall - watch->wall) - (steady - watch->steady) > SMALL_STEP;
    if (leapt && watch->wall >= CLOCK_EARLIEST_PLAUSIBLE)
        watch->before_leap = watch->wall;
    watch->wall = wall;
    watch->steady = steady;

    if (wall < CLOCK_EARLIEST_PLAUSIBLE || reached - wall <= SMALL_STEP) {
        watch->behind_since = 0;
        return false;
    }
    if (watch->behind_since == 0)
        watch->behind_since = steady;
    /* A clock that returns to where it was before a leap has been corrected, so there is no need to wait. */
    bool undoes_leap = watch->before_leap != 0 && wall >= watch->before_leap - SMALL_STEP;
    return undoes_leap || steady - watch->behind_since >= TIME_SERVER_WAIT;
}
