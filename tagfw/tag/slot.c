#include "tagfw/tag/slot.h"

/* One second: the mean pause between attempts to contend, and the unit of the pause after a join. */
#define JOIN_SPREAD_SLOTS 32u

/* After this many unanswered joins the tag looks for another access point, once the last has had
 * LAST_JOIN_WAIT to be answered. */
#define JOINS_PER_CELL 16u
#define LAST_JOIN_WAIT (10 * SECOND)
/* How long a tag waits for its access point's gateway to come back before it looks for another. */
#define FIRST_LEAVE_PAUSE (20 * SECOND)

/* Each grant or contention place is charged to the radio budget. A genuine sealed message earns back far more
 * than it cost, so real work never runs the budget down. */
#define EXCHANGE_COST_US 1500
#define SEALED_MESSAGE_CREDIT_US 30000

/* How often the longest pause after a join has doubled, by the number of joins sent. It stays at 16 s for a
 * while: that spreads 10,000 tags enough, and the last of them do not wait for minutes. It grows further only
 * for a tag that no gateway seems to know. */
static const uint8_t join_doublings[JOINS_PER_CELL] = {0, 1, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 6, 7};
#define MAX_JOIN_DOUBLINGS 8u

static uint64_t tick_time(const struct tag *tag, unsigned tick)
{
    const struct beacon_sync *sync = &tag->cell.sync;
    uint32_t span = tick * AIR_TICK_US;
    return sync->last.at + span + (uint64_t)drift_over(span, sync->drift);
}

static bool send(struct tag *tag, uint64_t at, size_t length)
{
    tag->phase = TAG_SENDING;
    tag->action = (struct action){.kind = ACTION_SEND,
                                  .at = at,
                                  .channel = tag->cell.channel,
                                  .frame = tag->frame,
                                  .length = (uint8_t)length};
    return true;
}

/* A random 1 to 44 slots, where each group of four slots is twice as likely as the one before. When many tags
 * start at once their joins therefore build up gradually. The access point cannot hear collisions, but it
 * hears that rise and raises the backoff in time. */
static unsigned slots_to_first_join(struct tag *tag)
{
    uint32_t random_bits = tag_random(tag);
    return 44 - 4 * (unsigned)__builtin_ctz(random_bits >> 2 | 1u << 10) - random_bits % 4;
}

/* Drops the session, if any, and schedules the first join. */
static void start_joining(struct tag *tag)
{
    tag_core_reset_session(&tag->core);
    inbox_clear(&tag->inbox);
    tag->cell.joins_sent = tag->cell.statuses_to_send = 0;
    tag->cell.contend_slot = tag->cell.sync.last.slot + slots_to_first_join(tag);
}

void slot_adopt_cell(struct tag *tag)
{
    const struct search *search = &tag->search;
    /* Keep the count of unanswered joins, so that a tag that no gateway knows keeps its long pauses. */
    uint8_t joins_sent = tag->core.has_session ? 0 : tag->cell.joins_sent;
    tag->cell = (struct tag_cell){
        .followed = true, .channel = search->channel, .beacon = search->beacon, .leave_at = NEVER};
    beacon_sync_start(&tag->cell.sync, tag->core.board->clock, search->beacon.moment.slot, search->beacon_at);
    start_joining(tag);
    tag->cell.joins_sent = joins_sent;
}

static void expect_next_poll(struct tag *tag, uint64_t now)
{
    tag->cell.poll_due_by = now + AIR_STATUS_PERIODS_UNPOLLED * SECOND * tag->core.status_period_s;
}

/* Joins again if the gateway has restarted or has stopped polling this tag, and plans a search if the access
 * point has lost its gateway. */
static void check_gateway(struct tag *tag, const struct air_beacon *beacon, uint64_t now)
{
    struct tag_cell *cell = &tag->cell;
    bool forgotten = tag->core.has_session && beacon->open && now > cell->poll_due_by;
    if (forgotten || beacon->moment.epoch != cell->beacon.moment.epoch)
        start_joining(tag);
    if (!beacon->open && cell->leave_at == NEVER) {
        cell->leave_pause = FIRST_LEAVE_PAUSE;
        cell->leave_at = now + FIRST_LEAVE_PAUSE;
    } else if (beacon->open && !cell->beacon.open) {
        cell->leave_at = NEVER;
    }
    cell->beacon = *beacon;
    cell->beacon.grants = NULL;
}

static size_t write_join(struct tag *tag, uint64_t now)
{
    struct tag_cell *cell = &tag->cell;
    if (cell->joins_sent > 0 && cell->joins_sent % JOINS_PER_NONCE == 0)
        tag_core_reset_session(&tag->core); /* Draw a new address: another tag may have this one. */
    unsigned doublings =
        cell->joins_sent < JOINS_PER_CELL ? join_doublings[cell->joins_sent] : MAX_JOIN_DOUBLINGS;
    cell->awake_until = cell->sync.last.slot + AIR_AWAKE_SLOTS;
    cell->contend_slot = cell->awake_until + tag_random(tag) % (JOIN_SPREAD_SLOTS << doublings);
    if (++cell->joins_sent % JOINS_PER_CELL == 0) {
        cell->joins_sent = JOINS_PER_CELL;
        cell->leave_pause = 0;
        cell->leave_at = now + LAST_JOIN_WAIT;
    }
    return tag_core_write_join(&tag->core, tag->frame, &cell->beacon.moment);
}

