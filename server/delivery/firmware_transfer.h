/* Sending a firmware image to one tag, in the air time that prices and pictures leave. For the loop's
 * thread. A transfer goes on by itself after lost contact or power, but not after a restart of the gateway.
 */
#pragma once

#include <stdint.h>

struct delivery;

struct firmware_image {
    const uint8_t *bytes; /* With the header. */
    uint32_t size;
    uint32_t crc;
    uint32_t version;
};

enum firmware_phase {
    FIRMWARE_NONE, /* No transfer was started, or the tag has since been deleted or enrolled again. */
    FIRMWARE_SENDING,
    FIRMWARE_RESTARTING, /* The last part has gone. The tag should now restart and join again. */
    /* The transfer has ended. */
    FIRMWARE_INSTALLED,
    FIRMWARE_REFUSED,
    FIRMWARE_ROLLED_BACK, /* The image never confirmed itself, and the tag runs the old one again. */
    FIRMWARE_INTERRUPTED, /* The tag has lost the image without a verdict, and may be sent it again. */
};

struct firmware_progress {
    enum firmware_phase phase;
    int64_t last_part_sent_at; /* On the steady clock; 0 until then. */
};

/* Starts a transfer in place of any earlier one; a NULL image only cancels that. The image stays the
 * caller's, and must last until the transfer has ended or is cancelled. Does nothing for an unknown tag. */
void delivery_send_firmware(struct delivery *delivery, uint64_t tag_id, const struct firmware_image *image);

struct firmware_progress delivery_firmware_progress(const struct delivery *delivery, uint64_t tag_id);
