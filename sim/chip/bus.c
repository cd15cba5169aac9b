/* The bus: finds the register at an address, and handles the tasks, events and interrupt enables that
 * Nordic's peripherals have in common. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "sim/chip/internal.h"

/* Offsets within a peripheral. Its tasks lie below FIRST_EVENT. */
enum {
    FIRST_EVENT = 0x100,
    AFTER_EVENTS = 0x180,
    INTENSET = 0x304,
    INTENCLR = 0x308,
};

static const struct peripheral_model *const models[PERIPHERAL_COUNT] = {
    [PERIPHERAL_CLOCK] = &clock_model,
    [PERIPHERAL_RADIO] = &radio_model,
    [PERIPHERAL_UARTE] = &uarte_model,
    [PERIPHERAL_SPIM] = &spim_model,
    [PERIPHERAL_GPIOTE] = &gpiote_model,
    [PERIPHERAL_SAADC] = &saadc_model,
    [PERIPHERAL_TIMER] = &timer_model,
    [PERIPHERAL_RTC] = &rtc_model,
    [PERIPHERAL_TEMP] = &temp_model,
    [PERIPHERAL_RNG] = &rng_model,
    [PERIPHERAL_ECB] = &ecb_model,
    [PERIPHERAL_WDT] = &wdt_model,
    [PERIPHERAL_NVMC] = &nvmc_model,
    [PERIPHERAL_PPI] = &ppi_model,
    [PERIPHERAL_P0] = &p0_model,
    [PERIPHERAL_P1] = &p1_model,
    [PERIPHERAL_SYSTEM] = &system_model,
    [PERIPHERAL_FICR] = &ficr_model,
    [PERIPHERAL_UICR] = &uicr_model,
    [PERIPHERAL_POWER] = &power_model,
    [PERIPHERAL_APPROTECT] = &approtect_model,
    [PERIPHERAL_UNDOCUMENTED] = &undocumented_model,
};

static bool chip_has(enum sim_chip_kind chip, const struct register_model *model)
{
    return !model->chips || model->chips & ONLY(chip);
}

static void reset_peripheral(struct chip *chip, enum peripheral_id id)
{
    const struct peripheral_model *model = models[id];
    struct peripheral *peripheral = &chip->peripherals[id];
    memset(peripheral, 0, sizeof *peripheral);
    for (size_t i = 0; i < model->register_count; i++) {
        const struct register_model *row = &model->registers[i];
        for (unsigned word = 0; chip_has(chip->board.chip, row) && (word == 0 || word < row->words); word++) {
            peripheral->exists[row->offset / 4 + word] = true;
            peripheral->values[row->offset / 4 + word] = row->reset;
        }
    }
    if (model->has_events)
        peripheral->exists[INTENSET / 4] = peripheral->exists[INTENCLR / 4] = true;
}

void bus_reset(struct chip *chip)
{
    for (enum peripheral_id id = 0; id < PERIPHERAL_COUNT; id++) {
        if (id != PERIPHERAL_WDT || !chip_alarm_is_set(chip, ALARM_WATCHDOG))
            reset_peripheral(chip, id);
    }
    for (enum peripheral_id id = 0; id < PERIPHERAL_COUNT; id++) {
        if (models[id]->reset)
            models[id]->reset(chip);
    }
}

/* A peripheral's interrupt as a bit mask, or 0 if it is not raised. The interrupt's number is that of the
 * peripheral's 4 KB page. */
static uint32_t interrupt_line(const struct chip *chip, enum peripheral_id id)
{
    const struct peripheral *peripheral = &chip->peripherals[id];
    return peripheral->events & peripheral->interrupts ? 1u << (models[id]->base / REGISTER_SPACE_BYTES % 32)
                                                       : 0;
}

uint32_t bus_interrupt_lines(const struct chip *chip)
{
    uint32_t lines = 0;
    for (enum peripheral_id id = 0; id < PERIPHERAL_COUNT; id++)
        lines |= interrupt_line(chip, id);
    return lines;
}

/* The CPU wakes only when an interrupt becomes pending, so firmware that leaves one pending is not woken
 * by it again. */
static void update_interrupt(struct chip *chip, enum peripheral_id id)
{
    uint32_t newly_pending = interrupt_line(chip, id) & ~chip->cpu.pending;
    chip->cpu.pending |= newly_pending;
    if (newly_pending && system_wakes_on_pending(chip))
        cpu_signal_event(chip);
}

static void set_event(struct chip *chip, enum peripheral_id id, uint32_t offset, bool raised)
{
    struct peripheral *peripheral = &chip->peripherals[id];
    uint32_t bit = 1u << (offset - FIRST_EVENT) / 4;
    peripheral->events = raised ? peripheral->events | bit : peripheral->events & ~bit;
    peripheral->values[offset / 4] = raised;
    update_interrupt(chip, id);
}