bool slot_wants_to_contend(const struct tag *tag)
{
    return tag->cell.beacon.open && (!tag->core.has_session || tag->cell.statuses_to_send > 0);
}

static bool contend(struct tag *tag, uint64_t now)
{
    struct tag_cell *cell = &tag->cell;
    const struct air_beacon *beacon = &cell->beacon;
    if (!slot_wants_to_contend(tag) || cell->sync.last.slot < cell->contend_slot)
        return false;
    cell->contend_slot = cell->sync.last.slot + 1 + tag_random(tag) % (2 * JOIN_SPREAD_SLOTS - 1);
    unsigned places = (AIR_LAST_TICK - beacon->contention_tick) / AIR_CONTENTION_TICKS;
    if (places == 0 || tag_random(tag) % (1u << beacon->backoff_log2) != 0)
        return false;

    tag->radio_budget_us -= EXCHANGE_COST_US;
    uint64_t at = tick_time(tag, beacon->contention_tick + tag_random(tag) % places * AIR_CONTENTION_TICKS);
    if (!tag->core.has_session)
        return send(tag, at, write_join(tag, now));
    cell->statuses_to_send--;
    return send(tag, at, tag_core_write_status(&tag->core, tag->frame, cell->rssi));
}

bool slot_begin(struct tag *tag, const struct air_beacon *beacon, uint64_t now)
{
    struct tag_cell *cell = &tag->cell;
    check_gateway(tag, beacon, now);
    tag->data_count = tag->data_next = 0;
    if (!beacon_sync_is_steady(&cell->sync) || tag->radio_budget_us <= 0)
        return false;

    uint32_t address = tag_core_address(&tag->core);
    for (unsigned i = 0; i < beacon->grant_count; i++) {
        struct air_grant grant = air_beacon_grant(beacon, i);
        if (grant.address != address)
            continue;
        if (i < beacon->data_grants && tag->data_count < AIR_MAX_FRAGMENTS) {
            tag->data_ticks[tag->data_count++] = grant.tick;
        } else if (tag->data_count == 0 && tag->core.has_session) {
            tag->radio_budget_us -= EXCHANGE_COST_US;
            expect_next_poll(tag, now);
            return send(tag, tick_time(tag, grant.tick),
                        tag_core_write_status(&tag->core, tag->frame, cell->rssi));
        }
    }
    if (tag->data_count == 0)
        return contend(tag, now);
    cell->awake_until = cell->sync.last.slot + AIR_AWAKE_SLOTS;
    return slot_continue(tag);
}

bool slot_continue(struct tag *tag)
{
    if (tag->data_next == tag->data_count)
        return false;
    uint64_t at = tick_time(tag, tag->data_ticks[tag->data_next++]);
    tag->radio_budget_us -= EXCHANGE_COST_US;
    tag->phase = TAG_AWAITING_DATA;
    tag->action = (struct action){.kind = ACTION_LISTEN,
                                  .at = at - AIR_GUARD_US,
                                  .until = at + AIR_GUARD_US,
                                  .channel = tag->cell.channel};
    return true;
}

bool slot_handle_data(struct tag *tag, const struct outcome *frame)
{
    struct air_fragment fragment;
    if (!air_read_data(&fragment, frame->frame, frame->length) ||
        fragment.address != tag_core_address(&tag->core))
        return false;
    struct air_ack ack = inbox_add(&tag->inbox, &fragment);
    uint32_t span = air_time_us(frame->length) + AIR_TURNAROUND_US;
    return send(tag, frame->frame_at + span + (uint64_t)drift_over(span, tag->cell.sync.drift),
                air_write_ack(tag->frame, &ack));
}

void slot_end(struct tag *tag)
{
    struct tag_cell *cell = &tag->cell;
    if (!tag->inbox.unread)
        return;
    tag->inbox.unread = false;
    bool had_session = tag->core.has_session;
    const struct slot_time time = {(uint16_t)cell->sync.last.slot, cell->sync.last.at, cell->sync.drift};
    if (!tag_core_handle_message(&tag->core, tag->inbox.message, tag->inbox.length, &time)) {
        inbox_clear(&tag->inbox);
        return;
    }

    uint64_t now = tag_now(tag);
    tag->radio_budget_us += SEALED_MESSAGE_CREDIT_US;
    tag->search_pause = TAG_FIRST_SEARCH_PAUSE;
    tag->search_at = 0;
    tag->searches = 0;
    cell->leave_at = NEVER;
    cell->joins_sent = 0;
    /* Writing flash may have taken several slots. */
    cell->awake_until = beacon_sync_first_slot(&cell->sync, now) + AIR_AWAKE_SLOTS - 1;
    if (had_session)
        expect_next_poll(tag, now);
    else
        /* The message was the welcome. */
        cell->poll_due_by =
            now + ((uint64_t)AIR_CYCLES_TO_FIRST_POLL * AIR_SLOT_US << cell->beacon.cycle_log2);
}
