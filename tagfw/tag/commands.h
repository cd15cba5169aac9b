/* Carries out the gateway's commands on a tag. Private to tag_core.c. */
#pragma once

#include "tagfw/tag/tag_core.h"

/* `time` is the slot in which the command arrived. A refresh or a restart is only requested here;
 * tag_core_do_pending_work does it. No pointer into the command is kept. */
enum air_result commands_execute(struct tag_core *core, const struct air_command *command,
                                 const struct slot_time *time);
