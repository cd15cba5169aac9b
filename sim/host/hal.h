/* The interfaces of tagfw/hal, implemented on a runner's device. Flash and panel calls move the runner's
 * time on and add to its energy account. The runner must outlive the results. */
#pragma once

#include "sim/host/runner.h"

struct flash host_flash(struct runner *runner);
struct panel_bus host_panel_bus(struct runner *runner);
struct serial_port host_serial_port(struct runner *runner);
