#include "server/zones/time_zone.h"

#include <pthread.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/zones/zone_files.h"

struct loaded_zone {
    char *name; /* NULL while the slot is unused. */
    int64_t read_at;
    struct tzif *file;
    UCalendar *calendar; /* Only for a zone that had no file when it was first used. */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* A gateway uses its store's zone and UTC. The other slots are for a change of the setting. */
static struct loaded_zone loaded[4];
static size_t oldest;

bool time_zone_is_known(const char *zone)
{
    struct tzif *file = zone_file_read(zone);
    UCalendar *calendar = file ? NULL : zone_calendar_open(zone);
    bool is_known = file || calendar;
    free(file);
    ucal_close(calendar);
    return is_known;
}

static struct loaded_zone *load(const char *name, int64_t now)
{
    struct loaded_zone *zone = &loaded[oldest];
    oldest = (oldest + 1) % COUNT_OF(loaded);
    free(zone->name);
    free(zone->file);
    ucal_close(zone->calendar);
    *zone = (struct loaded_zone){xstrdup(name), now, zone_file_read(name), NULL};
    if (zone->file)
        return zone;
    zone->calendar = zone_calendar_open(name);
    log_warn("the system has no data for a time zone; install or upgrade tzdata", "zone=%s using=%s", name,
             zone->calendar ? "ICU" : "UTC");
    return zone;
}

/* A file that has gone or is damaged leaves the rules as they were. */
static void read_again(struct loaded_zone *zone, int64_t now)
{
    struct tzif *file = zone_file_read(zone->name);
    zone->read_at = now;
    if (file) {
        free(zone->file);
        zone->file = file;
    }
}

/* The result is valid while `lock` is held. */
static struct loaded_zone *find(const char *name)
{
    int64_t now = clock_now();
    for (struct loaded_zone *zone = loaded; zone < loaded + COUNT_OF(loaded); zone++) {
        if (!zone->name || strcmp(zone->name, name) != 0)
            continue;
        if (llabs(now - zone->read_at) >= MINUTE_MS)
            read_again(zone, now);
        return zone;
    }
    return load(name, now);
}

static int64_t offset_at(struct loaded_zone *zone, int64_t instant)
{
    if (zone->file)
        return tzif_offset(zone->file, instant / SECOND_MS - (instant % SECOND_MS < 0)) * SECOND_MS;
    if (!zone->calendar)
        return 0;
    UErrorCode status = U_ZERO_ERROR;
    ucal_setMillis(zone->calendar, (UDate)instant, &status);
    return ucal_get(zone->calendar, UCAL_ZONE_OFFSET, &status) +
           ucal_get(zone->calendar, UCAL_DST_OFFSET, &status);
}

int64_t time_zone_wall_time(const char *zone, int64_t instant)
{
    pthread_mutex_lock(&lock);
    int64_t offset = offset_at(find(zone), instant);
    pthread_mutex_unlock(&lock);
    return instant + offset;
}

/* No zone is a day from UTC, and none changes its clocks twice in two days. So only the offsets of a day
 * before and a day after can apply. */
static int64_t instant_of(struct loaded_zone *zone, int64_t wall_time)
{
    int64_t before = offset_at(zone, wall_time - DAY_MS);
    if (offset_at(zone, wall_time - before) == before)
        return wall_time - before;
    int64_t after = offset_at(zone, wall_time + DAY_MS);
    if (offset_at(zone, wall_time - after) == after)
        return wall_time - after;

    /* The time is skipped, by a change that lies between its two readings. */
    int64_t early = wall_time - after, late = wall_time - before;
    while (late - early > 1) {
        int64_t middle = early + (late - early) / 2;
        if (offset_at(zone, middle) == before)
            early = middle;
        else
            late = middle;
    }
    return late;
}

int64_t time_zone_instant(const char *zone, int64_t wall_time)
{
    pthread_mutex_lock(&lock);
    int64_t instant = instant_of(find(zone), wall_time);
    pthread_mutex_unlock(&lock);
    return instant;
}
