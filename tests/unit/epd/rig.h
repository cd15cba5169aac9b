/* A test harness: one modelled panel on a bus, driven by a driver or by a trace. Failures are cmocka's.
 *
 * A trace is a text with an event on each line, or between bars: ON, OFF, RESET, WAIT, READ, "DELAY 20"
 * (in ms), "C 24 ff" (a command and its parameters, in hex), "D ff ff" (more data) and "FILL 2888 ff"
 * (that many copies of one byte). */
#pragma once

#include <stdio.h>

#include "sim/epd/panel.h"
#include "sim/host/seams.h"
#include "tagfw/epd/epd.h"
#include "tests/unit/support/test.h"

struct rig {
    struct sim_device device;
    struct runner runner;
    struct panel_bus model_bus;
    struct panel_bus bus; /* For drivers: like `model_bus`, but it also records to `trace`. */
    bool idle_level;
    bool slept_before_power_off;
    uint8_t last_read;
    FILE *recorder;
    char *trace;
    size_t trace_length;
};

struct rig *rig_new(const char *panel_id);
void rig_free(struct rig *rig);

void rig_play(struct rig *rig, const char *trace);
/* What the drivers have sent so far, as a trace. The text belongs to the harness. */
const char *rig_recording(struct rig *rig);

struct sim_panel_conditions *rig_conditions(struct rig *rig);
struct sim_panel_record rig_record(struct rig *rig);
const struct bitmap *rig_glass(struct rig *rig);

/* `kinds` is the word before each violation's colon, in order and with spaces between. */
void rig_expect_violations(const struct rig *rig, const char *kinds);

/* Wakes the panel, loads the picture, refreshes and powers down, as a tag does. A NULL picture is white;
 * `shown` allows a partial refresh. Returns the first failure. */
enum epd_result rig_update(struct rig *rig, const struct panel *panel, const struct epd_source *picture,
                           const struct epd_source *shown);

/* Noise in every ink of a panel. The caller frees planes[0]. */
struct bitmap random_picture(const struct panel *panel, uint64_t seed);
/* The picture must outlive the result. */
struct epd_source source_of(struct bitmap *picture);
size_t differing_pixels(const struct bitmap *a, const struct bitmap *b);
