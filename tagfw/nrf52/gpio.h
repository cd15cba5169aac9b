/* General-purpose pins. Every function that changes a pin does nothing for NO_PIN. */
#pragma once

#include "tagfw/nrf52/config.h"
#include "tagfw/nrf52/cpu.h"

enum gpio_pull {
    GPIO_FLOATING = 0,
    GPIO_PULL_DOWN = P0_PIN_CNF_PULL_PULLDOWN,
    GPIO_PULL_UP = P0_PIN_CNF_PULL_PULLUP,
};

/* GPIOTE_EVENTS_PORT is raised when the first of all sensing pins comes to its level. */
enum gpio_sense {
    GPIO_SENSE_NOTHING = 0,
    GPIO_SENSE_HIGH = P0_PIN_CNF_SENSE_HIGH,
    GPIO_SENSE_LOW = P0_PIN_CNF_SENSE_LOW,
};

void gpio_output(uint8_t pin, bool level);
void gpio_input(uint8_t pin, enum gpio_pull pull);

/* Neither driven nor read, so that it leaks nothing at any voltage. */
void gpio_release(uint8_t pin);

void gpio_sense(uint8_t pin, enum gpio_sense sense);
void gpio_write(uint8_t pin, bool level);
bool gpio_read(uint8_t pin);

/* Clocks out the lowest `count` bits in software: SPI mode 0, highest bit first, at under 8 MHz. */
void gpio_shift_out(uint8_t clock, uint8_t data, uint32_t bits, unsigned count);
