#include "sim/epd/controller.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The booster makes the high voltages that drive the glass. These are the UC8179's usual times. */
#define BOOSTER_START_MS 130
#define BOOSTER_STOP_MS 40

static const struct controller_family *family_of(const struct sim_panel *panel)
{
    return panel->spec->controller->family;
}

static const struct command *find_command(const struct controller_family *family, uint8_t code)
{
    for (size_t i = 0; i < family->command_count; i++)
        if (family->commands[i].code == code)
            return &family->commands[i];
    return NULL;
}

uint8_t *controller_register(struct sim_panel *panel, uint8_t code)
{
    const struct command *command = find_command(family_of(panel), code);
    if (!command)
        abort(); /* A family asked for a register that its own table lacks. */
    return panel->controller->state.registers[command - family_of(panel)->commands];
}

void controller_reset(struct sim_panel *panel)
{
    const struct controller_family *family = family_of(panel);
    struct controller_state *state = &panel->controller->state;
    *state = (struct controller_state){0};
    for (size_t i = 0; i < family->command_count; i++)
        memcpy(state->registers[i], family->commands[i].defaults, MAX_PARAMETERS);
    if (family->reset)
        family->reset(panel);
}

/* Records a violation, and returns true, for a command that the controller would ignore or that could harm
 * the panel. */
static bool is_invalid_command(struct sim_panel *panel, uint8_t code)
{
    const struct controller_family *family = family_of(panel);
    if (panel->controller->state.asleep)
        VIOLATION(panel, "asleep: command %02X in deep sleep", code);
    else if (panel->controller->busy)
        VIOLATION(panel, "busy: command %02X while busy", code);
    else if (memchr(family->otp_commands, code, strlen(family->otp_commands)))
        VIOLATION(panel, "otp: command %02X programs the one-time memory", code);
    else if (memchr(family->waveform_commands, code, strlen(family->waveform_commands)))
        VIOLATION(panel, "waveform: command %02X overrides the factory's waveform or VCOM", code);
    else if (!find_command(family, code))
        VIOLATION(panel, "command: %02X is unknown, or not modelled", code);
    else
        return false;
    return true;
}

static void handle_command(struct sim_panel *panel, uint8_t code)
{
    struct controller_state *state = &panel->controller->state;
    state->reply_length = state->replied = 0;
    state->received = 0;
    state->discarding = is_invalid_command(panel, code);
    if (state->discarding)
        return;
    if (panel->controller->ready_at == SIM_NEVER)
        VIOLATION(panel, "reset: command %02X with no reset since power-up", code);
    else if (panel->now < panel->controller->ready_at)
        VIOLATION(panel, "reset: command %02X too soon after a reset", code);
    panel->controller->ready_at = 0;
    state->command = find_command(family_of(panel), code);
    family_of(panel)->command(panel, code);
}

/* Records a violation, and returns true, for a data byte that no command is waiting for. */
static bool is_stray_data(struct sim_panel *panel)
{
    const struct controller_state *state = &panel->controller->state;
    if (state->asleep)
        VIOLATION(panel, "asleep: data in deep sleep");
    else if (panel->controller->busy)
        VIOLATION(panel, "busy: data while busy");
    else if (!state->command)
        VIOLATION(panel, "parameter: data with no command");
    else if (state->command->parameters != ANY_PARAMETERS && state->received >= state->command->parameters)
        VIOLATION(panel, "parameter: command %02X takes only %u", state->command->code,
                  state->command->parameters);
    else
        return false;
    return true;
}

void controller_write_byte(struct sim_panel *panel, bool is_data, uint8_t byte)
{
    struct controller_state *state = &panel->controller->state;
    if (!is_data) {
        handle_command(panel, byte);
    } else if (state->discarding || is_stray_data(panel)) {
        state->discarding = true;
    } else if (state->command->parameters == ANY_PARAMETERS) {
        family_of(panel)->picture_byte(panel, state->command->code, byte);
        state->received++;
    } else {
        size_t index = state->received++;
        controller_register(panel, state->command->code)[index] = byte;
        family_of(panel)->parameter(panel, state->command->code, index);
    }
}

void controller_reply(struct sim_panel *panel, const uint8_t *bytes, size_t length)
{
    memcpy(panel->controller->state.reply, bytes, length);
    panel->controller->state.reply_length = (uint8_t)length;
}

uint8_t controller_read_byte(struct sim_panel *panel)
{
    struct controller_state *state = &panel->controller->state;
    if (panel->controller->busy)
        VIOLATION(panel, "busy: read while busy");
    else if (state->replied >= state->reply_length)
        VIOLATION(panel, "read: the controller has nothing to say");
    else
        return state->reply[state->replied++];
    return 0xFF;
}

void controller_set_busy(struct sim_panel *panel, uint64_t microseconds)
{
    panel->controller->busy = true;
    panel->controller->busy_from = panel->transfer_end + family_of(panel)->busy_onset_us;
    panel->controller->busy_until = panel->controller->busy_from + microseconds;
}

void controller_switch_booster(struct sim_panel *panel, bool on)
{
    if (panel->controller->state.booster_on != on)
        controller_set_busy(panel, (on ? BOOSTER_START_MS : BOOSTER_STOP_MS) * SIM_MILLISECOND);
    panel->controller->state.booster_on = on;
}

void controller_sleep(struct sim_panel *panel, bool keeping_ram)
{
    struct controller_state *state = &panel->controller->state;
    if (state->booster_on)
        VIOLATION(panel, "power: deep sleep with the booster on");
    state->asleep = true;
    state->booster_on = false;
    if (!keeping_ram)
        ram_discard(panel);
}

int controller_celsius(const struct sim_panel *panel)
{
    return (int)floor(panel->conditions.celsius);
}
