#include "tagfw/nrf52/actions.h"

#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/cpu.h"
#include "tagfw/nrf52/crystal.h"
#include "tagfw/nrf52/inputs.h"
#include "tagfw/nrf52/radio.h"
#include "tagfw/nrf52/watchdog.h"

/* Stops the crystal if the sleep is long enough, and returns the tick at which to wake. */
static uint64_t prepare_sleep(uint64_t microseconds)
{
    uint64_t tick = clock_tick_after(microseconds);
    crystal_stop_until(tick);
    return tick;
}

/* Has the crystal running in time for the action, sleeping with it off until then if there is time. False if
 * the button was pressed first. */
static bool await_crystal(const struct action *action)
{
    uint64_t needed = radio_start_tick(action->at);
    crystal_stop_until(needed);
    if (crystal_is_running())
        return true;
    uint64_t start = crystal_start_for(needed);
    if (action->kind == ACTION_SEND)
        clock_await(NO_EVENT, start);
    else if (inputs_await_button(start))
        return false;
    crystal_start();
    return true;
}

struct outcome actions_perform(const struct action *action)
{
    struct outcome outcome = {.kind = OUTCOME_TIMEOUT};
    watchdog_feed();
    switch (action->kind) {
    case ACTION_SLEEP:
        if (inputs_await_button(prepare_sleep(action->until)))
            outcome.kind = OUTCOME_BUTTON;
        break;
    case ACTION_LISTEN:
        if (await_crystal(action))
            radio_listen(action, &outcome);
        else
            outcome.kind = OUTCOME_BUTTON;
        break;
    case ACTION_SEND:
        await_crystal(action);
        radio_send(action, &outcome);
        break;
    case ACTION_AWAIT_PANEL:
        if (inputs_await_busy(action->busy_level, prepare_sleep(action->until)))
            outcome.kind = OUTCOME_PANEL_IDLE;
        break;
    case ACTION_RESET:
        cpu_reset();
    }
    return outcome;
}
