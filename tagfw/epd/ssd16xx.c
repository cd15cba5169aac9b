/* The driver for Solomon Systech's SSD1677, SSD1680 and SSD1683. */
#include "tagfw/epd/driver.h"

/* Commands. */
enum {
    GATE_SCAN = 0x01,
    SOFT_START = 0x0C,
    DEEP_SLEEP = 0x10,
    ENTRY_MODE = 0x11,
    SOFT_RESET = 0x12,
    DETECT_SUPPLY = 0x15,
    SELECT_SENSOR = 0x18,
    READ_TEMPERATURE = 0x1B,
    ACTIVATE = 0x20,
    RAM_OPTIONS = 0x21,
    SEQUENCE = 0x22,
    WRITE_WHITE = 0x24,
    WRITE_RED = 0x26, /* In a partial refresh, the picture that the glass shows. */
    READ_STATUS = 0x2F,
    BORDER = 0x3C,
    X_WINDOW = 0x44,
    Y_WINDOW = 0x45,
    FILL_RED = 0x46,
    X_COUNTER = 0x4E,
    Y_COUNTER = 0x4F,
};

/* Parameters of SEQUENCE, which lists the steps that ACTIVATE runs. From the highest bit: clock on, analogue
 * supply on, read the sensor, load the waveform, partial mode, refresh, analogue supply off, clock off. */
enum {
    SEQUENCE_READ_SENSOR = 0xB1,
    SEQUENCE_ANALOGUE_ON = 0xC0,
    SEQUENCE_ANALOGUE_OFF = 0x03,
    SEQUENCE_FULL = 0xF7,
    SEQUENCE_PARTIAL = 0xFF,
};

#define INTERNAL_SENSOR 0x80   /* For SELECT_SENSOR. The default, an external one, is not fitted. */
#define STATUS_LOW_SUPPLY 0x10 /* In the reply to READ_STATUS. */
#define RED_READS_ZERO 0x40    /* First byte of RAM_OPTIONS: the red plane need not be written. */
#define SOURCES_FROM_S8 0x80   /* Second byte of RAM_OPTIONS: column 0 drives source line 8. */
#define BORDER_HELD 0x80       /* For BORDER: a partial refresh leaves the border as it is. */
#define SLEEP_LOSING_RAM 0x03  /* For DEEP_SLEEP: the mode that draws least. */
#define SOFT_RESET_MS 10       /* The datasheets' longest time for SOFT_RESET. */

static void activate(struct epd *epd, uint8_t sequence)
{
    EPD_SEND(epd, SEQUENCE, sequence);
    EPD_SEND(epd, ACTIVATE);
}

static bool supply_is_low(struct epd *epd)
{
    activate(epd, SEQUENCE_ANALOGUE_ON);
    epd_await_idle(epd);
    /* The threshold counts in steps of 0.1 V, and 3 is 2.2 V. */
    EPD_SEND(epd, DETECT_SUPPLY, (uint8_t)((epd->panel->min_millivolts - 1900) / 100));
    epd_await_idle(epd);
    bool low = epd_query(epd, READ_STATUS) & STATUS_LOW_SUPPLY;
    activate(epd, SEQUENCE_ANALOGUE_OFF);
    epd_await_idle(epd);
    return low;
}

static enum epd_result wake(struct epd *epd)
{
    EPD_SEND(epd, SOFT_RESET);
    epd->bus->delay_ms(epd->bus->context, SOFT_RESET_MS);
    epd_await_idle(epd);
    /* The booster's start-up, as in the vendor's driver. The other two controllers work with their
     * defaults. */
    if (epd->panel->controller == PANEL_SSD1677)
        EPD_SEND(epd, SOFT_START, 0xAE, 0xC7, 0xC3, 0xC0, 0x40);
    /* The register resets to 127 °C, which shows whether replies get through at all. */
    bool answers = epd_is_answer(epd_query(epd, READ_TEMPERATURE));
    EPD_SEND(epd, SELECT_SENSOR, INTERNAL_SENSOR);
    activate(epd, SEQUENCE_READ_SENSOR);
    epd_expect_busy(epd);
    epd_await_idle(epd);
    if (!answers)
        return EPD_OK;
    epd->celsius = (int8_t)epd_query(epd, READ_TEMPERATURE);
    epd->has_celsius = true;
    /* The SSD1683 panel's datasheet claims a low-voltage detector, but lists no command for it. */
    return epd->panel->controller != PANEL_SSD1683 && supply_is_low(epd) ? EPD_LOW_VOLTAGE : EPD_OK;
}

