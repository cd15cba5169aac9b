#include "tagfw/tag/tag.h"

#include "tagfw/tag/slot.h"

#include <string.h>

/* A board needs this long before a listen to start its crystal. */
#define RADIO_LEAD_US 2000u
/* An access point nearly always comes back on its old channel, so most searches try only that. A tag that has
 * no old channel tries them all each time, and pauses longer to use about the same charge. Either tag
 * searches at least twice in five minutes. */
#define SEARCHES_PER_FULL_SEARCH 4u
#define LONGEST_SEARCH_PAUSE (64 * SECOND)
#define LONGEST_FULL_SEARCH_PAUSE (140 * SECOND)
#define LONGEST_LEAVE_PAUSE (10 * MINUTE)
/* Every 4 to 8 hours a tag looks for a better access point, so that one that has come back gets its share of
 * tags again. */
#define SHORTEST_COMPARE_PAUSE (240 * MINUTE)
#define COMPARE_SPREAD_S (4u * 3600u)
/* After a store's power cut, the access points get a moment to start. */
#define START_PAUSE (200 * MILLISECOND)
/* Nothing acknowledges an unprompted status, and it may collide, so it is sent twice. */
#define STATUS_REPEATS 2u

#define FULL_RADIO_BUDGET_US 2000000 /* See radio_budget_us in tag.h. */
#define RADIO_BUDGET_SHIFT 11        /* It refills by 1 µs in every 2^11: about 0.5 ms a second. */
#define BEACON_COST_US 200           /* For each extra beacon, beside the time spent waiting for it. */

/* Missed beacons are charged even when the budget is spent. Without this limit, a day of bad reception would
 * keep the tag from answering for hours afterwards. This much is paid back in about a minute. */
#define LOWEST_RADIO_BUDGET_US (-30000)

static const struct action *sleep_until(struct tag *tag, uint64_t time)
{
    tag->phase = TAG_SLEEPING;
    tag->action = (struct action){.kind = ACTION_SLEEP, .until = time};
    return &tag->action;
}

static void refill_radio_budget(struct tag *tag, uint64_t now)
{
    uint64_t earned = (now >> RADIO_BUDGET_SHIFT) - (tag->radio_budget_at >> RADIO_BUDGET_SHIFT);
    int32_t budget = tag->radio_budget_us + (int32_t)min_u64(earned, FULL_RADIO_BUDGET_US);
    if (budget < LOWEST_RADIO_BUDGET_US)
        budget = LOWEST_RADIO_BUDGET_US;
    tag->radio_budget_us = budget < FULL_RADIO_BUDGET_US ? budget : FULL_RADIO_BUDGET_US;
    tag->radio_budget_at = now;
}

/* The tag's first own slot from `slot` on. Its own slots equal its address, modulo the cycle. */
static uint64_t own_slot_from(const struct tag *tag, uint64_t slot)
{
    return slot + ((tag_core_address(&tag->core) - slot) & ((1u << tag->cell.beacon.cycle_log2) - 1));
}

static uint64_t next_wanted_slot(const struct tag *tag, uint64_t now)
{
    const struct tag_cell *cell = &tag->cell;
    uint64_t first = beacon_sync_first_slot(&cell->sync, now + RADIO_LEAD_US);
    uint64_t slot = own_slot_from(tag, first);
    if (tag->radio_budget_us <= 0)
        return slot;
    if (first <= cell->awake_until && !beacon_sync_is_failing(&cell->sync))
        return first;
    slot = min_u64(slot, beacon_sync_last_safe_slot(&cell->sync));
    if (slot_wants_to_contend(tag) && cell->sync.misses == 0)
        slot = min_u64(slot, cell->contend_slot);
    return slot > first ? slot : first;
}

/* Listens for the next beacon that the tag needs, or sleeps until `work_at` if that comes well before it. */
static const struct action *await_beacon(struct tag *tag, uint64_t now, uint64_t work_at)
{
    struct tag_cell *cell = &tag->cell;
    uint64_t slot = next_wanted_slot(tag, now);
    uint64_t at = beacon_sync_slot_time(&cell->sync, slot);
    uint32_t margin = beacon_sync_margin(&cell->sync, slot);
    if (work_at < at - margin - 2 * RADIO_LEAD_US)
        return sleep_until(tag, work_at);

    if (cell->sync.misses > 0 || slot != own_slot_from(tag, slot))
        tag->radio_budget_us -= (int32_t)(2 * margin) + BEACON_COST_US;
    cell->awaited_slot = slot;
    tag->phase = TAG_AWAITING_BEACON;
    tag->action = (struct action){
        .kind = ACTION_LISTEN, .at = at - margin, .until = at + margin, .channel = cell->channel};
    return &tag->action;
}

static void end_search(struct tag *tag, uint64_t now)
{
    struct tag_cell *cell = &tag->cell;
    if (cell->followed && now >= cell->leave_at) {
        cell->leave_pause = min_u64(2 * cell->leave_pause, LONGEST_LEAVE_PAUSE);
        cell->leave_at = cell->leave_pause ? now + cell->leave_pause : NEVER;
    } else if (!cell->followed) {
        /* Only a sealed message shortens the pause again, so beacons that come and go cannot drain the tag.
         * Up to a sixteenth is taken off, to keep tags from searching in step. */
        tag->search_at = now + tag->search_pause - tag_random(tag) % (uint32_t)(tag->search_pause / 16);
        tag->search_pause =
            min_u64(2 * tag->search_pause, cell->channel ? LONGEST_SEARCH_PAUSE : LONGEST_FULL_SEARCH_PAUSE);
    }
    tag->compare_at = now + SHORTEST_COMPARE_PAUSE + tag_random(tag) % COMPARE_SPREAD_S * SECOND;
    if (tag->search.found)
        slot_adopt_cell(tag);
}

