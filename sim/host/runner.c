#include "sim/host/runner.h"

#include <math.h>
#include <stdlib.h>

#include "sim/epd/panel.h"
#include "sim/host/costs.h"
#include "sim/world/memory.h"

#define TICK_US (1e6 / 32768)        /* One tick of the 32,768 Hz clock. */
#define WATCHDOG_US (2 * SIM_SECOND) /* Shorter than the firmware's, so that tests need not wait. */
/* A later time counts as never: a double could not hold it exactly. */
#define FAR_FUTURE (UINT64_C(1) << 52)

/* Local time is the board's own drifting clock, in microseconds since boot. True time is the simulation's. */
static double local_at(const struct runner *runner, uint64_t time)
{
    return runner->local_base + ((double)time - (double)runner->true_base) * runner->rate;
}

/* The local time as the firmware reads it: on a tag, that of the last whole tick. */
static uint64_t reading_at(const struct runner *runner, uint64_t time)
{
    double local = local_at(runner, time);
    return (uint64_t)(runner->core->sleeps ? ceil(floor(local / TICK_US) * TICK_US) : local);
}

/* The true time at which the local time is `local`, but never in the past. On a tag, `to_tick` first
 * rounds it to a tick. The added nanosecond keeps rounding errors from making it early. */
static uint64_t true_time(const struct runner *runner, uint64_t local, double (*to_tick)(double))
{
    if (local >= FAR_FUTURE)
        return SIM_NEVER;
    double target = runner->core->sleeps ? to_tick((double)local / TICK_US) * TICK_US : (double)local;
    double time = ceil((double)runner->true_base + (target - runner->local_base) / runner->rate + 1e-3);
    return time > (double)runner->time ? (uint64_t)time : runner->time;
}

uint64_t runner_local_now(void *context)
{
    const struct runner *runner = context;
    return reading_at(runner, runner->time);
}

void runner_spend(struct runner *runner, enum sim_load load, uint64_t microseconds)
{
    sim_energy_add(&runner->device->energy, load, microseconds);
    runner->time += microseconds;
}

static void catch_up(struct runner *runner)
{
    if (runner->time < runner->device->clock->now)
        runner->time = runner->device->clock->now;
}

static void enter(struct runner *runner, enum runner_phase phase, uint64_t until)
{
    runner->phase = phase;
    sim_timer_start(runner->device->clock, &runner->timer, until);
}

static bool is_using_radio(const struct runner *runner)
{
    return runner->phase == RUNNER_LISTENING || runner->phase == RUNNER_FINISHING_FRAME ||
           runner->phase == RUNNER_SENDING;
}

static void stop_crystal(struct runner *runner, uint64_t at)
{
    if (runner->crystal_since < at && runner->core->sleeps)
        sim_energy_add(&runner->device->energy, SIM_LOAD_CRYSTAL, at - runner->crystal_since);
    runner->crystal_since = SIM_NEVER;
}

static void start_radio(struct runner *runner)
{
    runner->radio_since = runner->time - COST_RAMP_UP_US;
    if (runner->crystal_since == SIM_NEVER)
        runner->crystal_since = runner->radio_since - COST_CRYSTAL_LEAD_US;
    stop_crystal(runner, runner->radio_since);
}

static void stop_radio(struct runner *runner)
{
    if (!is_using_radio(runner))
        return;
    sim_radio_off(&runner->device->radio);
    sim_energy_add(&runner->device->energy,
                   runner->phase == RUNNER_SENDING ? SIM_LOAD_TRANSMIT : SIM_LOAD_RECEIVE,
                   runner->time - runner->radio_since);
    runner->crystal_since = runner->time;
}

/* Schedules a send or a listen. A tag stops its crystal meanwhile, if there is time to start it again. */
static void plan_radio(struct runner *runner)
{
    const struct action *action = &runner->action;
    bool sending = action->kind == ACTION_SEND;
    uint64_t at = true_time(runner, action->at, sending ? round : floor);
    uint64_t ready = runner->time + COST_RAMP_UP_US;
    if (runner->core->sleeps && at > ready + COST_CRYSTAL_LEAD_US)
        stop_crystal(runner, runner->time);
    else if (runner->core->sleeps && runner->crystal_since == SIM_NEVER)
        ready += COST_CRYSTAL_START_US;
    if (sending && at < ready && action->at != ACTION_AT_ONCE)
        enter(runner, RUNNER_TOO_LATE, runner->time);
    else
        enter(runner, sending ? RUNNER_BEFORE_SEND : RUNNER_BEFORE_LISTEN, at > ready ? at : ready);
}

