/* What the tag core and the access point core need of a board, beside carrying out their actions.
 * The board owns these structs, and they outlive the core. */
#pragma once

#include "tagfw/hal/action.h"
#include "tagfw/hal/flash.h"
#include "tagfw/hal/panel_bus.h"

/* The source of the 32,768 Hz clock, which decides how much drift a tag allows for. */
enum board_clock {
    BOARD_CLOCK_CRYSTAL,
    BOARD_CLOCK_RC,
};

struct tag_board {
    void *context;
    uint8_t code;              /* Which firmware images fit; see proto/board.h. */
    uint32_t firmware_version; /* Of the running image. */
    enum board_clock clock;
    struct flash flash;
    struct panel_bus panel;
    /* Microseconds since boot. */
    uint64_t (*now)(void *context);
    /* AES-128 of one block; `out` may be `in`. */
    void (*encrypt)(void *context, const uint8_t key[16], const uint8_t in[16], uint8_t out[16]);
    /* Must be good enough for keys, and must not repeat after a restart. */
    void (*random)(void *context, uint8_t *bytes, size_t length);
    uint16_t (*battery_millivolts)(void *context);
    int8_t (*chip_celsius)(void *context);
    void (*set_led)(void *context, bool on);
};

/* A byte stream to the gateway. Neither call blocks; both return the number of bytes moved. The board keeps
 * sending and receiving during every action. An access point's board must buffer SERIAL_BUFFER_BYTES each
 * way, which is more than a slot's worth at LINK_BAUD. A wired tag's needs only room to receive one message
 * and the heartbeats behind it. */
#define SERIAL_BUFFER_BYTES 4096

struct serial_port {
    void *context;
    size_t (*read)(void *context, uint8_t *bytes, size_t capacity);
    size_t (*write)(void *context, const uint8_t *bytes, size_t length);
};

/* An access point's `now` must come from a crystal, since tags set their clocks by it. Its radio must be
 * ready at all times. */
struct ap_board {
    void *context;
    struct serial_port link;
    uint64_t device_id; /* Tells access points on serial ports apart. */
    uint32_t firmware_version;
    uint64_t (*now)(void *context);
};
