/* Private to sim/chip: the parsers behind firmware.h. Each function returns NULL on success, or a static
 * text that says what is wrong. `firmware->bytes` must be allocated already. */
#pragma once

#include "sim/chip/firmware.h"

const char *firmware_parse_elf(struct sim_firmware *firmware, const uint8_t *bytes, size_t length);
const char *firmware_parse_hex(struct sim_firmware *firmware, const uint8_t *bytes, size_t length);

/* Copies data to its address, and widens `start` and `end` to cover it. */
const char *firmware_place(struct sim_firmware *firmware, uint32_t address, const uint8_t *bytes,
                           size_t length);
