#include "sim/host/hal.h"

#include "sim/epd/panel.h"
#include "sim/flash/model.h"
#include "sim/host/costs.h"

static void end_flash_operation(struct runner *runner, uint64_t microseconds)
{
    runner_spend(runner, SIM_LOAD_FLASH, microseconds);
    if (flash_model_is_cut(runner->device->flash))
        runner_lose_power(runner);
}

static void program(void *context, uint32_t address, const void *data, size_t length)
{
    struct runner *runner = context;
    const struct flash *model = flash_model_hal(runner->device->flash);
    model->program(model->context, address, data, length);
    end_flash_operation(runner, length / 4 * FLASH_MODEL_WORD_US);
}

static void erase(void *context, uint32_t address)
{
    struct runner *runner = context;
    const struct flash *model = flash_model_hal(runner->device->flash);
    model->erase(model->context, address);
    end_flash_operation(runner, FLASH_MODEL_ERASE_US);
}

struct flash host_flash(struct runner *runner)
{
    const struct flash *model = flash_model_hal(runner->device->flash);
    return (struct flash){runner, model->memory, model->origin, model->size, program, erase};
}

static void set_power(void *context, bool on)
{
    struct runner *runner = context;
    sim_panel_set_supply(runner->device->panel, runner->time, on);
}

static void set_reset(void *context, bool level)
{
    struct runner *runner = context;
    sim_panel_set_reset(runner->device->panel, runner->time, level);
}

static void set_selected(void *context, bool selected)
{
    struct runner *runner = context;
    sim_panel_set_cs(runner->device->panel, runner->time, !selected);
}

static void write_panel(void *context, bool is_data, const uint8_t *bytes, size_t length)
{
    struct runner *runner = context;
    runner_spend(runner, SIM_LOAD_CPU, length * COST_PICTURE_BYTE_US);
    sim_panel_write(runner->device->panel, runner->time, SPI_WRITE_HERTZ, is_data, bytes, length);
    runner_spend(runner, SIM_LOAD_SPI, length * 8 * SIM_SECOND / SPI_WRITE_HERTZ);
}

static void read_panel(void *context, uint8_t *bytes, size_t length)
{
    struct runner *runner = context;
    set_selected(runner, true);
    sim_panel_read(runner->device->panel, runner->time, SPI_READ_HERTZ, bytes, length);
    runner_spend(runner, SIM_LOAD_CPU, length * 8 * SIM_SECOND / SPI_READ_HERTZ);
}

static void delay(void *context, uint32_t milliseconds)
{
    struct runner *runner = context;
    runner->time += milliseconds * SIM_MILLISECOND;
}

static bool await_busy(void *context, bool level, uint32_t timeout_ms)
{
    struct runner *runner = context;
    struct sim_panel *panel = runner->device->panel;
    uint64_t deadline = runner->time + timeout_ms * SIM_MILLISECOND;
    while (sim_panel_busy_level(panel, runner->time) != level) {
        if (runner->time == deadline)
            return false;
        uint64_t change = sim_panel_busy_change(panel, runner->time);
        runner->time = change < deadline ? change : deadline;
    }
    return true;
}

struct panel_bus host_panel_bus(struct runner *runner)
{
    return (struct panel_bus){runner,      set_power,  set_reset, set_selected,
                              write_panel, read_panel, delay,     await_busy};
}

static size_t read_serial(void *context, uint8_t *bytes, size_t capacity)
{
    struct runner *runner = context;
    return sim_line_read(runner->device->from_gateway, runner->time, bytes, capacity);
}

static size_t write_serial(void *context, const uint8_t *bytes, size_t length)
{
    struct runner *runner = context;
    return sim_line_write(runner->device->to_gateway, runner->time, bytes, length);
}

struct serial_port host_serial_port(struct runner *runner)
{
    return (struct serial_port){runner, read_serial, write_serial};
}
