/* A test harness: one modelled panel on a bus, driven by a driver or by a trace. Failures are cmocka's.
 *
 * A trace is a text with an event on each line, or between bars: ON, OFF, RESET, WAIT, READ, "DELAY 20"
 * (in ms), "C 24 ff" (a command and its parameters, in hex), "D ff ff" (more data) and "FILL 2888 ff"
 * (that many copies of one byte). */
#pragma once

#include <stdio.h>

#include "sim/epd/panel.h"
#include "sim/host/hal.h"
#include "tagfw/epd/epd.h"
#include "tests/unit/support/test.h"

struct harness {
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

struct harness *harness_new(const char *panel_id);
void harness_free(struct harness *harness);

void harness_play(struct harness *harness, const char *trace);
/* What the drivers have sent so far, as a trace. The text belongs to the harness. */
const char *harness_recording(struct harness *harness);

struct sim_panel_conditions *harness_conditions(struct harness *harness);
struct sim_panel_record harness_record(struct harness *harness);
const struct bitmap *harness_glass(struct harness *harness);

/* `kinds` is the word before each violation's colon, in order and with spaces between. */
void harness_expect_violations(const struct harness *harness, const char *kinds);

/* Wakes the panel, loads the picture, refreshes and powers down, as a tag does. A NULL picture is white;
 * `shown` allows a partial refresh. Returns the first failure. */
enum epd_result harness_show(struct harness *harness, const struct panel *panel,
                             const struct epd_source *picture, const struct epd_source *shown);

/* Noise in every ink of a panel. The caller frees planes[0]. */
struct bitmap random_picture(const struct panel *panel, uint64_t seed);
/* The picture must outlive the result. */
struct epd_source source_of(struct bitmap *picture);
size_t differing_pixels(const struct bitmap *a, const struct bitmap *b);
