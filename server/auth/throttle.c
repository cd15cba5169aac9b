#include "server/auth/throttle.h"

#include "server/base/alloc.h"

#include <string.h>

struct record {
    int64_t clear_at; /* Each attempt moves this on by one interval. */
    char key[];
};

int64_t throttle_wait(struct throttle *throttle, const char *key, int64_t now)
{
    struct record *record = map_get_text(&throttle->records, key);
    if (!record)
        return 0;
    /* A clock that was set back must not lengthen the wait. */
    if (record->clear_at > now + throttle->burst * throttle->interval)
        record->clear_at = now + throttle->burst * throttle->interval;
    int64_t wait = record->clear_at - now - (throttle->burst - 1) * throttle->interval;
    return wait > 0 ? wait : 0;
}

static void forget_expired(struct throttle *throttle, int64_t now)
{
    struct map kept = {0};
    size_t cursor = 0;
    for (struct record *record; (record = map_next(&throttle->records, &cursor));) {
        if (record->clear_at > now)
            map_put_text(&kept, record->key, record);
        else
            free(record);
    }
    map_free(&throttle->records, NULL);
    throttle->records = kept;
    /* Doubling keeps the cost for each attempt constant, and the 64 avoids sweeping a nearly empty map. */
    throttle->sweep_at = 2 * kept.count + 64;
}

void throttle_count(struct throttle *throttle, const char *key, int64_t now)
{
    if (throttle->records.count >= throttle->sweep_at)
        forget_expired(throttle, now);
    struct record *record = map_get_text(&throttle->records, key);
    if (!record) {
        record = xcalloc(1, sizeof *record + strlen(key) + 1);
        memcpy(record->key, key, strlen(key) + 1);
        map_put_text(&throttle->records, key, record);
    }
    record->clear_at = (record->clear_at > now ? record->clear_at : now) + throttle->interval;
}

void throttle_uncount(struct throttle *throttle, const char *key)
{
    struct record *record = map_get_text(&throttle->records, key);
    if (record)
        record->clear_at -= throttle->interval;
}

void throttle_free(struct throttle *throttle)
{
    map_free(&throttle->records, free);
}
