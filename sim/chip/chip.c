/* The chip as a processor: power and reset, running the CPU and the alarms in order, and the energy
 * account. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/chip/internal.h"
#include "sim/epd/panel.h"
#include "sim/world/memory.h"

/* How far the CPU may run ahead of the simulation's clock. A long run is faster to emulate, but while the
 * radio is on, a frame may arrive at any time, and the CPU must not see it late. */
#define RUN_AHEAD MILLISECOND
#define RUN_AHEAD_WITH_RADIO (5 * MICROSECOND)

#define BUTTON_PRESS (100 * MILLISECOND) /* How long a press holds the button down. */

/* RAM is undefined at power-on. A pattern also shows how deep the stack has been. */
#define RAM_PATTERN 0xA7

void chip_violation(struct chip *chip, const char *format, ...)
{
    if (chip->halted)
        return;
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sim_violations_add(&chip->device->violations, "%s", text);
    chip->halted = true;
    chip->cpu.stop_at = 0;
}

void chip_request_reset(struct chip *chip)
{
    chip->reset_wanted = true;
    chip->cpu.stop_at = 0;
}

void chip_set_alarm(struct chip *chip, enum alarm_id id, uint64_t at, void (*fire)(struct chip *chip))
{
    chip->alarms[id] = (struct alarm){fire, at};
    if (at < chip->cpu.stop_at)
        chip->cpu.stop_at = at;
}

void chip_start_operation(struct chip *chip, enum alarm_id id, uint64_t duration,
                          void (*done)(struct chip *chip))
{
    chip_spend(chip, SIM_LOAD_CPU, duration);
    chip_set_alarm(chip, id, chip->now + duration, done);
}

void chip_clear_alarm(struct chip *chip, enum alarm_id id)
{
    chip->alarms[id].fire = NULL;
}

bool chip_alarm_is_set(const struct chip *chip, enum alarm_id id)
{
    return chip->alarms[id].fire != NULL;
}

void chip_spend(struct chip *chip, enum sim_load load, uint64_t duration)
{
    duration += chip->loads[load].leftover;
    sim_energy_add(&chip->device->energy, load, duration / MICROSECOND);
    chip->loads[load].leftover = duration % MICROSECOND;
}

void chip_set_load(struct chip *chip, enum sim_load load, bool on)
{
    if (chip->now > chip->loads[load].since) {
        if (chip->loads[load].on)
            chip_spend(chip, load, chip->now - chip->loads[load].since);
        chip->loads[load].since = chip->now;
    }
    chip->loads[load].on = on;
}

static void stop_everything(struct chip *chip)
{
    for (enum sim_load load = 0; load < SIM_LOAD_COUNT; load++)
        chip_set_load(chip, load, false);
    sim_radio_off(&chip->device->radio);
    sim_device_set_led(chip->device, chip->now / MICROSECOND, false);
}

static void reset(struct chip *chip)
{
    stop_everything(chip);
    chip->reset_wanted = false;
    chip->reset_at = chip->now;
    for (enum alarm_id id = 0; id < ALARM_COUNT; id++) {
        if (id != ALARM_WATCHDOG && id != ALARM_BUTTON)
            chip_clear_alarm(chip, id);
    }
    chip->state = (struct peripheral_state){0};
    bus_reset(chip);
    cpu_restart(chip);
}

static struct alarm *next_alarm(struct chip *chip)
{
    struct alarm *next = NULL;
    for (struct alarm *alarm = chip->alarms; alarm < chip->alarms + ALARM_COUNT; alarm++) {
        if (alarm->fire && (!next || alarm->at < next->at))
            next = alarm;
    }
    return next;
}

static bool cpu_is_next(const struct chip *chip, const struct alarm *alarm)
{
    return !chip->cpu.asleep && (!alarm || chip->cpu.time < alarm->at);
}

/* Runs the CPU or fires an alarm, whichever is due first. False if neither is due by the clock's present
 * microsecond. */
static bool advance(struct chip *chip)
{
    uint64_t horizon = (chip->device->clock->now + 1) * MICROSECOND;
    struct alarm *alarm = next_alarm(chip);
    bool cpu_first = cpu_is_next(chip, alarm);
    if (cpu_first ? chip->cpu.time >= horizon : !alarm || alarm->at >= horizon)
        return false;

    if (!cpu_first) {
        struct alarm due = *alarm;
        alarm->fire = NULL;
        chip->now = due.at;
        due.fire(chip);
    } else if (chip->reset_wanted) {
        chip->now = chip->cpu.time;
        chip->counts.resets++;
        reset(chip);
    } else {
        uint64_t limit = horizon + (radio_is_on(chip) ? RUN_AHEAD_WITH_RADIO : RUN_AHEAD);
        cpu_run(chip, alarm && alarm->at < limit ? alarm->at : limit);
    }
    return true;
}

