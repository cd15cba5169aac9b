/* A device is the hardware around a processor: radio, panel, flash and serial lines. The processor is
 * either firmware compiled for the host (sim/host) or an emulated chip (sim/chip). Whoever made the
 * device, normally the store, owns it and all that it points to. */
#pragma once

#include "sim/world/energy.h"
#include "sim/world/line.h"
#include "sim/world/medium.h"
#include "sim/world/violations.h"

struct sim_device {
    struct sim_clock *clock;
    struct sim_radio radio;        /* The processor sets `context`, the callbacks and `format`. */
    struct sim_panel *panel;       /* sim/epd/panel.h; NULL on an access point. */
    struct flash_model *flash;     /* sim/flash/model.h; it keeps its contents through power cuts. */
    struct sim_line *to_gateway;   /* Both lines are NULL on a radio tag. */
    struct sim_line *from_gateway; /* The processor may set `written` and `context`. */
    uint64_t id;
    uint64_t random; /* State for sim_random. It runs on through restarts, so nonces differ. */

    /* The environment, which may change between any two timers. */
    double celsius;
    uint16_t battery_millivolts;
    double drift_ppm; /* Of the 32 kHz clock; positive runs fast. */

    /* The processor keeps these up to date. */
    bool led;             /* Set it with sim_device_set_led. */
    uint64_t led_changed; /* When it last went on or off. */
    struct sim_energy energy;
    struct sim_violations violations;
};

/* Also adds the time for which the LED was lit to the energy account. */
static inline void sim_device_set_led(struct sim_device *device, uint64_t now, bool on)
{
    if (device->led == on)
        return;
    if (device->led && now > device->led_changed)
        sim_energy_add(&device->energy, SIM_LOAD_LED, now - device->led_changed);
    device->led = on;
    device->led_changed = now;
}

/* A processor starts with its power off, and runs from timers that it sets on the device's clock. It may
 * use its flash, panel and serial lines at times ahead of the clock. The radio is shared, so it must wait
 * for the clock to catch up before it uses that. */
struct sim_processor {
    void *context;
    void (*power_on)(void *context);
    /* Stops its timers, radio and LED, switches the panel's supply off, and forgets its RAM. */
    void (*power_off)(void *context);
    void (*press_button)(void *context);
    /* Called when the BUSY line or `drift_ppm` has been changed from outside, so that timers which depend
     * on them are set again. */
    void (*reschedule)(void *context);
    void (*free)(void *context);
};
