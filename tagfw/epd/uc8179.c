/* The driver for UltraChip's UC8179. Parameters mean what the HINK-E075A41's datasheet says; their values and
 * order are those of vendors' drivers. */
#include "tagfw/epd/driver.h"

/* Commands. */
enum {
    PANEL_SETTING = 0x00,
    POWER_SETTING = 0x01,
    POWER_OFF = 0x02,
    POWER_ON = 0x04,
    SOFT_START = 0x06,
    DEEP_SLEEP = 0x07,
    WRITE_FIRST = 0x10, /* The old picture; on three-ink glass, black and white. */
    REFRESH = 0x12,
    WRITE_SECOND = 0x13, /* The new picture; on three-ink glass, red. */
    DUAL_SPI = 0x15,
    READ_TEMPERATURE = 0x40,
    CHECK_GLASS = 0x44,
    BORDER_AND_POLARITY = 0x50,
    CHECK_SUPPLY = 0x51,
    GATE_TIMING = 0x60,
    RESOLUTION = 0x61,
    READ_STATUS = 0x71,
    PARTIAL_WINDOW = 0x90,
    PARTIAL_IN = 0x91,
    PARTIAL_OUT = 0x92,
    CASCADE = 0xE0,
    SUPPLY_THRESHOLD = 0xE4,
    FORCE_TEMPERATURE = 0xE5,
};

/* For PANEL_SETTING. Both use the factory's waveform, and scan from the top left. */
#define TWO_INKS 0x1F
#define THREE_INKS 0x0F
/* For BORDER_AND_POLARITY. With each of them a 1 bit is white. The border is white too, but is not driven in
 * a partial refresh. */
#define POLARITY_FULL 0x29
#define POLARITY_PARTIAL 0xA9
#define POLARITY_THREE_INKS 0x11
#define TEMPERATURE_IS_FORCED 0x02 /* For CASCADE: use FORCE_TEMPERATURE in place of the sensor. */
/* The controller picks a waveform by temperature, and the factory stores the partial one at this value. */
#define PARTIAL_WAVEFORM_CELSIUS 110
#define SLEEP_CHECK_CODE 0xA5 /* DEEP_SLEEP is ignored with any other parameter. */

static void start_booster(struct epd *epd)
{
    EPD_SEND(epd, POWER_ON);
    epd->booster_on = true;
    epd_expect_busy(epd);
    epd_await_idle(epd);
}

static void stop_booster(struct epd *epd)
{
    if (!epd->booster_on)
        return;
    EPD_SEND(epd, POWER_OFF);
    epd->booster_on = false;
    epd_await_idle(epd);
}

static uint8_t measure(struct epd *epd, uint8_t command)
{
    EPD_SEND(epd, command);
    epd_await_idle(epd);
    return epd_read(epd);
}

static enum epd_result read_sensors(struct epd *epd)
{
    if (!epd_is_answer(measure(epd, READ_STATUS)))
        return EPD_OK;
    epd->celsius = (int8_t)measure(epd, READ_TEMPERATURE);
    epd->has_celsius = true;
    /* Both checks set bit 0 when all is well. */
    if (!(measure(epd, CHECK_SUPPLY) & 1))
        return EPD_LOW_VOLTAGE;
    return measure(epd, CHECK_GLASS) & 1 ? EPD_OK : EPD_GLASS_BROKEN;
}

static enum epd_result wake(struct epd *epd)
{
    EPD_SEND(epd, POWER_SETTING, 0x07, 0x07, 0x3F, 0x3F); /* Internal supplies: gates ±20 V, sources ±15 V. */
    EPD_SEND(epd, SOFT_START, 0x17, 0x17, 0x28, 0x17);
    /* The threshold counts in steps of 0.1 V, and 0 is 2.2 V. */
    EPD_SEND(epd, SUPPLY_THRESHOLD, (uint8_t)((epd->panel->min_millivolts - 2200) / 100));
    start_booster(epd);
    enum epd_result result = read_sensors(epd);
    /* The booster would waste charge while the picture is decoded, so load starts it again afterwards. */
    stop_booster(epd);
    return result;
}

static bool write_two_inks(struct epd *epd, const struct epd_source *picture, const struct epd_source *shown)
{
    unsigned last_x = epd->panel->width - 1u, last_y = epd->panel->height - 1u;
    EPD_SEND(epd, BORDER_AND_POLARITY, shown ? POLARITY_PARTIAL : POLARITY_FULL, 0x07);
    if (shown) {
        EPD_SEND(epd, CASCADE, TEMPERATURE_IS_FORCED);
        EPD_SEND(epd, FORCE_TEMPERATURE, PARTIAL_WAVEFORM_CELSIUS);
        EPD_SEND(epd, PARTIAL_IN);
        /* The whole glass: first and last column, first and last row. */
        EPD_SEND(epd, PARTIAL_WINDOW, 0, 0, EPD_HIGH(last_x), EPD_LOW(last_x), 0, 0, EPD_HIGH(last_y),
                 EPD_LOW(last_y), 0x01);
    }
    /* A full refresh does not depend on the old picture; white there spares a second decoding. */
    return epd_send_plane(epd, WRITE_FIRST, shown, EPD_PLANE_WHITE) &&
           epd_send_plane(epd, WRITE_SECOND, picture, EPD_PLANE_WHITE);
}

static bool write_three_inks(struct epd *epd, const struct epd_source *picture)
{
    EPD_SEND(epd, BORDER_AND_POLARITY, POLARITY_THREE_INKS, 0x07);
    return epd_send_plane(epd, WRITE_FIRST, picture, EPD_PLANE_WHITE) &&
           epd_send_plane(epd, WRITE_SECOND, picture, EPD_PLANE_RED);
}

static bool load(struct epd *epd, const struct epd_source *picture, const struct epd_source *shown)
{
    const struct panel *panel = epd->panel;
    bool has_red = panel->inks > 2;
    EPD_SEND(epd, PANEL_SETTING, has_red ? THREE_INKS : TWO_INKS);
    EPD_SEND(epd, RESOLUTION, EPD_HIGH(panel->width), EPD_LOW(panel->width), EPD_HIGH(panel->height),
             EPD_LOW(panel->height));
    EPD_SEND(epd, DUAL_SPI, 0x00);    /* Off. */
    EPD_SEND(epd, GATE_TIMING, 0x22); /* The datasheet's default. */
    if (!(has_red ? write_three_inks(epd, picture) : write_two_inks(epd, picture, shown)))
        return false;
    start_booster(epd);
    return true;
}

static void refresh(struct epd *epd)
{
    EPD_SEND(epd, REFRESH);
}

static void deep_sleep(struct epd *epd)
{
    if (epd->partial)
        EPD_SEND(epd, PARTIAL_OUT);
    stop_booster(epd);
    EPD_SEND(epd, DEEP_SLEEP, SLEEP_CHECK_CODE);
}

const struct epd_driver epd_uc8179 = {true, wake, load, refresh, deep_sleep};
