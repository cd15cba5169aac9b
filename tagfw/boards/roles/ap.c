/* The access point's main: runs its core on the nRF52 port. */
#include "tagfw/ap/ap.h"
#include "tagfw/nrf52/actions.h"
#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/gpio.h"
#include "tagfw/nrf52/radio.h"
#include "tagfw/nrf52/serial.h"

static uint8_t from_gateway[4 * SERIAL_BUFFER_BYTES], to_gateway[SERIAL_BUFFER_BYTES];
static struct ap ap;

static uint64_t now(void *context)
{
    (void)context;
    return clock_now();
}

int main(void)
{
    clock_init();
    radio_init();
    const struct ap_board board = {
        .link = serial_open(from_gateway, sizeof from_gateway, to_gateway, sizeof to_gateway),
        .device_id = (uint64_t)REG(FICR_DEVICEID + 4) << 32 | REG(FICR_DEVICEID),
        .firmware_version = IMAGE_VERSION,
        .now = now,
    };
    gpio_output(nrf_board.led, false); /* Lit: the clocks run. */
    for (const struct action *action = ap_start(&ap, &board);;) {
        struct outcome outcome = actions_perform(action);
        action = ap_step(&ap, &outcome);
    }
}
