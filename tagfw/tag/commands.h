/* Carries out the gateway's commands on a label. */
#pragma once

#include "tagfw/tag/tag_core.h"

enum air_result commands_execute(struct tag_core *core, const struct air_command *command,
                                 const struct slot_time *time);
