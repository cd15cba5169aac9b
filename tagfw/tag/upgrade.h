/* The running firmware's part in an upgrade: receiving an image, and confirming one that is on trial.
 * tagfw/boot/boot.h does the rest. The caller owns the struct and the board. */
#pragma once

#include "proto/air/message.h"
#include "tagfw/boot/upgrade_journal.h"
#include "tagfw/hal/board.h"

struct upgrade {
    const struct tag_board *board;
    struct upgrade_journal journal;
    uint32_t written;    /* Bytes of the image that are in the spare slot. */
    bool refusing;       /* An image's first part was refused, so its other parts are too. */
    uint64_t restart_at; /* When to restart, to install an image or to end a failed trial; or NEVER. */
};

/* Picks up from the journal in flash: a transfer to resume, or a trial to time. */
void upgrade_start(struct upgrade *upgrade, const struct tag_board *board);

/* Writes an AIR_FIRMWARE part to flash. After the last part of a valid image, it sets `restart_at` to 0. */
enum air_result upgrade_handle_part(struct upgrade *upgrade, const struct air_command *command);

/* Call it when the gateway has answered, which shows that this image can be replaced over the air. */
void upgrade_confirm(struct upgrade *upgrade);

/* Fills in the status's fields about board and firmware. */
void upgrade_report(const struct upgrade *upgrade, struct air_status *status);
