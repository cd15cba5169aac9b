#include "server/delivery/clock_witness.h"

#include "proto/board.h"
#include "server/base/alloc.h"

enum {
    /* How fast or slow a tag may count without beacons. These are several times what it does at a steady
     * temperature, since a shop without power does not keep its temperature. */
    CRYSTAL_PPM = 100,
    RC_PPM = 500,
    WIRED_RC_PPM = 20000, /* With no beacons to correct it by. */
    /* Witnesses with both limits that are enough if they all agree, and if they do not. */
    ENOUGH_AGREEING = 3,
    ENOUGH_DIFFERING = 7,
};

/* An uptime is in whole seconds, and a status takes a moment to arrive. */
#define READING_ERROR_MS (3 * SECOND_MS)

/* An uptime disputes the clock only by more than this, since a stalled link can hold a status for 10 s. */
#define LEAST_UPTIME_DISPUTE_MS (15 * SECOND_MS)

static int64_t drift_over(const struct tag *tag, int64_t span)
{
    const struct air_status *status = &tag->contact.status;
    int64_t rc_ppm = status->board & BOARD_WIRED ? WIRED_RC_PPM : RC_PPM;
    return READING_ERROR_MS + span / 1000 * (status->flags & AIR_RC_CLOCK ? rc_ppm : CRYSTAL_PPM) / 1000;
}

/* A countdown is set again hourly, or daily while it has over a week to run, so it may be that much older
 * than the last status. */
static int64_t countdown_drift(const struct tag *tag, int64_t switch_time)
{
    int64_t span = earlier(later(switch_time - tag->report.last_seen, 0), OFFER_END_HORIZON_MS);
    return drift_over(tag, span + span / 7 + HOUR_MS);
}

struct clock_witness clock_witness_of(const struct tag *tag, struct recorded_switches switches)
{
    const struct air_status *status = &tag->contact.status;
    const struct uptime_reading *before = &tag->report.uptime;
    int64_t heard_at = tag->contact.heard_at;
    struct clock_witness witness = {tag->id, NO_EARLIEST, NO_LATEST, NO_EARLIEST, 0};
    if (before->boot_id != 0 && before->boot_id == status->boot_id && status->uptime_s >= before->seconds) {
        int64_t passed = (status->uptime_s - before->seconds) * SECOND_MS;
        witness.earliest = before->time + passed - drift_over(tag, passed) - heard_at;
        witness.latest = before->time + passed + drift_over(tag, passed) - heard_at;
    } else if (switches.staged != 0 && (status->flags & (AIR_ARMED | AIR_RESUMED)) == AIR_ARMED) {
        witness.latest = switches.staged + countdown_drift(tag, switches.staged) - heard_at;
    }

    /* A switch that the tag's own count contradicts was a fault. */
    int64_t drift = countdown_drift(tag, switches.current);
    if (switches.current != 0 && switches.current - drift - heard_at <= witness.latest) {
        witness.switch_offset = switches.current - heard_at;
        witness.switch_drift = drift;
        witness.earliest = later(witness.earliest, witness.switch_offset - drift);
    }
    return witness;
}

static bool switch_disputes(const struct clock_witness *witness, int64_t offset)
{
    return witness->switch_offset != NO_EARLIEST && witness->switch_offset - witness->switch_drift > offset;
}

bool clock_witness_disputes(const struct clock_witness *witness, int64_t offset)
{
    return switch_disputes(witness, offset) || witness->earliest > offset + LEAST_UPTIME_DISPUTE_MS;
}

bool clock_witnesses_suffice(const struct clock_witness *witnesses, size_t count)
{
    size_t complete = 0;
    int64_t earliest = NO_EARLIEST, latest = NO_LATEST;
    for (const struct clock_witness *witness = witnesses; witness < witnesses + count; witness++) {
        complete += witness->earliest != NO_EARLIEST && witness->latest != NO_LATEST;
        earliest = later(earliest, witness->earliest);
        latest = earlier(latest, witness->latest);
    }
    return complete >= (earliest <= latest ? ENOUGH_AGREEING : ENOUGH_DIFFERING);
}

/* All the witnesses' limits, each sorted. */
struct limits {
    size_t count;
    int64_t *earliest;
    int64_t *latest;
};

static int compare_offsets(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

static size_t count_below(const int64_t *sorted, size_t count, int64_t offset)
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (sorted[middle] < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool has_passed(const struct limits *limits, int64_t offset, size_t least_supporters)
{
    size_t supporters = limits->count - count_below(limits->earliest, limits->count, offset);
    return supporters >= least_supporters && supporters > count_below(limits->latest, limits->count, offset);
}

struct proven_time clock_witnesses_prove(const struct clock_witness *witnesses, size_t count, int64_t offset)
{
    struct limits limits = {count, xcalloc(count + 1, sizeof(int64_t)), xcalloc(count + 1, sizeof(int64_t))};
    for (size_t i = 0; i < count; i++) {
        limits.earliest[i] = witnesses[i].earliest;
        limits.latest[i] = witnesses[i].latest;
    }
    qsort(limits.earliest, count, sizeof(int64_t), compare_offsets);
    qsort(limits.latest, count, sizeof(int64_t), compare_offsets);

    struct proven_time proven = {.offset = NO_EARLIEST};
    for (const struct clock_witness *witness = witnesses; witness < witnesses + count; witness++) {
        if (switch_disputes(witness, offset) && witness->switch_offset > proven.offset &&
            has_passed(&limits, witness->switch_offset - witness->switch_drift, 1))
            proven = (struct proven_time){witness->switch_offset, witness->tag_id};
        if (clock_witness_disputes(witness, offset) && witness->earliest > proven.offset &&
            has_passed(&limits, witness->earliest, 2))
            proven = (struct proven_time){witness->earliest, witness->tag_id};
    }
    free(limits.earliest);
    free(limits.latest);
    return proven;
}
