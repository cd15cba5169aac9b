#include "tagfw/nrf52/inputs.h"

#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/gpio.h"

/* Edges closer together than this count as one press. */
#define BOUNCE_TICKS (TICKS_PER_SECOND / 2)
/* Lets the pull-up raise the pin, which would otherwise read as a press. */
#define PULL_UP_SETTLING_US 20

static bool press_is_waiting;
static uint64_t bounce_ends;

void inputs_watch_button(void)
{
    gpio_input(nrf_board.button, GPIO_PULL_UP);
    cpu_spin(PULL_UP_SETTLING_US);
    gpio_sense(nrf_board.button, GPIO_SENSE_LOW);
}

static void record_press(void)
{
    if (!REG(GPIOTE_EVENTS_PORT))
        return;
    event_clear(GPIOTE_EVENTS_PORT);
    uint64_t now = clock_ticks();
    if (now >= bounce_ends)
        press_is_waiting = true;
    bounce_ends = now + BOUNCE_TICKS;
}

bool inputs_await_button(uint64_t deadline)
{
    while (!press_is_waiting && clock_await(GPIOTE_EVENTS_PORT, deadline))
        record_press();
    bool pressed = press_is_waiting;
    press_is_waiting = false;
    return pressed;
}

bool inputs_await_busy(bool level, uint64_t deadline)
{
    uint8_t busy = nrf_board.panel.busy;
    if (gpio_read(busy) == level)
        return true;

    gpio_sense(nrf_board.button, GPIO_SENSE_NOTHING);
    record_press();
    gpio_sense(busy, level ? GPIO_SENSE_HIGH : GPIO_SENSE_LOW);
    while (gpio_read(busy) != level && clock_await(GPIOTE_EVENTS_PORT, deadline))
        event_clear(GPIOTE_EVENTS_PORT);
    gpio_sense(busy, GPIO_SENSE_NOTHING);
    gpio_sense(nrf_board.button, GPIO_SENSE_LOW);
    /* Neither BUSY nor a button that has been held all along is a new press. */
    event_clear(GPIOTE_EVENTS_PORT);
    return gpio_read(busy) == level;
}
