/* The connector: supply, reset, BUSY, the framing of bits into bytes, and the charge drawn. */
#include <stdlib.h>

#include "sim/epd/controller.h"
#include "sim/world/memory.h"

/* The first two are from the HINK-E042A90's datasheet, the only one that gives them. The third is assumed. */
#define POWER_UP_US 10000
#define MIN_RESET_PULSE_US 200
#define RESET_RECOVERY_US 1000

/* Deep sleep is the highest figure in the panels' datasheets. The other two are assumed. */
#define DEEP_SLEEP_UA 3.0
#define STANDBY_UA 50.0
#define IDLE_BOOSTER_UA 2000.0

struct sim_panel *sim_panel_new(const char *id, struct sim_violations *violations)
{
    const struct panel_spec *spec = panel_spec_find(id);
    if (!spec)
        return NULL;
    struct sim_panel *panel = sim_allocate(1, sizeof *panel);
    panel->spec = spec;
    panel->violations = violations;
    panel->conditions = (struct sim_panel_conditions){.celsius = 20, .millivolts = 3000};
    glass_create(panel);
    return panel;
}

static void remove_controller(struct sim_panel *panel)
{
    if (panel->controller)
        ram_discard(panel);
    free(panel->controller);
    panel->controller = NULL;
}

void sim_panel_free(struct sim_panel *panel)
{
    if (!panel)
        return;
    remove_controller(panel);
    glass_release(panel);
    free(panel);
}

static double microamperes(const struct sim_panel *panel)
{
    const struct controller *controller = panel->controller;
    if (!controller)
        return 0;
    if (panel->record.refreshing)
        return panel->refresh_microamperes;
    if (controller->state.asleep)
        return DEEP_SLEEP_UA;
    return controller->state.booster_on || controller->busy ? IDLE_BOOSTER_UA : STANDBY_UA;
}

static void draw_charge_until(struct sim_panel *panel, uint64_t time)
{
    if (time > panel->now) {
        panel->record.charge_uc += microamperes(panel) * (double)(time - panel->now) / SIM_SECOND;
        panel->now = time;
    }
}

/* Moves the panel's time on, ending any busy period or refresh that is due. */
static void advance(struct sim_panel *panel, uint64_t now)
{
    struct controller *controller = panel->controller;
    if (controller && controller->busy && controller->busy_until <= now) {
        draw_charge_until(panel, controller->busy_until);
        controller->busy = false;
        if (panel->record.refreshing)
            glass_end_refresh(panel, controller->busy_until);
    }
    draw_charge_until(panel, now);
}

static void interrupt(struct sim_panel *panel)
{
    if (panel->record.refreshing)
        glass_spoil(panel);
    panel->controller->busy = false;
}

struct sim_panel_conditions *sim_panel_conditions(struct sim_panel *panel)
{
    return &panel->conditions;
}

struct sim_panel_record sim_panel_record(struct sim_panel *panel, uint64_t now)
{
    advance(panel, now);
    panel->record.powered = panel->controller != NULL;
    panel->record.asleep = panel->controller && panel->controller->state.asleep;
    return panel->record;
}

const struct bitmap *sim_panel_glass(struct sim_panel *panel, uint64_t now)
{
    advance(panel, now);
    return &panel->glass;
}

void sim_panel_set_supply(struct sim_panel *panel, uint64_t now, bool on)
{
    advance(panel, now);
    if (on && !panel->controller) {
        panel->controller = sim_allocate(1, sizeof *panel->controller);
        panel->controller->powered_at = panel->now;
        panel->controller->ready_at = SIM_NEVER;
        controller_reset(panel);
    } else if (!on && panel->controller) {
        interrupt(panel);
        remove_controller(panel);
    }
}

void sim_panel_set_reset(struct sim_panel *panel, uint64_t now, bool level)
{
    advance(panel, now);
    if (panel->in_reset == !level)
        return;
    panel->in_reset = !level;
    if (!level)
        panel->reset_fell = panel->now;
    if (!panel->controller)
        return;
    if (!level) {
        interrupt(panel);
        controller_reset(panel);
    } else if (panel->now - panel->reset_fell < MIN_RESET_PULSE_US) {
        VIOLATION(panel, "reset: a pulse of under %d microseconds", MIN_RESET_PULSE_US);
    } else if (panel->now >= panel->controller->powered_at + POWER_UP_US) {
        /* An earlier edge is harmless, but does not count as the reset that power-up needs. */
        panel->controller->ready_at = panel->now + RESET_RECOVERY_US;
    }
}

void sim_panel_set_cs(struct sim_panel *panel, uint64_t now, bool level)
{
    struct controller *controller = panel->controller;
    advance(panel, now);
    if (level && panel->selected && controller) {
        controller->word_bits = 0;
        controller->reading = false;
        if (!panel->spec->controller->family->reply_survives_cs_high)
            controller->state.reply_length = 0;
    }
    panel->selected = !level;
}

