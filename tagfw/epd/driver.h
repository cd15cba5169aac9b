/* Private to tagfw/epd: what the driver of a controller family provides, and the bus operations that the
 * drivers share. Once `epd->stuck` is set these operations do nothing, so a sequence of them needs no check
 * at each step. */
#pragma once

#include "tagfw/epd/epd.h"

struct epd_driver {
    bool idle_level; /* The level of BUSY when the controller is not busy. */
    /* Called after a hardware reset. Sets the controller up and reads whatever sensors it has. */
    enum epd_result (*wake)(struct epd *epd);
    /* Writes the controller's RAM. `shown` is NULL unless `epd->partial` is set. False if a source failed. */
    bool (*load)(struct epd *epd, const struct epd_source *picture, const struct epd_source *shown);
    /* Sends the command that starts the refresh, and does not wait. */
    void (*refresh)(struct epd *epd);
    /* Stops the booster, the controller's high-voltage supply, and enters deep sleep. */
    void (*sleep)(struct epd *epd);
};

extern const struct epd_driver epd_ssd16xx;
extern const struct epd_driver epd_uc8179;
extern const struct epd_driver epd_four_ink;

const struct epd_driver *epd_driver_of(const struct panel *panel);

/* EPD_SEND(epd, command, parameter...) */
#define EPD_SEND(epd, ...)                                                                                   \
    epd_send(epd, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))
#define EPD_LOW(value) (uint8_t)(value)
#define EPD_HIGH(value) (uint8_t)((value) >> 8)

void epd_send(struct epd *epd, const uint8_t *command, size_t length);

/* Sends a list of commands, each preceded by its length; a length of 0 ends the list. */
void epd_send_script(struct epd *epd, const uint8_t *script);

/* Both read the first byte of a reply. An SSD controller answers while CS is still low from the command;
 * the UC8179 answers a command sent earlier, when CS falls again. */
uint8_t epd_query(struct epd *epd, uint8_t command);
uint8_t epd_read(struct epd *epd);

/* Whether a reply came from the controller, for registers that never read as all zeros or all ones. Some
 * adapter boards pass data one way only, and their idle line must not be read as -1 °C or a flat battery. */
static inline bool epd_is_answer(uint8_t reply)
{
    return reply != 0x00 && reply != 0xFF;
}

/* Waits for BUSY to show idle, and sets `epd->stuck` if it does not. */
void epd_await_idle(struct epd *epd);

/* Waits for BUSY to show busy, after a command that always takes a while, and sets `epd->stuck` if it does
 * not. Otherwise a loose wire would look like a finished refresh, and the power would be cut in the middle of
 * it. */
void epd_expect_busy(struct epd *epd);

enum epd_plane {
    EPD_PLANE_WHITE,    /* A bit a pixel: 0 for black. */
    EPD_PLANE_RED,      /* A bit a pixel: 1 for red. */
    EPD_PLANE_FOUR_INK, /* Two bits a pixel: black, white, yellow, red. */
};

/* Sends `command` and one pass of `source`, or white for NULL. False if the source failed. */
bool epd_send_plane(struct epd *epd, uint8_t command, const struct epd_source *source, enum epd_plane plane);