static bool panel_is_idle(struct runner *runner)
{
    return sim_panel_busy_level(runner->device->panel, runner->time) == runner->action.busy_level;
}

static void plan_panel_wait(struct runner *runner)
{
    uint64_t until = true_time(runner, runner->action.until, ceil);
    uint64_t change =
        panel_is_idle(runner) ? runner->time : sim_panel_busy_change(runner->device->panel, runner->time);
    enter(runner, RUNNER_AWAITING_PANEL, change < until ? change : until);
}

static bool button_interrupts(const struct runner *runner)
{
    return runner->button_pending &&
           (runner->phase == RUNNER_SLEEPING || runner->phase == RUNNER_BEFORE_LISTEN);
}

/* Sets the phase and the timer for the action that the core has asked for. */
static void plan(struct runner *runner)
{
    enum action_kind kind = runner->action.kind;
    if (kind == ACTION_LISTEN || kind == ACTION_SEND) {
        plan_radio(runner);
    } else {
        stop_crystal(runner, runner->time);
        if (kind == ACTION_SLEEP)
            enter(runner, RUNNER_SLEEPING, true_time(runner, runner->action.until, ceil));
        else if (kind == ACTION_AWAIT_PANEL)
            plan_panel_wait(runner);
        else
            enter(runner, RUNNER_BOOTING, runner->time + COST_BOOT_US);
    }
    if (button_interrupts(runner))
        enter(runner, runner->phase, runner->time);
}

static void release_outputs(struct runner *runner)
{
    sim_device_set_led(runner->device, runner->time, false);
    if (runner->device->panel)
        sim_panel_set_supply(runner->device->panel, runner->time, false);
}

static void power_off(void *context)
{
    struct runner *runner = context;
    catch_up(runner);
    stop_radio(runner);
    stop_crystal(runner, runner->time);
    release_outputs(runner);
    sim_timer_stop(runner->device->clock, &runner->timer);
    free(runner->ram);
    runner->ram = NULL;
    runner->phase = RUNNER_OFF;
    runner->button_pending = false;
}

void runner_lose_power(struct runner *runner)
{
    longjmp(*runner->power_loss, 1);
}

/* Runs the core's next step, or its start when there is no outcome. */
static void run_core(struct runner *runner, const struct outcome *outcome)
{
    jmp_buf power_loss;
    runner->phase = RUNNER_SLEEPING;
    runner->power_loss = &power_loss;
    if (setjmp(power_loss) != 0) {
        power_off(runner);
        return;
    }
    runner_spend(runner, SIM_LOAD_CPU, COST_STEP_US / 2);
    const struct action *action =
        outcome ? runner->core->step(runner->ram, outcome) : runner->core->start(runner, runner->ram);
    runner_spend(runner, SIM_LOAD_CPU, COST_STEP_US / 2);
    if (!action) {
        enter(runner, RUNNER_BOOTING, runner->time + WATCHDOG_US);
        return;
    }
    runner->action = *action;
    plan(runner);
}

static void finish(struct runner *runner, struct outcome outcome)
{
    stop_radio(runner);
    run_core(runner, &outcome);
}

static void boot(struct runner *runner)
{
    release_outputs(runner);
    free(runner->ram);
    runner->ram = sim_allocate(1, runner->core->ram_bytes);
    runner->true_base = runner->time;
    runner->local_base = 0;
    runner->rate = 1 + runner->device->drift_ppm / 1e6;
    run_core(runner, NULL);
}

static void on_frame_end(void *context, const struct sim_frame *frame, bool intact, int8_t rssi)
{
    struct runner *runner = context;
    catch_up(runner);
    if (intact)
        finish(runner, (struct outcome){OUTCOME_FRAME, reading_at(runner, frame->start), frame->bytes,
                                        frame->length, rssi});
    else if (runner->phase == RUNNER_FINISHING_FRAME)
        finish(runner, (struct outcome){.kind = OUTCOME_TIMEOUT});
}

