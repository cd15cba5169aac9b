/* Carries out the actions of tagfw/hal/action.h on an nRF52, sleeping whenever it can. */
#pragma once

#include "tagfw/hal/action.h"

/* Returns when the action is over. A received frame is valid until the next call. */
struct outcome actions_perform(const struct action *action);
