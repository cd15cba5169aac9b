/* Nordic's nRF52 DK, with the panel on the Arduino header as Waveshare's e-Paper shield wires it. */
#include "refits.h"
#include "tagfw/nrf52/gpio.h"

/* Header pins D5 and D6 are the chip selects of the shield's RAM and SD card, and high keeps both off the
 * panel's bus. D5 is also button 4, so it is pulled up, not driven. D6 is also the LED, and is high while
 * that is off. */
static void disable_other_devices(void)
{
    gpio_input(P0(16), GPIO_PULL_UP);
}

const struct nrf_board nrf_board = {
    .chip = NRF52832,
    .has_slow_crystal = true,
    .has_inductors = true,
    .three_wire = REFIT_THREE_WIRE,
    .led = P0(17),
    .button = P0(13),
    .panel =
        {
            .clock = P0(25),
            .data = P0(23),
            .select = P0(22),
            .data_command = P0(20),
            .reset = P0(19),
            .busy = P0(18),
            .bus_select = NO_PIN,
            .power = NO_PIN,
        },
    .serial = {.transmit = P0(6), .receive = P0(8), .request_to_send = P0(5), .clear_to_send = P0(7)},
    .disable_other_devices = disable_other_devices,
};
