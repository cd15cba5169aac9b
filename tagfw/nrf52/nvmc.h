/* The struct flash of the chip itself, through its non-volatile memory controller (NVMC). It starts at the
 * second page, since a pointer to the first would be NULL. The CPU stalls during a write or an erase. */
#pragma once

#include "tagfw/hal/flash.h"

struct flash nvmc_flash(void);