bool sim_panel_busy_level(struct sim_panel *panel, uint64_t now)
{
    const struct controller_family *family = panel->spec->controller->family;
    const struct controller *controller = panel->controller;
    advance(panel, now);
    if (panel->conditions.busy_stuck || panel->conditions.busy_cut)
        return panel->conditions.busy_stuck == family->busy_level;
    if (!controller)
        return false;
    bool busy = controller->state.asleep ? family->busy_in_sleep
                                         : controller->busy && panel->now >= controller->busy_from;
    return busy == family->busy_level;
}

uint64_t sim_panel_busy_change(struct sim_panel *panel, uint64_t now)
{
    const struct controller *controller = panel->controller;
    advance(panel, now);
    if (!controller || !controller->busy || panel->conditions.busy_stuck || panel->conditions.busy_cut)
        return SIM_NEVER;
    return panel->now < controller->busy_from ? controller->busy_from : controller->busy_until;
}

/* False, after a violation, if the controller would not receive this transfer. */
static bool begin_transfer(struct sim_panel *panel, uint64_t now, uint32_t hertz, size_t bits, bool reading)
{
    const struct controller_spec *spec = panel->spec->controller;
    uint32_t limit = reading ? spec->max_read_hertz : spec->max_write_hertz;
    advance(panel, now);
    panel->transfer_end = panel->now + (hertz ? bits * SIM_SECOND / hertz : 0);
    if (!panel->controller)
        VIOLATION(panel, "power: SPI traffic with the supply off");
    else if (!panel->selected)
        VIOLATION(panel, "select: SPI traffic with CS high");
    else if (panel->in_reset)
        VIOLATION(panel, "reset: SPI traffic with RESET low");
    else if (limit == 0)
        VIOLATION(panel, "read: this controller is not known to answer");
    else if (hertz > limit)
        VIOLATION(panel, "clock: %s at %u Hz, over %u Hz", reading ? "read" : "write", hertz, limit);
    else
        return true;
    return false;
}

static void shift_in(struct sim_panel *panel, bool dc, bool bit)
{
    struct controller *controller = panel->controller;
    bool three_wire = panel->conditions.three_wire;
    controller->word = (uint16_t)(controller->word << 1 | bit);
    if (++controller->word_bits == 8 + three_wire) {
        controller->word_bits = 0;
        controller_write_byte(panel, three_wire ? controller->word >> 8 & 1 : dc, (uint8_t)controller->word);
    }
}

static bool shift_out(struct sim_panel *panel)
{
    struct controller *controller = panel->controller;
    if (!controller->reading || controller->word_bits == 0) {
        bool announced = controller->word_bits == 1 && controller->word & 1;
        if (!controller->reading && panel->conditions.three_wire && !announced)
            VIOLATION(panel, "read: no D/C bit of 1 before a three-wire read");
        controller->reading = true;
        controller->word = controller_read_byte(panel);
        controller->word_bits = 8;
    }
    bool bit = controller->word >> --controller->word_bits & 1;
    return bit || panel->conditions.write_only;
}

void sim_panel_write(struct sim_panel *panel, uint64_t now, uint32_t hertz, bool dc, const uint8_t *bytes,
                     size_t length)
{
    if (!begin_transfer(panel, now, hertz, length * 8, false))
        return;
    for (size_t i = 0; i < length; i++) {
        if (panel->conditions.three_wire || panel->controller->word_bits) {
            for (int bit = 7; bit >= 0; bit--)
                shift_in(panel, dc, bytes[i] >> bit & 1);
        } else {
            controller_write_byte(panel, dc, bytes[i]);
        }
    }
}

void sim_panel_read(struct sim_panel *panel, uint64_t now, uint32_t hertz, uint8_t *bytes, size_t length)
{
    bool seen = begin_transfer(panel, now, hertz, length * 8, true);
    for (size_t i = 0; i < length; i++) {
        /* A line that nothing drives reads as ones. */
        bytes[i] = 0xFF;
        for (int bit = 0; seen && bit < 8; bit++)
            bytes[i] = (uint8_t)(bytes[i] << 1 | shift_out(panel));
    }
}

void sim_panel_write_bit(struct sim_panel *panel, uint64_t now, uint32_t hertz, bool dc, bool bit)
{
    if (begin_transfer(panel, now, hertz, 0, false))
        shift_in(panel, dc, bit);
}

bool sim_panel_read_bit(struct sim_panel *panel, uint64_t now, uint32_t hertz)
{
    return !begin_transfer(panel, now, hertz, 0, true) || shift_out(panel);
}
