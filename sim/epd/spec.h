/* The modelled panels, from their datasheets. This table is kept apart from proto/panel.h on purpose:
 * a mistake in either shows as a wrong picture or a violation. All memory is static. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct controller_spec {
    const struct controller_family *family;
    uint16_t part;        /* 1680 for the SSD1680. */
    uint16_t ram_columns; /* Bytes a row. */
    uint16_t ram_rows;
    uint32_t max_write_hertz;
    uint32_t max_read_hertz; /* 0 if it cannot be read. */
};

struct panel_spec {
    const char *id;
    const struct controller_spec *controller;
    uint16_t sources; /* Source lines: its width in pixels. */
    uint16_t gates;   /* Gate lines: its height in pixels. */
    uint8_t inks;
    uint8_t first_source; /* SSD1680: the source line that column 0 is wired to. */
    int8_t coldest;       /* The operating range, in °C. */
    int8_t warmest;
    uint16_t min_millivolts;
    uint16_t refresh_ms;      /* At 20 °C and above. */
    uint16_t cold_refresh_ms; /* At its coldest; the same where no figure is published. */
    double refresh_milliamperes;
    bool has_partial_waveform;
};

/* NULL for an unknown id. */
const struct panel_spec *panel_spec_find(const char *id);
