#include "sim/world/clock.h"

#include <stdlib.h>

#include "sim/world/memory.h"

/* The heap is binary and starts at index 1. Each entry holds its own sort key, so that comparing two does
 * not have to follow pointers. */
struct sim_clock_entry {
    uint64_t at;
    uint64_t order; /* Breaks ties: the timer that was started first fires first. */
    struct sim_timer *timer;
};

static bool is_before(const struct sim_clock_entry *a, const struct sim_clock_entry *b)
{
    return a->at != b->at ? a->at < b->at : a->order < b->order;
}

static void put(struct sim_clock *clock, size_t position, struct sim_clock_entry entry)
{
    clock->heap[position] = entry;
    entry.timer->position = position;
}

/* Puts `entry` at `position`, and moves it up or down to where it belongs. */
static void sift(struct sim_clock *clock, size_t position, struct sim_clock_entry entry)
{
    for (; position > 1 && is_before(&entry, &clock->heap[position / 2]); position /= 2)
        put(clock, position, clock->heap[position / 2]);
    for (size_t child; (child = position * 2) <= clock->count; position = child) {
        if (child < clock->count && is_before(&clock->heap[child + 1], &clock->heap[child]))
            child++;
        if (!is_before(&clock->heap[child], &entry))
            break;
        put(clock, position, clock->heap[child]);
    }
    put(clock, position, entry);
}

void sim_timer_start(struct sim_clock *clock, struct sim_timer *timer, uint64_t at)
{
    if (!timer->position) {
        if (clock->count + 2 > clock->capacity) { /* The new entry, and the unused index 0. */
            clock->capacity = clock->capacity * 2 + 64;
            clock->heap = sim_reallocate(clock->heap, clock->capacity, sizeof *clock->heap);
        }
        timer->position = ++clock->count;
    }
    sift(clock, timer->position,
         (struct sim_clock_entry){at > clock->now ? at : clock->now, clock->starts++, timer});
}

void sim_timer_stop(struct sim_clock *clock, struct sim_timer *timer)
{
    size_t position = timer->position;
    if (!position)
        return;
    timer->position = 0;
    struct sim_clock_entry last = clock->heap[clock->count--];
    if (position <= clock->count)
        sift(clock, position, last);
}

uint64_t sim_timer_due(const struct sim_clock *clock, const struct sim_timer *timer)
{
    return timer->position ? clock->heap[timer->position].at : SIM_NEVER;
}

uint64_t sim_clock_next(const struct sim_clock *clock)
{
    return clock->count ? clock->heap[1].at : SIM_NEVER;
}

void sim_clock_run(struct sim_clock *clock, uint64_t until)
{
    while (clock->count && clock->heap[1].at <= until) {
        struct sim_timer *timer = clock->heap[1].timer;
        clock->now = clock->heap[1].at;
        sim_timer_stop(clock, timer);
        timer->fire(timer->context);
    }
    if (until > clock->now)
        clock->now = until;
}

void sim_clock_release(struct sim_clock *clock)
{
    free(clock->heap);
    *clock = (struct sim_clock){0};
}