void bus_raise(struct chip *chip, enum peripheral_id peripheral, uint32_t event_offset)
{
    set_event(chip, peripheral, event_offset, true);
    ppi_route(chip, models[peripheral]->base + event_offset);
}

static bool find_peripheral(struct chip *chip, uint32_t address, unsigned size, enum peripheral_id *found)
{
    if (chip->halted)
        return false;
    if (size != 4 || address % 4) {
        chip_violation(chip, "register: an access to 0x%08" PRIx32 " that is not one whole word", address);
        return false;
    }
    for (enum peripheral_id id = 0; id < PERIPHERAL_COUNT; id++) {
        uint32_t offset = address - models[id]->base;
        if (offset < REGISTER_SPACE_BYTES && chip->peripherals[id].exists[offset / 4]) {
            *found = id;
            return true;
        }
    }
    chip_violation(chip, "register: this chip has none at 0x%08" PRIx32 ", or it is not modelled", address);
    return false;
}

uint32_t bus_read(struct chip *chip, uint32_t address, unsigned size)
{
    enum peripheral_id id;
    if (!find_peripheral(chip, address, size, &id))
        return 0;
    const struct peripheral_model *model = models[id];
    uint32_t offset = address - model->base;
    if (model->has_events && (offset == INTENSET || offset == INTENCLR))
        return chip->peripherals[id].interrupts;
    if (model->reading)
        model->reading(chip, offset);
    return VALUE(chip, id, offset);
}

/* Handles a write to a task, an event, INTENSET or INTENCLR. False for any other register. */
static bool write_common(struct chip *chip, enum peripheral_id id, uint32_t offset, uint32_t value)
{
    struct peripheral *peripheral = &chip->peripherals[id];
    if (offset < FIRST_EVENT) {
        if (value & 1)
            models[id]->task(chip, offset);
    } else if (offset < AFTER_EVENTS) {
        set_event(chip, id, offset, value & 1);
    } else if (offset == INTENSET) {
        peripheral->interrupts |= value;
        update_interrupt(chip, id);
    } else if (offset == INTENCLR) {
        peripheral->interrupts &= ~value;
    } else {
        return false;
    }
    return true;
}

void bus_write(struct chip *chip, uint32_t address, unsigned size, uint32_t value)
{
    enum peripheral_id id;
    if (!find_peripheral(chip, address, size, &id))
        return;
    const struct peripheral_model *model = models[id];
    uint32_t offset = address - model->base;
    if (model->read_only) {
        chip_violation(chip, "register: a write to %s, at 0x%08" PRIx32, model->name, address);
    } else if (!model->has_events || !write_common(chip, id, offset, value)) {
        VALUE(chip, id, offset) = value;
        if (model->written)
            model->written(chip, offset, value);
    }
}

uint8_t *bus_dma(struct chip *chip, enum peripheral_id peripheral, uint32_t address, uint32_t length)
{
    uint32_t offset = address - RAM_START;
    if (offset <= chip->board.ram_bytes && length <= chip->board.ram_bytes - offset)
        return chip->cpu.ram + offset;
    chip_violation(chip, "dma: %s was given %" PRIu32 " bytes at 0x%08" PRIx32 ", outside RAM",
                   models[peripheral]->name, length, address);
    return NULL;
}

void bus_check_count(struct chip *chip, enum peripheral_id peripheral, uint32_t count, unsigned bits)
{
    if (count >> bits)
        chip_violation(chip, "dma: %s was given a count of %" PRIu32 ", but its MAXCNT has %u bits",
                       models[peripheral]->name, count, bits);
}

static void visit_register(const struct peripheral_model *model, const char *name, uint32_t offset,
                           sim_chip_register_visitor *visit, void *context)
{
    char full_name[64];
    snprintf(full_name, sizeof full_name, "%s_%s", model->name, name);
    visit(context, full_name, model->base + offset);
}

void sim_chip_visit_registers(enum sim_chip_kind chip, sim_chip_register_visitor *visit, void *context)
{
    for (enum peripheral_id id = 0; id < PERIPHERAL_COUNT; id++) {
        const struct peripheral_model *model = models[id];
        for (size_t i = 0; i < model->register_count; i++) {
            const struct register_model *row = &model->registers[i];
            if (row->name && chip_has(chip, row))
                visit_register(model, row->name, row->offset, visit, context);
        }
        if (model->has_events) {
            visit_register(model, "INTENSET", INTENSET, visit, context);
            visit_register(model, "INTENCLR", INTENCLR, visit, context);
        }
    }
}
