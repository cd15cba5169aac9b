#include "tagfw/nrf52/clock.h"

#include "tagfw/nrf52/config.h"
#include "tagfw/nrf52/cpu.h"
#include "tagfw/nrf52/watchdog.h"

/* 512 ticks are 15,625 microseconds. */
#define RATIO_TICKS 512u
#define RATIO_US 15625u
/* Later times would overflow when converted to ticks. */
#define LATEST_US (UINT64_MAX / RATIO_TICKS - RATIO_US)

/* Short enough to feed the watchdog, and to notice each wrap of the 24-bit counter, every 512 s. */
#define LONGEST_SLEEP_TICKS (WATCHDOG_SECONDS * TICKS_PER_SECOND / 2)

/* The RTC may miss a compare value that is nearer than this. */
#define NEAREST_ALARM_TICKS 2

static uint64_t ticks;
static bool (*wake_handler)(void);

void clock_init(void)
{
    /* Always start the clock. LFCLKSTAT may show it running for the watchdog while the RTC does not get
     * it. */
    REG(CLOCK_LFCLKSRC) = nrf_board.has_slow_crystal ? CLOCK_LFCLKSRC_SRC_XTAL : CLOCK_LFCLKSRC_SRC_RC;
    task_run(CLOCK_TASKS_LFCLKSTART, CLOCK_EVENTS_LFCLKSTARTED);
    REG(RTC0_TASKS_STOP) = 0; /* Erratum 20: without this the RTC's registers read wrongly. */
    event_arm(RTC0_EVENTS_COMPARE);
    REG(RTC0_TASKS_START) = 1;
}

uint64_t clock_ticks(void)
{
    ticks += (REG(RTC0_COUNTER) - (uint32_t)ticks) & RTC0_COUNTER_COUNTER;
    return ticks;
}

uint64_t clock_now(void)
{
    return clock_ticks() * RATIO_US / RATIO_TICKS;
}

uint64_t clock_tick_at(uint64_t microseconds)
{
    return (microseconds < LATEST_US ? microseconds : LATEST_US) * RATIO_TICKS / RATIO_US;
}

uint64_t clock_tick_after(uint64_t microseconds)
{
    return microseconds ? clock_tick_at(microseconds - 1) + 1 : 0;
}

/* True when `event` is raised, false at the tick `alarm`. An alarm that is too near for the RTC is polled
 * for. */
static bool sleep_once(uint32_t event, uint64_t alarm)
{
    REG(RTC0_CC) = (uint32_t)alarm & RTC0_COUNTER_COUNTER;
    bool alarm_will_ring = clock_ticks() + NEAREST_ALARM_TICKS <= alarm;
    for (;;) {
        event_clear(RTC0_EVENTS_COMPARE);
        cpu_clear_wakeups();
        bool worked = wake_handler && wake_handler();
        if (event != NO_EVENT && REG(event))
            return true;
        if (clock_ticks() >= alarm)
            return false;
        if (alarm_will_ring && !worked)
            cpu_sleep();
    }
}

bool clock_await(uint32_t event, uint64_t deadline)
{
    if (event != NO_EVENT)
        event_arm(event);
    bool raised;
    for (;;) {
        uint64_t limit = clock_ticks() + LONGEST_SLEEP_TICKS;
        raised = sleep_once(event, deadline < limit ? deadline : limit);
        if (raised || deadline <= limit)
            break;
        watchdog_feed();
    }
    if (event != NO_EVENT)
        event_disarm(event);
    return raised;
}

void clock_set_wake_handler(bool (*handler)(void))
{
    wake_handler = handler;
}
