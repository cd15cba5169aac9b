/* The commands of each errand, and what it means when the tag has handled them. */
#pragma once

#include "server/delivery/tag.h"

/* Fills in the commands of an exchange that has just begun. */
void commands_prepare(struct tag *tag);

/* The bytes of picture or firmware in the next command. */
size_t commands_next_part_size(const struct tag *tag);

/* Gives the message's length, and moves the tag's fences past it. */
size_t commands_seal_next(struct tag *tag, uint8_t message[AIR_MAX_MESSAGE_BYTES], struct moment now);

/* The command just sealed was the last part of the firmware. */
bool commands_ended_firmware(const struct tag *tag);

/* For a status that answers the exchange's last command. */
void commands_judge(struct delivery *delivery, struct tag *tag);
