/* The first byte picks a panel. Each pair after it is an operation on the connector and its argument. */
#include <string.h>

#include "proto/panel.h"
#include "sim/epd/panel.h"

#define HERTZ 1000000
#define MAX_PAUSES 8 /* Each lets a refresh finish, and refreshes are slow to draw. */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void operate(struct sim_panel *panel, uint64_t now, uint8_t operation, uint8_t argument)
{
    uint8_t bytes[256];
    switch (operation) {
    case 'C':
    case 'D':
        sim_panel_write(panel, now, HERTZ, operation == 'D', &argument, 1);
        break;
    case 'F':
        memset(bytes, argument, sizeof bytes);
        sim_panel_write(panel, now, HERTZ, true, bytes, sizeof bytes);
        break;
    case 'I':
        sim_panel_read(panel, now, HERTZ, bytes, argument % 16);
        break;
    case 'B':
        sim_panel_write_bit(panel, now, HERTZ, argument & 2, argument & 1);
        break;
    case 'S':
        sim_panel_set_cs(panel, now, argument & 1);
        break;
    case 'R':
        sim_panel_set_reset(panel, now, argument & 1);
        break;
    case 'P':
        sim_panel_set_supply(panel, now, argument & 1);
        break;
    default:
        sim_panel_conditions(panel)->three_wire = argument & 1;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct sim_violations violations = {0};
    if (size == 0)
        return 0;
    struct sim_panel *panel = sim_panel_new(panel_at(data[0] % panel_count())->id, &violations);
    sim_panel_set_supply(panel, 0, true);
    sim_panel_set_cs(panel, 0, false);
    for (size_t at = 1, pauses = 0; at + 1 < size && pauses < MAX_PAUSES; at += 2) {
        pauses += data[at] == 'W' || data[at] == 'R' || data[at] == 'P';
        operate(panel, pauses * 60 * SIM_SECOND, data[at], data[at + 1]);
    }
    sim_panel_free(panel);
    sim_violations_clear(&violations);
    return 0;
}