static const struct action *begin_search(struct tag *tag, uint64_t now)
{
    const struct tag_cell *cell = &tag->cell;
    const uint8_t old_channel[AIR_CHANNEL_COUNT] = {cell->channel};
    bool full = cell->followed || cell->channel == 0 || tag->searches++ % SEARCHES_PER_FULL_SEARCH == 0;
    search_start(&tag->search, full ? tag->core.identity.channels : old_channel);
    if (cell->followed)
        search_require_better(&tag->search, cell->beacon.moment.cell,
                              now >= cell->leave_at ? SEARCH_NO_SIGNAL : cell->rssi, tag_random(tag));
    tag->phase = TAG_SEARCHING;
    return search_next_channel(&tag->search, now, &tag->action)
               ? &tag->action
               : sleep_until(tag, now + LONGEST_SEARCH_PAUSE);
}

/* Once a slot, a search or a sleep is over: pending work comes first, then a search, then the next beacon. */
static const struct action *choose_action(struct tag *tag)
{
    struct tag_cell *cell = &tag->cell;
    slot_end(tag);
    if (tag_core_do_pending_work(&tag->core, tag_now(tag), &tag->action)) {
        tag->phase = TAG_REFRESHING;
        return &tag->action;
    }
    if (tag->core.status_changed) {
        tag->core.status_changed = false;
        cell->statuses_to_send = STATUS_REPEATS;
        cell->contend_slot = 0;
    }

    uint64_t now = tag_now(tag);
    refill_radio_budget(tag, now);
    uint64_t search_at = cell->followed ? min_u64(cell->leave_at, tag->compare_at) : tag->search_at;
    if (now >= search_at)
        return begin_search(tag, now);
    uint64_t work_at = tag_core_next_work_at(&tag->core);
    return cell->followed ? await_beacon(tag, now, work_at) : sleep_until(tag, min_u64(search_at, work_at));
}

/* Call it when a listen has not brought the awaited frame. True if there is time to repeat the action. */
static bool keeps_listening(struct tag *tag, const struct outcome *outcome)
{
    tag->action.at = ACTION_AT_ONCE;
    return outcome->kind != OUTCOME_TIMEOUT && tag_now(tag) < tag->action.until;
}

static bool step_search(struct tag *tag, const struct outcome *outcome)
{
    if (outcome->kind == OUTCOME_FRAME)
        search_consider(&tag->search, tag->action.channel, outcome, tag_random(tag));
    if (keeps_listening(tag, outcome) || search_next_channel(&tag->search, tag_now(tag), &tag->action))
        return true;
    end_search(tag, tag_now(tag));
    return false;
}

static bool step_beacon(struct tag *tag, const struct outcome *outcome)
{
    struct tag_cell *cell = &tag->cell;
    struct air_beacon beacon;
    if (outcome->kind == OUTCOME_FRAME && air_read_beacon(&beacon, outcome->frame, outcome->length) &&
        beacon.moment.cell == cell->beacon.moment.cell &&
        beacon.moment.slot == (uint16_t)cell->awaited_slot) {
        beacon_sync_update(&cell->sync, cell->awaited_slot, outcome->frame_at);
        tag_core_set_drift(&tag->core, outcome->frame_at, cell->sync.drift);
        cell->rssi = outcome->rssi;
        return slot_begin(tag, &beacon, outcome->frame_at);
    }
    if (outcome->kind == OUTCOME_BUTTON)
        return false;
    if (keeps_listening(tag, outcome))
        return true;
    cell->sync.misses++;
    if (beacon_sync_is_lost(&cell->sync))
        cell->followed = false;
    return false;
}

/* A press also makes a tag that has no access point search at once, and resets its pauses between joins. */
static void press_button(struct tag *tag)
{
    tag_core_press_button(&tag->core);
    tag->search_at = 0;
    tag->searches = tag->cell.joins_sent = 0;
}

const struct action *tag_start(struct tag *tag, const struct tag_board *board)
{
    memset(tag, 0, offsetof(struct tag, core));
    if (!tag_core_start(&tag->core, board))
        return tag_step(tag, &(struct outcome){0});
    board->random(board->context, (uint8_t *)&tag->rng, sizeof tag->rng);
    tag->rng |= 1; /* Xorshift would never leave 0. */
    tag->radio_budget_us = FULL_RADIO_BUDGET_US;
    tag->search_pause = TAG_FIRST_SEARCH_PAUSE;
    tag->search_at = tag_now(tag) + START_PAUSE;
    return choose_action(tag);
}

const struct action *tag_step(struct tag *tag, const struct outcome *outcome)
{
    if (outcome->kind == OUTCOME_BUTTON)
        press_button(tag);
    bool has_action = false;
    switch (tag->phase) {
    case TAG_UNPROVISIONED:
        tag->action = (struct action){.kind = ACTION_SLEEP, .until = tag_now(tag) + MINUTE};
        has_action = true;
        break;
    case TAG_SLEEPING:
        break;
    case TAG_SEARCHING:
        has_action = step_search(tag, outcome);
        break;
    case TAG_AWAITING_BEACON:
        has_action = step_beacon(tag, outcome);
        break;
    case TAG_AWAITING_DATA:
        has_action = outcome->kind == OUTCOME_BUTTON ||
                     (outcome->kind == OUTCOME_FRAME && slot_handle_data(tag, outcome)) || slot_continue(tag);
        break;
    case TAG_SENDING:
        has_action = slot_continue(tag);
        break;
    case TAG_REFRESHING:
        has_action = outcome->kind == OUTCOME_BUTTON;
        if (!has_action)
            tag_core_end_refresh(&tag->core);
        break;
    }
    return has_action ? &tag->action : choose_action(tag);
}
