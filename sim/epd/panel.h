/* A model of a panel, seen from its connector: the controller, its RAM and the glass. It is written from
 * the datasheets, shares nothing with the drivers, and records a violation for whatever the real panel
 * does not allow.
 *
 * Times are microseconds of true time. Time never goes back: a `now` that is earlier than a previous one
 * counts as that one. */
#pragma once

#include "proto/bitmap.h"
#include "sim/world/clock.h"
#include "sim/world/violations.h"

/* The panel's environment and faults. They may be changed at any time. */
struct sim_panel_conditions {
    double celsius;
    uint16_t millivolts;
    bool glass_broken;
    bool busy_stuck;   /* The line shows busy whatever the controller does. */
    bool busy_cut;     /* A broken wire: the line shows idle whatever the controller does. */
    bool write_only;   /* An adapter in between passes no replies: every bit reads as 1. */
    bool fast_refresh; /* Refreshes take a hundredth of their time, and all of their charge. */
    bool three_wire;   /* Three-wire SPI: no D/C pin, and words of nine bits with D/C first. */
};

/* What the panel has done so far, and its present state. */
struct sim_panel_record {
    uint32_t refreshes; /* Those that ran to their end. */
    uint32_t partial_refreshes;
    uint64_t refresh_started; /* When the latest refresh started, or 0. */
    uint64_t refresh_ended;   /* When the latest complete refresh ended, or 0. */
    bool refreshing;
    bool spoiled; /* The latest refresh was cut short, and the glass shows neither picture. */
    bool powered;
    bool asleep;
    double charge_uc; /* Drawn so far, in microcoulombs. */
};

/* A panel with white glass at 20 °C and 3 V, with the supply off. NULL for an unknown id. The caller frees
 * it, and `violations` must outlive it. */
struct sim_panel *sim_panel_new(const char *id, struct sim_violations *violations);
void sim_panel_free(struct sim_panel *panel);

/* The result belongs to the panel; write to it to change the conditions. */
struct sim_panel_conditions *sim_panel_conditions(struct sim_panel *panel);
struct sim_panel_record sim_panel_record(struct sim_panel *panel, uint64_t now);

/* What the glass shows, as wide as it has source lines and as high as it has gate lines. The bitmap
 * belongs to the panel, and is valid until the next call on it. */
const struct bitmap *sim_panel_glass(struct sim_panel *panel, uint64_t now);

/* The pins. RESET and CS start high. Losing the supply loses the RAM, and spoils a running refresh. */
void sim_panel_set_supply(struct sim_panel *panel, uint64_t now, bool on);
void sim_panel_set_reset(struct sim_panel *panel, uint64_t now, bool level);
void sim_panel_set_cs(struct sim_panel *panel, uint64_t now, bool level);
bool sim_panel_busy_level(struct sim_panel *panel, uint64_t now);

/* When BUSY next changes if nothing else happens, or SIM_NEVER. */
uint64_t sim_panel_busy_change(struct sim_panel *panel, uint64_t now);

/* Transfers whole bytes at `hertz`, starting at `now`. `dc` is the D/C pin: false for a command, true for
 * data. With three wires it is ignored: the bytes are a stream of nine-bit words, and an unfinished word
 * is dropped when CS rises. */
void sim_panel_write(struct sim_panel *panel, uint64_t now, uint32_t hertz, bool dc, const uint8_t *bytes,
                     size_t length);
void sim_panel_read(struct sim_panel *panel, uint64_t now, uint32_t hertz, uint8_t *bytes, size_t length);

/* One clock pulse of a bit-banged bus; `hertz` is one over the time since the last pulse. With three
 * wires, a read starts by writing a D/C bit of 1. */
void sim_panel_write_bit(struct sim_panel *panel, uint64_t now, uint32_t hertz, bool dc, bool bit);
bool sim_panel_read_bit(struct sim_panel *panel, uint64_t now, uint32_t hertz);
