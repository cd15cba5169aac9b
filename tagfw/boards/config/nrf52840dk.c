/* Nordic's nRF52840 DK, with the panel on the Arduino header as Waveshare's e-Paper shield wires it. */
#include "refits.h"
#include "tagfw/nrf52/gpio.h"

/* Header pins D5 and D6 are the chip selects of the shield's RAM and SD card. High keeps both off the panel's
 * bus. */
static void disable_other_devices(void)
{
    gpio_output(P1(6), true);
    gpio_output(P1(7), true);
}

const struct nrf_board nrf_board = {
    .chip = NRF52840,
    .has_slow_crystal = true,
    .has_inductors = true,
    .three_wire = REFIT_THREE_WIRE,
    .led = P0(13),
    .button = P0(11),
    .panel =
        {
            .clock = P1(15),
            .data = P1(13),
            .select = P1(12),
            .data_command = P1(11),
            .reset = P1(10),
            .busy = P1(8),
            .bus_select = NO_PIN,
            .power = NO_PIN,
        },
    .serial = {.transmit = P0(6), .receive = P0(8), .request_to_send = P0(5), .clear_to_send = P0(7)},
    .disable_other_devices = disable_other_devices,
};
