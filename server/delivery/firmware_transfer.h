/* Sending a firmware image to a tag, in the time that prices and pictures leave. For the loop's thread.
 * The transfer goes on by itself after lost contact or power. Offers do not outlast the gateway's run. */
#pragma once

#include "proto/air/message.h"

struct delivery;

/* The caller's, and lent for as long as any tag has it on offer. The callbacks may call delivery. */
struct firmware_image {
    const uint8_t *image; /* With its header. */
    uint32_t size;
    uint32_t crc;
    void *context;
    /* The tag should now restart and join again. If the part is lost, this comes once more. */
    void (*last_part_sent)(void *context, uint64_t tag_id);
    /* The offer is over: the tag has refused a part, or is no longer receiving after the last. */
    void (*ended)(void *context, uint64_t tag_id, const struct air_status *status);
};

/* Replaces any earlier offer to the tag; NULL withdraws that. False when there is no such tag. An offer to
 * a tag that is then deleted ends without a word. */
bool delivery_send_firmware(struct delivery *delivery, uint64_t tag_id, const struct firmware_image *pending);
