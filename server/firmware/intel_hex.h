/* The file format that flashing tools read. */
#pragma once

#include "server/base/buffer.h"

#include <stdint.h>

/* Appends a whole Intel HEX file that puts the bytes at `address`, within one 64 KB segment. */
void intel_hex_write(struct buffer *out, uint32_t address, const uint8_t *bytes, size_t size);