static bool write_plane(struct epd *epd, uint8_t command, const struct epd_source *source,
                        enum epd_plane plane)
{
    unsigned last_x = epd->panel->width - 1u, last_y = epd->panel->height - 1u;
    bool reversed = epd->wiring & PANEL_ROWS_REVERSED;
    unsigned from = reversed ? last_y : 0, to = last_y - from;
    /* Bit 0: the column counts up. Bit 1: the row counts up. */
    EPD_SEND(epd, ENTRY_MODE, reversed ? 0x01 : 0x03);
    /* The SSD1677 counts columns in pixels, the others in bytes. */
    if (epd->panel->controller == PANEL_SSD1677) {
        EPD_SEND(epd, X_WINDOW, 0, 0, EPD_LOW(last_x), EPD_HIGH(last_x));
        EPD_SEND(epd, X_COUNTER, 0, 0);
    } else {
        EPD_SEND(epd, X_WINDOW, 0, EPD_LOW(last_x / 8));
        EPD_SEND(epd, X_COUNTER, 0);
    }
    EPD_SEND(epd, Y_WINDOW, EPD_LOW(from), EPD_HIGH(from), EPD_LOW(to), EPD_HIGH(to));
    EPD_SEND(epd, Y_COUNTER, EPD_LOW(from), EPD_HIGH(from));
    return epd_send_plane(epd, command, source, plane);
}

static bool load(struct epd *epd, const struct epd_source *picture, const struct epd_source *shown)
{
    const struct panel *panel = epd->panel;
    bool has_red = panel->inks > 2, is_1680 = panel->controller == PANEL_SSD1680;
    /* Both values make the border white; each is what vendors' drivers send to that glass. */
    uint8_t white_border = is_1680 || has_red ? 0x05 : 0x01;
    EPD_SEND(epd, GATE_SCAN, EPD_LOW(panel->height - 1), EPD_HIGH(panel->height - 1), 0);
    EPD_SEND(epd, BORDER, shown ? BORDER_HELD : white_border);
    if (panel->controller == PANEL_SSD1677) {
        /* 0xF7 fills the red plane with ones. This glass does not use it, and the vendor's driver does the
         * same. */
        EPD_SEND(epd, FILL_RED, 0xF7);
        epd_await_idle(epd);
    } else {
        EPD_SEND(epd, RAM_OPTIONS, has_red || shown ? 0 : RED_READS_ZERO,
                 is_1680 && !(epd->wiring & PANEL_SOURCES_FROM_S0) ? SOURCES_FROM_S8 : 0);
    }
    if (shown && !write_plane(epd, WRITE_RED, shown, EPD_PLANE_WHITE))
        return false;
    return write_plane(epd, WRITE_WHITE, picture, EPD_PLANE_WHITE) &&
           (!has_red || write_plane(epd, WRITE_RED, picture, EPD_PLANE_RED));
}

/* Both sequences end by switching the booster and the clock off. */
static void refresh(struct epd *epd)
{
    activate(epd, epd->partial ? SEQUENCE_PARTIAL : SEQUENCE_FULL);
}

/* BUSY stays high in deep sleep, so there is no wait. */
static void deep_sleep(struct epd *epd)
{
    EPD_SEND(epd, DEEP_SLEEP, SLEEP_LOSING_RAM);
}

const struct epd_driver epd_ssd16xx = {false, wake, load, refresh, deep_sleep};
