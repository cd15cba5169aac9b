/* The radio, set up as in proto/air/radio.h. It is off between calls, and needs the crystal running
 * during them. Times are as in tagfw/hal/action.h, and are met to the nearest tick of the slow clock. */
#pragma once

#include "tagfw/hal/action.h"

void radio_init(void);

/* The tick at which the radio must start, to be receiving from `at`. Sending starts no earlier. */
uint64_t radio_start_tick(uint64_t at);

/* Both return when the action is over, and sleep meanwhile. A received frame is in a static buffer, valid
 * until the next call of either. */
void radio_listen(const struct action *action, struct outcome *outcome);
void radio_send(const struct action *action, struct outcome *outcome);
