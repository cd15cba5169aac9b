/* The bus: finds the register at an address, and handles the tasks, events and interrupt enables that
 * Nordic's peripherals have in common. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "sim/chip/machine.h"

/* Offsets within a peripheral. Its tasks lie below FIRST_EVENT. */
enum {
    FIRST_EVENT = 0x100,
    AFTER_EVENTS = 0x180,
    INTENSET = 0x304,
    INTENCLR = 0x308,
};

static const struct block_model *const models[BLOCK_COUNT] = {
    [BLOCK_CLOCK] = &clock_model,   [BLOCK_RADIO] = &radio_model,   [BLOCK_UARTE] = &uarte_model,
    [BLOCK_SPIM] = &spim_model,     [BLOCK_GPIOTE] = &gpiote_model, [BLOCK_SAADC] = &saadc_model,
    [BLOCK_TIMER] = &timer_model,   [BLOCK_RTC] = &rtc_model,       [BLOCK_TEMP] = &temp_model,
    [BLOCK_RNG] = &rng_model,       [BLOCK_ECB] = &ecb_model,       [BLOCK_WDT] = &wdt_model,
    [BLOCK_NVMC] = &nvmc_model,     [BLOCK_PPI] = &ppi_model,       [BLOCK_P0] = &p0_model,
    [BLOCK_P1] = &p1_model,         [BLOCK_SYSTEM] = &system_model, [BLOCK_FICR] = &ficr_model,
    [BLOCK_UICR] = &uicr_model,     [BLOCK_POWER] = &power_model,   [BLOCK_APPROTECT] = &approtect_model,
    [BLOCK_HIDDEN] = &hidden_model,
};

static bool chip_has(enum sim_chip_kind chip, const struct register_model *model)
{
    return !model->chips || model->chips & ONLY(chip);
}

static void reset_block(struct chip *chip, enum block_id id)
{
    const struct block_model *model = models[id];
    struct block *block = &chip->blocks[id];
    memset(block, 0, sizeof *block);
    for (size_t i = 0; i < model->register_count; i++) {
        const struct register_model *row = &model->registers[i];
        for (unsigned word = 0; chip_has(chip->kit.chip, row) && (word == 0 || word < row->words); word++) {
            block->exists[row->offset / 4 + word] = true;
            block->values[row->offset / 4 + word] = row->reset;
        }
    }
    if (model->has_events)
        block->exists[INTENSET / 4] = block->exists[INTENCLR / 4] = true;
}

void bus_reset(struct chip *chip)
{
    for (enum block_id id = 0; id < BLOCK_COUNT; id++) {
        if (id != BLOCK_WDT || !chip_alarm_is_set(chip, ALARM_WATCHDOG))
            reset_block(chip, id);
    }
    for (enum block_id id = 0; id < BLOCK_COUNT; id++) {
        if (models[id]->reset)
            models[id]->reset(chip);
    }
}

/* A peripheral's interrupt as a bit mask, or 0 if it is not raised. The interrupt's number is that of the
 * peripheral's 4 KB page. */
static uint32_t interrupt_line(const struct chip *chip, enum block_id id)
{
    const struct block *block = &chip->blocks[id];
    return block->events & block->interrupts ? 1u << (models[id]->base / BLOCK_BYTES % 32) : 0;
}

uint32_t bus_interrupt_lines(const struct chip *chip)
{
    uint32_t lines = 0;
    for (enum block_id id = 0; id < BLOCK_COUNT; id++)
        lines |= interrupt_line(chip, id);
    return lines;
}

/* The CPU wakes only when an interrupt becomes pending, so firmware that leaves one pending is not woken
 * by it again. */
static void update_interrupt(struct chip *chip, enum block_id id)
{
    uint32_t newly_pending = interrupt_line(chip, id) & ~chip->cpu.pending;
    chip->cpu.pending |= newly_pending;
    if (newly_pending && system_wakes_on_pending(chip))
        cpu_signal_event(chip);
}

