#include "tagfw/nrf52/gpio.h"

#define PINS_PER_PORT 32

static uint32_t port_register(uint8_t pin, uint32_t p0_register)
{
    return p0_register + pin / PINS_PER_PORT * (P1_IN - P0_IN);
}

static uint32_t config_register(uint8_t pin)
{
    return port_register(pin, P0_PIN_CNF) + 4 * (pin % PINS_PER_PORT);
}

static void configure(uint8_t pin, uint32_t config)
{
    if (pin != NO_PIN)
        REG(config_register(pin)) = config;
}

void gpio_output(uint8_t pin, bool level)
{
    gpio_write(pin, level);
    /* The input buffer stays connected, because the SPI master reads its own clock pin back. */
    configure(pin, P0_PIN_CNF_DIR_OUTPUT | P0_PIN_CNF_INPUT_CONNECT);
}

void gpio_input(uint8_t pin, enum gpio_pull pull)
{
    configure(pin, P0_PIN_CNF_INPUT_CONNECT | pull);
}

void gpio_release(uint8_t pin)
{
    configure(pin, P0_PIN_CNF_INPUT_DISCONNECT);
}

void gpio_sense(uint8_t pin, enum gpio_sense sense)
{
    if (pin != NO_PIN)
        configure(pin, (REG(config_register(pin)) & ~P0_PIN_CNF_SENSE) | sense);
}

void gpio_write(uint8_t pin, bool level)
{
    if (pin != NO_PIN)
        REG(port_register(pin, level ? P0_OUTSET : P0_OUTCLR)) = 1u << pin % PINS_PER_PORT;
}

bool gpio_read(uint8_t pin)
{
    return REG(port_register(pin, P0_IN)) >> pin % PINS_PER_PORT & 1;
}

void gpio_shift_out(uint8_t clock, uint8_t data, uint32_t bits, unsigned count)
{
    while (count--) {
        gpio_write(data, bits >> count & 1);
        gpio_write(clock, true);
        gpio_write(clock, false);
    }
}
