/* Messages for whoever runs the simulator: one plain line each on standard error, after "inkrail-sim: ". */
#pragma once

#include "server/base/alloc.h"

/* Control characters become spaces, so that text from the gateway cannot forge a line. */
void sim_log(const char *format, ...) PRINTF_LIKE(1);
