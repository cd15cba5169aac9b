/* The serial port to the gateway: 1 Mbaud, 8N1, with RTS and CTS. */
#pragma once

#include "tagfw/hal/board.h"

/* Call it once, after clock_init. It keeps the crystal on, for an exact baud rate. The port uses the two
 * buffers from then on; their sizes must be powers of two. */
struct serial_port serial_open(uint8_t *in, uint32_t in_bytes, uint8_t *out, uint32_t out_bytes);
