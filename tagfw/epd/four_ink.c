/* The unnamed controller of the 7.3" black, white, yellow and red panel. It is never read. */
#include "tagfw/epd/driver.h"

enum {
    POWER_OFF = 0x02,
    POWER_ON = 0x04,
    DEEP_SLEEP = 0x07,
    WRITE_PICTURE = 0x10,
    REFRESH = 0x12,
};

#define SETTLE_MS 30          /* After the reset, as in the vendor's driver. */
#define SLEEP_CHECK_CODE 0xA5 /* DEEP_SLEEP is ignored with any other parameter. */

/* For epd_send_script: length, command, parameters. The datasheet has none of this. Values and order are
 * those of the vendor's driver, and the names are guessed from related controllers. */
static const uint8_t set_up[] = {
    7, 0xAA, 0x49, 0x55, 0x20, 0x08, 0x09, 0x18, /* Unlock */
    2, 0x01, 0x3F,                               /* Power */
    3, 0x00, 0x4F, 0x69,                         /* Panel */
    5, 0x05, 0x40, 0x1F, 0x1F, 0x2C,             /* Booster 1 */
    5, 0x08, 0x6F, 0x1F, 0x1F, 0x22,             /* Booster 3 */
    5, 0x06, 0x6F, 0x1F, 0x14, 0x14,             /* Booster 2 */
    5, 0x03, 0x00, 0x54, 0x00, 0x44,             /* Power-off sequence */
    3, 0x60, 0x02, 0x00,                         /* Gate and source timing */
    2, 0x30, 0x08,                               /* Frame clock */
    2, 0x50, 0x3F,                               /* Border and data interval */
    5, 0x61, 0x03, 0x20, 0x01, 0xE0,             /* 800 x 480 */
    2, 0xE3, 0x2F,                               /* Power saving */
    2, 0x84, 0x01,                               /* VCOM option */
    0,
};

static enum epd_result wake(struct epd *epd)
{
    epd->bus->delay_ms(epd->bus->context, SETTLE_MS);
    epd_send_script(epd, set_up);
    EPD_SEND(epd, POWER_ON);
    epd->booster_on = true;
    epd_expect_busy(epd);
    epd_await_idle(epd);
    return EPD_OK;
}

static bool load(struct epd *epd, const struct epd_source *picture, const struct epd_source *shown)
{
    (void)shown;
    return epd_send_plane(epd, WRITE_PICTURE, picture, EPD_PLANE_FOUR_INK);
}

static void refresh(struct epd *epd)
{
    EPD_SEND(epd, REFRESH, 0x01); /* The datasheet's parameter; the vendor's drivers send 0 or 1. */
}

static void deep_sleep(struct epd *epd)
{
    if (epd->booster_on) {
        EPD_SEND(epd, POWER_OFF, 0x00);
        epd_await_idle(epd);
    }
    EPD_SEND(epd, DEEP_SLEEP, SLEEP_CHECK_CODE);
}

const struct epd_driver epd_four_ink = {true, wake, load, refresh, deep_sleep};
