/* The controller's RAM. It tracks which bytes have been written, because the rest are undefined. */
#include <stdlib.h>

#include "sim/epd/controller.h"
#include "sim/world/memory.h"

static bool locate(const struct controller_spec *spec, int plane, int x, int y, size_t *index)
{
    *index = ((size_t)plane * spec->ram_rows + (size_t)y) * spec->ram_columns + (size_t)x;
    return x >= 0 && x < spec->ram_columns && y >= 0 && y < spec->ram_rows;
}

void ram_discard(struct sim_panel *panel)
{
    free(panel->controller->ram.bytes);
    panel->controller->ram = (struct ram){0};
}

void ram_write(struct sim_panel *panel, int plane, int x, int y, uint8_t byte)
{
    const struct controller_spec *spec = panel->spec->controller;
    struct ram *ram = &panel->controller->ram;
    size_t index;
    if (!locate(spec, plane, x, y, &index)) {
        VIOLATION(panel, "address: write outside RAM, at byte %d of row %d", x, y);
        panel->controller->state.discarding = true;
        return;
    }
    if (!ram->bytes) {
        /* Two planes, followed by a bit for each of their bytes. */
        size_t size = (size_t)2 * spec->ram_rows * spec->ram_columns;
        ram->bytes = sim_allocate(size + size / 8 + 1, 1);
        ram->written = ram->bytes + size;
    }
    ram->bytes[index] = byte;
    ram->written[index / 8] |= 1u << index % 8;
}

uint8_t ram_read(const struct sim_panel *panel, int plane, int x, int y, bool *undefined)
{
    const struct ram *ram = &panel->controller->ram;
    size_t index;
    if (locate(panel->spec->controller, plane, x, y, &index) && ram->bytes &&
        ram->written[index / 8] >> index % 8 & 1)
        return ram->bytes[index];
    *undefined = true;
    return (uint8_t)(index * index * 0x9E3779B1u >> 24); /* Noise, but the same on every run. */
}