void chip_enter(struct chip *chip)
{
    chip->now = chip->device->clock->now * MICROSECOND;
}

void chip_leave(struct chip *chip)
{
    struct alarm *alarm = next_alarm(chip);
    struct sim_clock *clock = chip->device->clock;
    if (!chip->powered || chip->halted || (chip->cpu.asleep && !alarm))
        sim_timer_stop(clock, &chip->timer);
    else
        sim_timer_start(clock, &chip->timer,
                        (cpu_is_next(chip, alarm) ? chip->cpu.time : alarm->at) / MICROSECOND);
}

static void on_timer(void *context)
{
    struct chip *chip = context;
    while (chip->powered && !chip->halted && advance(chip))
        continue;
    chip_enter(chip);
    /* Brings the energy account up to date for the loads that stay on. */
    for (enum sim_load load = 0; load < SIM_LOAD_COUNT; load++)
        chip_set_load(chip, load, chip->loads[load].on);
    if (chip->halted)
        stop_everything(chip);
    chip_leave(chip);
}

static void power_on(void *context)
{
    struct chip *chip = context;
    if (chip->powered)
        return;
    chip_enter(chip);
    chip->powered = true;
    chip->halted = false;
    chip->button_down = false;
    memset(chip->alarms, 0, sizeof chip->alarms);
    memset(chip->cpu.ram, RAM_PATTERN, chip->board.ram_bytes);
    reset(chip);
    chip_leave(chip);
}

static void power_off(void *context)
{
    struct chip *chip = context;
    chip_enter(chip);
    chip->powered = false;
    stop_everything(chip);
    if (chip->device->panel)
        sim_panel_set_supply(chip->device->panel, chip->device->clock->now, false);
    chip_leave(chip);
}

static void release_button(struct chip *chip)
{
    chip->button_down = false;
    pins_sense(chip);
}

static void press_button(void *context)
{
    struct chip *chip = context;
    if (!chip->powered)
        return;
    chip_enter(chip);
    chip->button_down = true;
    chip_set_alarm(chip, ALARM_BUTTON, chip->now + BUTTON_PRESS, release_button);
    pins_sense(chip);
    chip_leave(chip);
}

static void reschedule(void *context)
{
    struct chip *chip = context;
    if (!chip->powered)
        return;
    chip_enter(chip);
    clock_update_rate(chip);
    pins_sense(chip);
    chip_leave(chip);
}

static void free_chip(void *context)
{
    struct chip *chip = context;
    if (chip->powered)
        power_off(chip);
    struct sim_line *line = chip->device->from_gateway;
    if (line && line->context == chip)
        line->written = NULL;
    cpu_close(chip);
    free(chip);
}

bool sim_chip_new(struct sim_processor *processor, struct sim_device *device, const struct sim_board *board)
{
    struct chip *chip = sim_allocate(1, sizeof *chip);
    chip->device = device;
    chip->board = *board;
    chip->timer = (struct sim_timer){.fire = on_timer, .context = chip};
    if (!cpu_open(chip)) {
        free_chip(chip);
        return false;
    }
    device->energy.chip = board->chip;
    *processor = (struct sim_processor){
        .context = chip,
        .power_on = power_on,
        .power_off = power_off,
        .press_button = press_button,
        .reschedule = reschedule,
        .free = free_chip,
    };
    return true;
}

struct sim_chip_counts sim_chip_counts(const struct sim_processor *processor)
{
    const struct chip *chip = processor->context;
    return chip->counts;
}

/* The firmware's stack is at the bottom of RAM, so that an overflow faults. Its top is the first word of
 * the vector table. */
uint32_t sim_chip_stack_used(const struct sim_processor *processor)
{
    const struct chip *chip = processor->context;
    uint32_t top;
    memcpy(&top, chip->cpu.flash + system_vector_table(chip), sizeof top);
    uint32_t size = top - RAM_START, untouched = 0;
    while (untouched < size && untouched < chip->board.ram_bytes && chip->cpu.ram[untouched] == RAM_PATTERN)
        untouched++;
    return size - untouched;
}
