#include "tagfw/nrf52/connector.h"

#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/crystal.h"
#include "tagfw/nrf52/gpio.h"
#include "tagfw/nrf52/inputs.h"
#include "tagfw/nrf52/spi.h"

static const struct panel_pins *const pins = &nrf_board.panel;

static void drive_idle_levels(void)
{
    gpio_output(pins->bus_select, nrf_board.three_wire);
    gpio_output(pins->select, true);
    gpio_output(pins->reset, true);
    gpio_output(pins->data_command, false);
    gpio_output(pins->clock, false);
    gpio_output(pins->data, false);
}

static void power(void *context, bool on)
{
    (void)context;
    if (on) {
        gpio_output(pins->power, true);
        drive_idle_levels();
        gpio_input(pins->busy, GPIO_FLOATING);
        return;
    }
    gpio_release(pins->busy);
    if (pins->power == NO_PIN) {
        /* The controller stays powered, and a floating reset line would wake it. */
        drive_idle_levels();
        return;
    }
    const uint8_t driven[] = {pins->select, pins->reset, pins->data_command,
                              pins->clock,  pins->data,  pins->bus_select};
    for (size_t i = 0; i < sizeof driven; i++)
        gpio_release(driven[i]);
    gpio_output(pins->power, false);
}

static void set_reset(void *context, bool level)
{
    (void)context;
    gpio_write(pins->reset, level);
}

static void select_panel(void *context, bool selected)
{
    (void)context;
    gpio_write(pins->select, !selected);
    if (!selected)
        spi_end_read();
}

static void write_bytes(void *context, bool is_data, const uint8_t *bytes, size_t length)
{
    (void)context;
    spi_write(is_data, bytes, length);
}

static void read_bytes(void *context, uint8_t *bytes, size_t length)
{
    (void)context;
    spi_read(bytes, length);
}

/* Returns the tick at which a wait ends. Driving the panel needs no crystal, so the wait also stops that. */
static uint64_t prepare_wait(uint32_t milliseconds)
{
    uint64_t deadline = clock_tick_after(clock_now() + TICK_US + milliseconds * UINT64_C(1000));
    crystal_stop_until(deadline);
    return deadline;
}

static void delay_ms(void *context, uint32_t milliseconds)
{
    (void)context;
    clock_await(NO_EVENT, prepare_wait(milliseconds));
}

static bool await_busy(void *context, bool level, uint32_t timeout_ms)
{
    (void)context;
    return inputs_await_busy(level, prepare_wait(timeout_ms));
}

struct panel_bus connector_open(void)
{
    spi_init();
    power(NULL, false);
    return (struct panel_bus){
        .power = power,
        .set_reset = set_reset,
        .select = select_panel,
        .write = write_bytes,
        .read = read_bytes,
        .delay_ms = delay_ms,
        .await_busy = await_busy,
    };
}
