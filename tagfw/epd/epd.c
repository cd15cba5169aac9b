#include "tagfw/epd/driver.h"

/* Only the HINK-E042A90's datasheet gives figures: 10 ms after power-up, and a reset pulse of 200 µs. The
 * other two times are within what vendors' drivers use. */
#define POWER_UP_MS 10
#define RESET_LOW_MS 10
#define RESET_RECOVERY_MS 20
/* The partial waveforms are made for room temperature, and leave cold ink half moved. */
#define PARTIAL_MIN_CELSIUS 15

const struct epd_driver *epd_driver_of(const struct panel *panel)
{
    switch (panel->controller) {
    case PANEL_UC8179:
        return &epd_uc8179;
    case PANEL_FOUR_INK:
        return &epd_four_ink;
    default:
        return &epd_ssd16xx;
    }
}

static void reset(struct epd *epd)
{
    const struct panel_bus *bus = epd->bus;
    bus->set_reset(bus->context, false);
    bus->delay_ms(bus->context, RESET_LOW_MS);
    bus->set_reset(bus->context, true);
    bus->delay_ms(bus->context, RESET_RECOVERY_MS);
    epd->stuck = false;
    epd->booster_on = false;
}

enum epd_result epd_wake(struct epd *epd, const struct panel_bus *bus, const struct panel *panel)
{
    *epd = (struct epd){.bus = bus, .panel = panel};
    bus->power(bus->context, true);
    bus->delay_ms(bus->context, POWER_UP_MS);
    reset(epd);
    epd_await_idle(epd);
    enum epd_result result = epd_driver_of(panel)->wake(epd);
    if (epd->stuck) {
        epd->has_celsius = false;
        return EPD_STUCK_BUSY;
    }
    return result;
}

enum epd_result epd_load(struct epd *epd, const struct epd_source *picture, const struct epd_source *shown)
{
    epd->partial = shown && epd->panel->may_refresh_partially && epd->celsius >= PARTIAL_MIN_CELSIUS;
    if (!epd_driver_of(epd->panel)->load(epd, picture, epd->partial ? shown : NULL))
        return EPD_SOURCE_FAILED;
    return epd->stuck ? EPD_STUCK_BUSY : EPD_OK;
}

struct epd_wait epd_refresh(struct epd *epd)
{
    const struct epd_driver *driver = epd_driver_of(epd->panel);
    driver->refresh(epd);
    epd_expect_busy(epd);
    return (struct epd_wait){driver->idle_level, PANEL_REFRESH_TIMEOUT_MS};
}

enum epd_result epd_finish(struct epd *epd)
{
    const struct panel_bus *bus = epd->bus;
    const struct epd_driver *driver = epd_driver_of(epd->panel);
    epd_await_idle(epd);
    driver->sleep(epd);
    bool stuck = epd->stuck;
    if (stuck) {
        /* Not every board can switch the supply off, so the controller must still be put to sleep. A reset
         * makes it accept the command. */
        reset(epd);
        driver->sleep(epd);
    }
    bus->power(bus->context, false);
    return stuck ? EPD_STUCK_BUSY : EPD_OK;
}
