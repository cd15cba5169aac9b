#include "tag_board.h"

#include "tagfw/hal/flash_map.h"
#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/connector.h"
#include "tagfw/nrf52/crypto.h"
#include "tagfw/nrf52/crystal.h"
#include "tagfw/nrf52/gpio.h"
#include "tagfw/nrf52/inputs.h"
#include "tagfw/nrf52/nvmc.h"
#include "tagfw/nrf52/sensors.h"

#define BLINK_TICKS (TICKS_PER_SECOND / 10)

static uint64_t now(void *context)
{
    (void)context;
    return clock_now();
}

static uint16_t battery_millivolts(void *context)
{
    (void)context;
    return sensors_millivolts();
}

static int8_t chip_celsius(void *context)
{
    (void)context;
    /* Rounded to the nearest degree. */
    return (int8_t)((sensors_quarter_degrees() + 2) >> 2);
}

static void set_led(void *context, bool on)
{
    (void)context;
    gpio_output(nrf_board.led, !on);
}

/* One blink tells whoever is flashing that the bootloader has found the image and the clock runs. */
static void blink_once(void)
{
    set_led(NULL, true);
    clock_await(NO_EVENT, clock_ticks() + BLINK_TICKS);
    set_led(NULL, false);
}

const struct tag_board *tag_board_open(void)
{
    static struct tag_board board;

    struct panel_bus panel = connector_open();
    clock_init();
    blink_once();
    nrf_board.disable_other_devices();
    inputs_watch_button();
    if (!nrf_board.has_slow_crystal)
        crystal_calibrate_rc();

    /* From flash, since signing may give the image another version than it was built with. */
    const volatile struct image_header *running = (const volatile struct image_header *)FLASH_RUNNING_SLOT;
    board = (struct tag_board){
        .code = (uint8_t)running->board,
        .firmware_version = running->version,
        .clock = nrf_board.has_slow_crystal ? BOARD_CLOCK_CRYSTAL : BOARD_CLOCK_RC,
        .flash = nvmc_flash(),
        .panel = panel,
        .now = now,
        .encrypt = crypto_encrypt,
        .random = crypto_random,
        .battery_millivolts = battery_millivolts,
        .chip_celsius = chip_celsius,
        .set_led = set_led,
    };
    return &board;
}