static void on_timer(void *context)
{
    struct runner *runner = context;
    const struct action *action = &runner->action;
    struct sim_radio *radio = &runner->device->radio;
    catch_up(runner);
    if (button_interrupts(runner)) {
        runner->button_pending = false;
        finish(runner, (struct outcome){.kind = OUTCOME_BUTTON});
        return;
    }
    switch (runner->phase) {
    case RUNNER_BOOTING:
        boot(runner);
        break;
    case RUNNER_BEFORE_LISTEN:
        start_radio(runner);
        sim_radio_listen(radio, action->channel);
        /* The radio knows that a frame has begun only once it has the whole address. */
        enter(runner, RUNNER_LISTENING,
              true_time(runner, action->until + (action->until < FAR_FUTURE ? COST_ADDRESS_US : 0), ceil));
        break;
    case RUNNER_BEFORE_SEND:
        start_radio(runner);
        enter(runner, RUNNER_SENDING, sim_radio_send(radio, action->channel, action->frame, action->length));
        break;
    case RUNNER_SENDING:
        finish(runner,
               (struct outcome){.kind = OUTCOME_SENT,
                                .frame_at = reading_at(runner, runner->radio_since + COST_RAMP_UP_US)});
        break;
    case RUNNER_TOO_LATE:
        finish(runner, (struct outcome){.kind = OUTCOME_LATE});
        break;
    case RUNNER_AWAITING_PANEL:
        if (panel_is_idle(runner))
            finish(runner, (struct outcome){.kind = OUTCOME_PANEL_IDLE});
        else if (local_at(runner, runner->time) >= (double)action->until)
            finish(runner, (struct outcome){.kind = OUTCOME_TIMEOUT});
        else
            plan_panel_wait(runner);
        break;
    /* The end of a sleep or of a listening window. A frame whose address has arrived is still received. */
    default:
        if (radio->receiving && runner->heard_since + COST_ADDRESS_US <= runner->time)
            runner->phase = RUNNER_FINISHING_FRAME;
        else
            finish(runner, (struct outcome){.kind = OUTCOME_TIMEOUT});
    }
}

static void on_frame_start(void *context, const struct sim_frame *frame)
{
    struct runner *runner = context;
    runner->heard_since = frame->start;
}

static void power_on(void *context)
{
    struct runner *runner = context;
    catch_up(runner);
    enter(runner, RUNNER_BOOTING, runner->time + COST_BOOT_US);
}

static void press_button(void *context)
{
    struct runner *runner = context;
    catch_up(runner);
    runner->button_pending = runner->phase != RUNNER_OFF;
    if (button_interrupts(runner))
        enter(runner, runner->phase, runner->time);
}

static void reschedule(void *context)
{
    struct runner *runner = context;
    uint64_t due = sim_timer_due(runner->device->clock, &runner->timer);
    catch_up(runner);
    runner->local_base = local_at(runner, runner->time);
    runner->true_base = runner->time;
    runner->rate = 1 + runner->device->drift_ppm / 1e6;
    /* A radio action that is due within a millisecond keeps its time: its crystal may be starting already. */
    if (runner->phase == RUNNER_AWAITING_PANEL)
        plan_panel_wait(runner);
    else if (due > runner->time + SIM_MILLISECOND &&
             (runner->phase == RUNNER_SLEEPING || runner->phase == RUNNER_BEFORE_LISTEN ||
              runner->phase == RUNNER_BEFORE_SEND))
        plan(runner);
}

static void free_runner(void *context)
{
    power_off(context);
    free(context);
}

struct sim_processor runner_init(struct runner *runner, struct sim_device *device,
                                 const struct host_core *core)
{
    runner->device = device;
    runner->core = core;
    runner->timer = (struct sim_timer){.fire = on_timer, .context = runner};
    runner->crystal_since = SIM_NEVER;
    device->radio.context = runner;
    device->radio.began = on_frame_start;
    device->radio.ended = on_frame_end;
    return (struct sim_processor){runner, power_on, power_off, press_button, reschedule, free_runner};
}