static void set_event(struct chip *chip, enum block_id id, uint32_t offset, bool raised)
{
    struct block *block = &chip->blocks[id];
    uint32_t bit = 1u << (offset - FIRST_EVENT) / 4;
    block->events = raised ? block->events | bit : block->events & ~bit;
    block->values[offset / 4] = raised;
    update_interrupt(chip, id);
}

void bus_raise(struct chip *chip, enum block_id block, uint32_t event_offset)
{
    set_event(chip, block, event_offset, true);
    ppi_route(chip, models[block]->base + event_offset);
}

static bool find_block(struct chip *chip, uint32_t address, unsigned size, enum block_id *found)
{
    if (chip->halted)
        return false;
    if (size != 4 || address % 4) {
        chip_refuse(chip, "register: an access to 0x%08" PRIx32 " that is not one whole word", address);
        return false;
    }
    for (enum block_id id = 0; id < BLOCK_COUNT; id++) {
        uint32_t offset = address - models[id]->base;
        if (offset < BLOCK_BYTES && chip->blocks[id].exists[offset / 4]) {
            *found = id;
            return true;
        }
    }
    chip_refuse(chip, "register: this chip has none at 0x%08" PRIx32 ", or it is not modelled", address);
    return false;
}

uint32_t bus_read(struct chip *chip, uint32_t address, unsigned size)
{
    enum block_id id;
    if (!find_block(chip, address, size, &id))
        return 0;
    const struct block_model *model = models[id];
    uint32_t offset = address - model->base;
    if (model->has_events && (offset == INTENSET || offset == INTENCLR))
        return chip->blocks[id].interrupts;
    if (model->reading)
        model->reading(chip, offset);
    return VALUE(chip, id, offset);
}

/* Handles a write to a task, an event, INTENSET or INTENCLR. False for any other register. */
static bool write_common(struct chip *chip, enum block_id id, uint32_t offset, uint32_t value)
{
    struct block *block = &chip->blocks[id];
    if (offset < FIRST_EVENT) {
        if (value & 1)
            models[id]->task(chip, offset);
    } else if (offset < AFTER_EVENTS) {
        set_event(chip, id, offset, value & 1);
    } else if (offset == INTENSET) {
        block->interrupts |= value;
        update_interrupt(chip, id);
    } else if (offset == INTENCLR) {
        block->interrupts &= ~value;
    } else {
        return false;
    }
    return true;
}

void bus_write(struct chip *chip, uint32_t address, unsigned size, uint32_t value)
{
    enum block_id id;
    if (!find_block(chip, address, size, &id))
        return;
    const struct block_model *model = models[id];
    uint32_t offset = address - model->base;
    if (model->read_only) {
        chip_refuse(chip, "register: a write to %s, at 0x%08" PRIx32, model->name, address);
    } else if (!model->has_events || !write_common(chip, id, offset, value)) {
        VALUE(chip, id, offset) = value;
        if (model->written)
            model->written(chip, offset, value);
    }
}

uint8_t *bus_dma(struct chip *chip, enum block_id block, uint32_t address, uint32_t length)
{
    uint32_t offset = address - RAM_START;
    if (offset <= chip->kit.ram_bytes && length <= chip->kit.ram_bytes - offset)
        return chip->cpu.ram + offset;
    chip_refuse(chip, "dma: %s was given %" PRIu32 " bytes at 0x%08" PRIx32 ", outside RAM",
                models[block]->name, length, address);
    return NULL;
}

void bus_check_count(struct chip *chip, enum block_id block, uint32_t count, unsigned bits)
{
    if (count >> bits)
        chip_refuse(chip, "dma: %s was given a count of %" PRIu32 ", but its MAXCNT has %u bits",
                    models[block]->name, count, bits);
}

static void visit_register(const struct block_model *model, const char *name, uint32_t offset,
                           sim_chip_register_visitor *visit, void *context)
{
    char full_name[64];
    snprintf(full_name, sizeof full_name, "%s_%s", model->name, name);
    visit(context, full_name, model->base + offset);
}

void sim_chip_visit_registers(enum sim_chip_kind chip, sim_chip_register_visitor *visit, void *context)
{
    for (enum block_id id = 0; id < BLOCK_COUNT; id++) {
        const struct block_model *model = models[id];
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
