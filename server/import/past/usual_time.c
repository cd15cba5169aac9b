/* Each quarter of an hour in the coming week is tried as a usual time, against the same time on earlier days.
 * All times here are wall times, so that daylight saving moves nothing. */
#include "server/import/past/usual_time.h"

#include "server/base/alloc.h"
#include "server/zones/time_zone.h"

#define STEP (15 * MINUTE_MS)
/* A file this near to a time came at that time. As with USUAL_TIME_GRACE, it is over an hour. */
#define NEAR (75 * MINUTE_MS)
/* A file that was up to this late shows how long to wait. A later one is taken for an exception. */
#define USUAL_DELAY (4 * HOUR_MS)
/* A file up to this early stands for the usual one, unless the list usually comes that often. */
#define EARLY (8 * HOUR_MS)

enum {
    WEEK = 7,
    ENOUGH_DAYS = 3, /* Two files at the same hour may be chance. */
};

struct arrivals {
    int64_t *times;
    size_t count;
    int64_t first, last;
};

/* What came at one time of day on the earlier days. */
struct habit {
    int hits;                 /* Days on which a file came. */
    int same_days, same_hits; /* The earlier days that were this day of the week, and the hits among them. */
    int repeats;              /* Hits that followed another file within EARLY. */
    bool is_daily;            /* It has come on ENOUGH_DAYS in a row. */
    int64_t delay;            /* The latest that a day's file came, from that time. */
};

/* INT64_MAX if there is none. */
static int64_t first_from(const struct arrivals *arrivals, int64_t time)
{
    size_t low = 0, high = arrivals->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (arrivals->times[middle] < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low < arrivals->count ? arrivals->times[low] : INT64_MAX;
}

static struct habit habit_at(const struct arrivals *arrivals, int64_t time)
{
    struct habit habit = {.delay = -NEAR};
    int in_a_row = 0;
    for (int back = 1; time - back * DAY_MS + NEAR >= arrivals->first; back++) {
        int64_t then = time - back * DAY_MS;
        if (then - NEAR > arrivals->last)
            continue;
        int64_t came = first_from(arrivals, then - NEAR);
        bool is_hit = came <= then + NEAR;
        habit.hits += is_hit;
        habit.same_days += back % WEEK == 0;
        habit.same_hits += back % WEEK == 0 && is_hit;
        habit.repeats += is_hit && first_from(arrivals, then - EARLY) < then - NEAR;
        in_a_row = is_hit ? in_a_row + 1 : 0;
        habit.is_daily |= in_a_row >= ENOUGH_DAYS;
        if (came <= then + USUAL_DELAY && came - then > habit.delay)
            habit.delay = came - then;
    }
    return habit;
}

static bool is_weekend(int64_t time)
{
    int64_t from_saturday = (time / DAY_MS + 5) % WEEK; /* Day 0 was a Thursday. */
    return from_saturday < 2;
}

static bool is_usual(const struct habit *habit, int64_t time, int64_t last)
{
    if (time - last < EARLY && 2 * habit->repeats <= habit->hits)
        return false;
    /* In the first week, nothing shows yet whether the shop opens at the weekend. */
    if (habit->same_days == 0)
        return habit->is_daily && !is_weekend(time);
    return 2 * habit->same_hits > habit->same_days && (habit->is_daily || habit->same_hits >= ENOUGH_DAYS);
}

static int64_t next_usual(const struct arrivals *arrivals)
{
    int64_t start = (arrivals->last + NEAR) / STEP * STEP + STEP;
    for (int64_t time = start; time < start + WEEK * DAY_MS; time += STEP) {
        struct habit habit = habit_at(arrivals, time);
        if (is_usual(&habit, time, arrivals->last))
            return time + habit.delay;
    }
    return 0;
}

static int compare_times(const void *a, const void *b)
{
    int64_t first = *(const int64_t *)a, second = *(const int64_t *)b;
    return (first > second) - (first < second);
}

int64_t usual_time_next(const int64_t instants[], size_t count, const char *zone)
{
    if (count < ENOUGH_DAYS)
        return 0;
    int64_t *times = xcalloc(count, sizeof *times);
    for (size_t i = 0; i < count; i++)
        times[i] = time_zone_wall_time(zone, instants[i]);
    qsort(times, count, sizeof *times, compare_times); /* Wall times go back when summer time ends. */
    int64_t next = next_usual(&(struct arrivals){times, count, times[0], times[count - 1]});
    free(times);
    return next ? time_zone_instant(zone, next) : 0;
}
