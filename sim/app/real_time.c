/* Runs virtual time in step with the wall clock. On a slow machine the simulation falls behind, but no
 * event is skipped or reordered. */
#include <time.h>

#include "sim/app/simulator.h"

/* Bytes move between the links and the gateway this often, in virtual time. A line carries 200 bytes
 * meanwhile, far less than it buffers, so it does not run empty while the gateway has more. */
#define SLICE_US (2 * SIM_MILLISECOND)
/* The most wall time that one call may take before HTTP requests are served again. */
#define MAX_RUN_US (20 * SIM_MILLISECOND)
/* The longest sleep between two calls. */
#define MAX_IDLE_MS 10
/* How long tags wait for the remaining access points, once the first is on the air. */
#define ACCESS_POINT_WAIT_US (3 * SIM_SECOND)
/* A simulation that is behind catches up at this multiple of real time. Any faster, and the gateway's
 * heartbeats would come so far apart in virtual time that an access point would drop its link. */
#define CATCH_UP_FACTOR 4

static uint64_t microseconds(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (uint64_t)time.tv_sec * SIM_SECOND + (uint64_t)time.tv_nsec / 1000;
}

static uint64_t wall_time(const struct simulator *simulator)
{
    return microseconds(CLOCK_MONOTONIC) - simulator->started;
}

static uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

void simulator_start(struct simulator *simulator)
{
    simulator->started = microseconds(CLOCK_MONOTONIC);
    simulator->started_epoch = microseconds(CLOCK_REALTIME);
    sim_store_hold_tags(simulator->store, true);
    sim_nodes_switch(&simulator->store->access_points, true);
    sim_nodes_switch(&simulator->store->tags, true);
}

uint64_t simulator_lag_us(const struct simulator *simulator)
{
    return wall_time(simulator) - simulator->store->clock.now;
}

/* Tags are held until there are beacons, because a tag that finds none at first searches only rarely
 * afterwards. They also wait for the other access points, so that they do not all join the first. */
static void release_tags_when_due(struct simulator *simulator)
{
    struct sim_store *store = simulator->store;
    size_t on_air = 0;
    if (!store->tags_held)
        return;
    for (size_t i = 0; i < store->access_points.count; i++)
        on_air += store->access_points.items[i]->device.energy.microseconds[SIM_LOAD_TRANSMIT] > 0;
    if (on_air > 0 && !simulator->release_tags_at)
        simulator->release_tags_at = store->clock.now + ACCESS_POINT_WAIT_US;
    if (on_air == store->access_points.count ||
        (on_air > 0 && store->clock.now >= simulator->release_tags_at))
        sim_store_hold_tags(store, false);
}

static void pump_links(struct simulator *simulator)
{
    for (size_t i = 0; i < simulator->link_count; i++)
        link_pump(&simulator->links[i]);
}

static int idle_milliseconds(const struct simulator *simulator)
{
    uint64_t now = simulator->store->clock.now, next = sim_clock_next(&simulator->store->clock);
    for (size_t i = 0; i < simulator->link_count; i++)
        next = earlier(next, sim_line_arrival(simulator->links[i].node->device.to_gateway, 1));
    uint64_t idle = next > now + SLICE_US ? next - now : SLICE_US;
    return (int)earlier(idle / SIM_MILLISECOND, MAX_IDLE_MS);
}

int simulator_advance(struct simulator *simulator)
{
    struct sim_clock *clock = &simulator->store->clock;
    uint64_t wall = wall_time(simulator);
    uint64_t target = earlier(wall, clock->now + (wall - simulator->last_advance) * CATCH_UP_FACTOR);
    simulator->last_advance = wall;
    do {
        sim_clock_run(clock, earlier(target, clock->now + SLICE_US));
        /* Bytes from the gateway belong to the present, so move them only once the store has caught up. A
         * store that is far behind cannot wait for that, or its links would fall silent. */
        if (clock->now == target || wall - clock->now > MAX_IDLE_MS * SIM_MILLISECOND)
            pump_links(simulator);
    } while (clock->now < target && wall_time(simulator) - wall < MAX_RUN_US);
    release_tags_when_due(simulator);
    uint64_t lag = simulator_lag_us(simulator);
    if (lag > simulator->max_lag_us)
        simulator->max_lag_us = lag;
    /* Come back at once if there is more to run, in a millisecond if still behind, else when something is
     * due. */
    return clock->now < target ? 0 : lag > SLICE_US ? 1 : idle_milliseconds(simulator);
}
