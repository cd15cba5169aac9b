/* TIMER1 as a 32-bit counter, and one channel of PPI, which connects an event to a task. The firmware
 * counts received serial bytes with the two. */
#include "sim/chip/internal.h"

enum {
    TASKS_START = 0x000,
    TASKS_COUNT = 0x008,
    TASKS_CAPTURE = 0x040,
    MODE = 0x504,
    BITMODE = 0x508,
    CC = 0x540,
};

#define MODE_TIMER 0
#define BITMODE_32 3

static const struct register_model timer_registers[] = {
    {NAMED(TASKS_START)}, {NAMED(TASKS_COUNT)}, {NAMED(TASKS_CAPTURE)},
    {NAMED(MODE)},        {NAMED(BITMODE)},     {NAMED(CC)},
};

static void timer_task(struct chip *chip, uint32_t offset)
{
    if (offset == TASKS_COUNT)
        chip->state.timer.count += chip->state.timer.running;
    else if (offset == TASKS_CAPTURE)
        VALUE(chip, PERIPHERAL_TIMER, CC) = chip->state.timer.count;
    else if (VALUE(chip, PERIPHERAL_TIMER, MODE) != MODE_TIMER &&
             VALUE(chip, PERIPHERAL_TIMER, BITMODE) == BITMODE_32)
        chip->state.timer.running = true;
    else
        chip_violation(chip, "register: TIMER1 is modelled only as a 32-bit counter");
}

const struct peripheral_model timer_model = {
    "TIMER1", 0x40009000, REGISTERS(timer_registers), .has_events = true, .task = timer_task,
};

enum {
    CHENSET = 0x504,
    CH_EEP = 0x510,
    CH_TEP = 0x514,
};

static const struct register_model ppi_registers[] = {{NAMED(CHENSET)}, {NAMED(CH_EEP)}, {NAMED(CH_TEP)}};

void ppi_route(struct chip *chip, uint32_t event_address)
{
    if (VALUE(chip, PERIPHERAL_PPI, CHENSET) & 1 && VALUE(chip, PERIPHERAL_PPI, CH_EEP) == event_address)
        bus_write(chip, VALUE(chip, PERIPHERAL_PPI, CH_TEP), 4, 1);
}

const struct peripheral_model ppi_model = {"PPI", 0x4001F000, REGISTERS(ppi_registers)};
