#include "tagfw/tag/countdown.h"

#include "proto/air/radio.h"
#include "proto/link/message.h"

_Static_assert(PICTURE_MAX_STAGED == AIR_MAX_STAGED, "an arm has a delay for each staged picture");

/* How old the slot that an arm names may be: the lifetime of the job that carried it, and 4 s to spare for
 * the link. */
#define OLDEST_ARM_SLOTS ((LINK_JOB_LIFETIME_S + 4) * SECOND / AIR_SLOT_US)
/* How far ahead it may be, since the gateway may name the slot that is about to begin. */
#define NEWEST_ARM_SLOTS 2

/* A saved count may fall behind by a quarter of itself, within these limits. They spare the flash. */
#define LEAST_LAG_S (10u * 60u)
#define MOST_LAG_S (6u * 3600u)
/* A count is saved this much too high, so that an arm which only corrects the drift needs no write. */
#define SAVED_EXTRA_S 5u
/* No arm gives more, however fast the board's clock is. */
#define LONGEST_SAVED_S (2 * (UINT32_MAX / 1000))

static uint32_t allowed_lag(uint32_t saved)
{
    return saved / 4 < LEAST_LAG_S ? LEAST_LAG_S : (uint32_t)min_u64(saved / 4, MOST_LAG_S);
}

/* Brings the saved counts up to date if one is too low, or lags too far. They are in the board's own seconds,
 * which last the same after a restart. */
static void save(struct countdown *countdown, uint64_t now)
{
    struct picture_state state = picture_flash_state(countdown->pictures);
    uint32_t counts[PICTURE_MAX_STAGED] = {0};
    bool is_stale = false;
    for (unsigned i = 0; i < PICTURE_MAX_STAGED; i++) {
        uint32_t saved = state.seconds_left[i];
        if (i >= countdown->count || !(countdown->offer_ends >> i & 1)) {
            is_stale |= saved != 0;
            continue;
        }
        uint32_t left = countdown->at[i] > now ? (uint32_t)((countdown->at[i] - now) / SECOND) + 1 : 1;
        counts[i] = left + SAVED_EXTRA_S;
        is_stale |= saved < left || saved - left >= allowed_lag(saved);
    }
    if (is_stale)
        picture_flash_save_countdowns(countdown->pictures, counts);
    countdown->save_at = countdown->offer_ends ? now + MINUTE : NEVER;
}

void countdown_start(struct countdown *countdown, struct picture_flash *pictures, uint64_t now)
{
    struct picture_state state = picture_flash_state(pictures);
    *countdown = (struct countdown){.pictures = pictures, .was_resumed = true, .save_at = now + MINUTE};
    for (unsigned i = 0; i < state.staged_count; i++) {
        if (state.seconds_left[i] == 0 || state.seconds_left[i] > LONGEST_SAVED_S)
            break;
        countdown->at[countdown->count++] = now + state.seconds_left[i] * SECOND;
        countdown->offer_ends |= (uint8_t)(1u << i);
    }
}

void countdown_stop(struct countdown *countdown)
{
    countdown->count = countdown->offer_ends = 0;
}

/* The number of staged pictures up to and including this one; 0 if it is not staged. */
static unsigned count_up_to(const struct picture_flash *pictures, uint32_t generation)
{
    struct picture_state state = picture_flash_state(pictures);
    unsigned count = state.staged_count;
    while (count > 0 && state.staged[count - 1].generation != generation)
        count--;
    return count;
}

enum air_result countdown_arm(struct countdown *countdown, const struct air_command *command,
                              const struct slot_time *time)
{
    unsigned count = count_up_to(countdown->pictures, command->generation);
    if (count == 0 || count > command->count)
        return AIR_NOT_STAGED;
    /* The gateway meant to move the times, so the old ones must not stand even if the new are refused. */
    countdown_stop(countdown);
    picture_flash_withdraw(countdown->pictures, count);
    int64_t age = (int16_t)(time->slot - command->slot);
    bool is_fresh = age >= -NEWEST_ARM_SLOTS && age <= (int64_t)OLDEST_ARM_SLOTS;
    for (unsigned i = 0; is_fresh && i < count; i++) {
        unsigned from_last = count - 1 - i;
        int64_t left = (int64_t)(command->delays_ms[from_last] * MILLISECOND) - age * AIR_SLOT_US;
        uint64_t span = left > 0 ? (uint64_t)left : 0;
        countdown->at[countdown->count++] = time->slot_at + span + (uint64_t)drift_over(span, time->drift);
        countdown->offer_ends |= (uint8_t)((command->offer_ends >> from_last & 1u) << i);
    }
    countdown->was_resumed = false;
    countdown->drift = countdown->armed_drift = time->drift;
    save(countdown, time->slot_at);
    return is_fresh ? AIR_OK : AIR_STALE_SLOT;
}

void countdown_set_drift(struct countdown *countdown, uint64_t now, int32_t drift)
{
    /* A resumed countdown has lost the drift that it allows for, so it cannot be corrected. */
    if (countdown->count == 0 || countdown->was_resumed ||
        !drift_is_believable(drift, countdown->armed_drift))
        return;
    for (unsigned i = 0; i < countdown->count; i++)
        if (countdown->at[i] > now)
            countdown->at[i] += (uint64_t)drift_over(countdown->at[i] - now, drift - countdown->drift);
    countdown->drift = drift;
}

bool countdown_run(struct countdown *countdown, uint64_t now)
{
    bool has_switched = false;
    while (now >= countdown_next_at(countdown)) {
        has_switched |= picture_flash_promote(countdown->pictures);
        for (unsigned i = 1; i < PICTURE_MAX_STAGED; i++)
            countdown->at[i - 1] = countdown->at[i];
        countdown->count--;
        countdown->offer_ends >>= 1;
    }
    if (now >= countdown->save_at)
        save(countdown, now);
    return has_switched;
}

uint8_t countdown_status_flags(const struct countdown *countdown)
{
    if (countdown->count == 0)
        return 0;
    return countdown->was_resumed ? AIR_ARMED | AIR_RESUMED : AIR_ARMED;
}
