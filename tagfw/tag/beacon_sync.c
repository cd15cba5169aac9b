#include "tagfw/tag/beacon_sync.h"

#include "proto/air/radio.h"
#include "tagfw/tag/board_time.h"

/* The drift is measured over the last one to two spans of this length: 8 to 16 s. */
#define MARK_SLOTS 256u
/* Slots of measurement after which the drift is good enough for the times within one slot. */
#define STEADY_SLOTS 4u
/* Slots of measurement after which it is good enough to sleep through a whole cycle. */
#define LEARNED_SLOTS 16u
#define QUICK_MISSES 4u /* Until this many misses in a row, the tag tries the very next beacon. */
#define LOST_MISSES 8u
/* The access point's sending and the tag's listening may each be off by ACTION_JITTER_US. */
#define JITTER_US (2u * ACTION_JITTER_US)
#define WIDEST_MARGIN_US (AIR_SLOT_US / 2u) /* Any wider, and the window would reach another beacon's. */
/* 128 s, longer than a tag sleeps between beacons. The cap keeps the margin's arithmetic within 32 bits. */
#define LONGEST_SPAN_SLOTS 4096

/* How wrong a clock's rate may be before it has been measured, and how far it may then wander between two
 * beacons. An uncalibrated RC oscillator is off by up to 5% on the nRF52840. */
static const struct {
    uint16_t unknown_ppm;
    uint16_t wander_ppm;
} clocks[] = {
    [BOARD_CLOCK_CRYSTAL] = {1000, 20},
    [BOARD_CLOCK_RC] = {60000, 100},
};

/* Extra margin, by the number of misses. One miss is usually a lost frame, not drift, so it adds none. */
static const uint16_t widening_ppm[QUICK_MISSES] = {0, 0, 300, 1000};

static uint64_t measured_slots(const struct beacon_sync *sync)
{
    return sync->last.slot - sync->older.slot;
}

static uint32_t margin_with(const struct beacon_sync *sync, uint64_t slot, uint32_t extra_ppm)
{
    uint32_t slots = (uint32_t)min_u64(slot - sync->last.slot, LONGEST_SPAN_SLOTS);
    uint32_t measured = (uint32_t)min_u64(measured_slots(sync), LONGEST_SPAN_SLOTS);
    uint32_t ppm = extra_ppm + (measured ? clocks[sync->clock].wander_ppm : clocks[sync->clock].unknown_ppm);
    uint32_t margin = JITTER_US + slots * ppm / (uint32_t)(SECOND / AIR_SLOT_US);
    /* The jitter of the two marks is an error in the measured drift. */
    if (measured)
        margin += JITTER_US * slots / measured;
    return margin < WIDEST_MARGIN_US ? margin : WIDEST_MARGIN_US;
}

void beacon_sync_start(struct beacon_sync *sync, enum board_clock clock, uint16_t slot, uint64_t at)
{
    const struct beacon_mark mark = {slot, at};
    *sync = (struct beacon_sync){.clock = clock, .last = mark, .older = mark, .newer = mark};
}

void beacon_sync_update(struct beacon_sync *sync, uint64_t slot, uint64_t at)
{
    uint64_t expected = beacon_sync_slot_time(sync, slot);
    /* A beacon outside the usual margin means that the clock's rate has changed, so measure it afresh. */
    if ((at > expected ? at - expected : expected - at) > margin_with(sync, slot, 0))
        sync->older = sync->newer = sync->last;
    sync->last = (struct beacon_mark){slot, at};
    sync->misses = 0;
    if (slot - sync->newer.slot >= MARK_SLOTS) {
        sync->older = sync->newer;
        sync->newer = sync->last;
    }
    int64_t span = (int64_t)(measured_slots(sync) * AIR_SLOT_US);
    sync->drift = (int32_t)(((int64_t)(at - sync->older.at) - span) * (1 << DRIFT_SHIFT) / span);
}

uint64_t beacon_sync_slot_time(const struct beacon_sync *sync, uint64_t slot)
{
    uint64_t span = (slot - sync->last.slot) * AIR_SLOT_US;
    return sync->last.at + span + (uint64_t)drift_over(span, sync->drift);
}

uint32_t beacon_sync_margin(const struct beacon_sync *sync, uint64_t slot)
{
    return margin_with(sync, slot,
                       widening_ppm[sync->misses < QUICK_MISSES ? sync->misses : QUICK_MISSES - 1]);
}

uint64_t beacon_sync_first_slot(const struct beacon_sync *sync, uint64_t time)
{
    uint64_t passed = time > sync->last.at ? time - sync->last.at : 0;
    uint64_t slot = sync->last.slot + 1;
    if (passed > AIR_SLOT_US) /* Rare, so that the usual wake-up is spared the division. */
        slot += (passed - (uint64_t)drift_over(passed, sync->drift)) / AIR_SLOT_US;
    while (beacon_sync_slot_time(sync, slot) - beacon_sync_margin(sync, slot) < time)
        slot++;
    return slot;
}

uint64_t beacon_sync_last_safe_slot(const struct beacon_sync *sync)
{
    if (beacon_sync_is_failing(sync))
        return UINT64_MAX;
    if (sync->misses > 0)
        return sync->last.slot;
    uint64_t measured = measured_slots(sync);
    /* While learning, sleep at most three times the span measured so far, which keeps the margin narrow. */
    return measured < LEARNED_SLOTS ? sync->last.slot + 3 * measured : UINT64_MAX;
}

bool beacon_sync_is_steady(const struct beacon_sync *sync)
{
    return measured_slots(sync) >= STEADY_SLOTS;
}

bool beacon_sync_is_failing(const struct beacon_sync *sync)
{
    return sync->misses >= QUICK_MISSES;
}

bool beacon_sync_is_lost(const struct beacon_sync *sync)
{
    return sync->misses >= LOST_MISSES;
}
