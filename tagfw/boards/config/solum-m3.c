/* Solum's Newton M3 tag. It is not known to have a 32,768 Hz crystal or DC/DC inductors, so neither is
 * assumed. */
#include "refits.h"
#include "tagfw/nrf52/gpio.h"

#define FLASH_SELECT P0(12)
#define FLASH_CLOCK P0(14)
#define FLASH_DATA P0(15)
#define FLASH_DEEP_POWER_DOWN 0xB9

/* The board's SPI flash is not used. It is put in deep power-down, since in standby it would draw more than
 * the rest of the tag. */
static void disable_other_devices(void)
{
    gpio_output(FLASH_CLOCK, false);
    gpio_output(FLASH_DATA, false);
    gpio_output(FLASH_SELECT, true);
    gpio_write(FLASH_SELECT, false);
    gpio_shift_out(FLASH_CLOCK, FLASH_DATA, FLASH_DEEP_POWER_DOWN, 8);
    gpio_write(FLASH_SELECT, true);
}

const struct nrf_board nrf_board = {
    .chip = NRF52811,
    .has_slow_crystal = REFIT_CRYSTAL,
    .has_inductors = REFIT_DCDC,
    .three_wire = REFIT_THREE_WIRE,
    .led = P0(17),
    .button = P0(28),
    .panel =
        {
            .clock = P0(19),
            .data = P0(20),
            .select = P0(6),
            .data_command = P0(5),
            .reset = P0(4),
            .busy = P0(3),
            .bus_select = P0(2),
            .power = P0(7),
        },
    .disable_other_devices = disable_other_devices,
};
