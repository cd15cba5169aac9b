/* A tag's identity: the record of its id, key and panel that `inkrail provision` makes and that is flashed
 * beside the firmware. The caller owns all memory. */
#pragma once

#include "proto/air/ccm.h"
#include "proto/air/radio.h"

#define IDENTITY_ADDRESS 0x1D000u /* In the tag's flash; see tagfw/hal/flash_map.h. */
#define IDENTITY_BYTES 40u

struct identity {
    uint64_t tag_id;
    uint8_t key[AES_KEY_BYTES];
    uint8_t panel;                       /* The panel's code; see proto/panel.h. */
    uint8_t wiring;                      /* Of enum panel_wiring. */
    uint8_t channels[AIR_CHANNEL_COUNT]; /* Where to search for access points; unused entries are 0. */
};

void identity_write(uint8_t record[IDENTITY_BYTES], const struct identity *identity);
/* False for a record that is blank or damaged. */
bool identity_read(struct identity *identity, const uint8_t record[IDENTITY_BYTES]);
