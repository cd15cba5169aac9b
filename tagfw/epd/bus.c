#include "tagfw/epd/driver.h"

/* For every wait but the refresh. The longest of those, starting the booster, takes about 130 ms. */
#define SHORT_WAIT_MS 2000
/* BUSY lags the command, by 200 µs or more on the UC8179, so it is not read sooner than this. */
#define BUSY_ONSET_MS 1

static void begin(const struct panel_bus *bus, uint8_t command)
{
    bus->select(bus->context, true);
    bus->write(bus->context, false, &command, 1);
}

void epd_send(struct epd *epd, const uint8_t *command, size_t length)
{
    const struct panel_bus *bus = epd->bus;
    if (epd->stuck)
        return;
    begin(bus, command[0]);
    if (length > 1)
        bus->write(bus->context, true, command + 1, length - 1);
    bus->select(bus->context, false);
}

void epd_send_script(struct epd *epd, const uint8_t *script)
{
    for (; *script; script += 1 + *script)
        epd_send(epd, script + 1, *script);
}

uint8_t epd_read(struct epd *epd)
{
    const struct panel_bus *bus = epd->bus;
    uint8_t reply;
    if (epd->stuck)
        return 0;
    bus->read(bus->context, &reply, 1);
    bus->select(bus->context, false);
    return reply;
}

uint8_t epd_query(struct epd *epd, uint8_t command)
{
    if (!epd->stuck)
        begin(epd->bus, command);
    return epd_read(epd);
}

void epd_await_idle(struct epd *epd)
{
    const struct panel_bus *bus = epd->bus;
    if (epd->stuck)
        return;
    bus->delay_ms(bus->context, BUSY_ONSET_MS);
    epd->stuck = !bus->await_busy(bus->context, epd_driver_of(epd->panel)->idle_level, SHORT_WAIT_MS);
}

void epd_expect_busy(struct epd *epd)
{
    const struct panel_bus *bus = epd->bus;
    if (!epd->stuck)
        epd->stuck = !bus->await_busy(bus->context, !epd_driver_of(epd->panel)->idle_level, SHORT_WAIT_MS);
}

/* Moves bit n of a byte to bit 2n. */
static unsigned spread(unsigned bits)
{
    bits = (bits | bits << 4) & 0x0F0F;
    bits = (bits | bits << 2) & 0x3333;
    return (bits | bits << 1) & 0x5555;
}

/* Converts a row from the inks of proto/bitmap.h to the controller's bits, and returns its length. */
static size_t pack_row(uint8_t *row, const uint8_t *const planes[2], size_t columns, enum epd_plane plane)
{
    size_t length = 0;
    for (size_t i = 0; i < columns; i++) {
        unsigned dark = planes[0] ? planes[0][i] : 0;
        unsigned coloured = planes[1] ? planes[1][i] : 0;
        if (plane == EPD_PLANE_FOUR_INK) {
            unsigned pixels = spread(coloured) << 1 | spread(dark ^ 0xFF);
            row[length++] = EPD_HIGH(pixels);
            row[length++] = EPD_LOW(pixels);
        } else {
            row[length++] = (uint8_t)(plane == EPD_PLANE_RED ? coloured : ~dark);
        }
    }
    return length;
}

bool epd_send_plane(struct epd *epd, uint8_t command, const struct epd_source *source, enum epd_plane plane)
{
    const struct panel_bus *bus = epd->bus;
    uint8_t row[PANEL_MAX_WIDTH / 4]; /* At most two bits a pixel. */
    bool readable = true;
    if (epd->stuck)
        return true;
    begin(bus, command);
    for (uint16_t y = 0; readable && y < epd->panel->height; y++) {
        const uint8_t *planes[2] = {NULL, NULL};
        readable = !source || source->row(source->context, y, planes);
        if (readable)
            bus->write(bus->context, true, row, pack_row(row, planes, (epd->panel->width + 7u) / 8, plane));
    }
    bus->select(bus->context, false);
    return readable;
}
