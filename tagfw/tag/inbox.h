/* Puts a sealed message together from its fragments. The caller owns the struct, and zeroes it to start. */
#pragma once

#include "proto/air/frame.h"

struct inbox {
    uint8_t message[AIR_MAX_MESSAGE_BYTES];
    uint16_t length;
    bool unread; /* The message is complete. The caller clears this when it has read it. */
    uint8_t sequence;
    uint8_t count;    /* The message's fragments, */
    uint8_t received; /* and a bit for each that has come. */
};

/* Copies the fragment in, and returns the ack to send. A repeat of a complete message is acknowledged, but
 * does not set `unread` again. */
struct air_ack inbox_add(struct inbox *inbox, const struct air_fragment *fragment);

/* Forgets the message. Call it when one fails to open: otherwise the real message with the same sequence
 * would be ignored as a repeat of the forged one. */
void inbox_clear(struct inbox *inbox);
