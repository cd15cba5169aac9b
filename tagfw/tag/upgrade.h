/* The tag's half of a firmware update: receiving an image, and confirming one that is on trial.
 * The caller owns the struct and the board. */
#pragma once

#include "proto/air/message.h"
#include "tagfw/boot/upgrade_journal.h"
#include "tagfw/hal/board.h"

struct upgrade {
    const struct tag_board *board;
    struct upgrade_journal journal;
    uint32_t written;    /* Bytes of the spare slot. */
    bool refusing;       /* The last first part was refused, and so are the parts behind it. */
    uint64_t restart_at; /* To install an image, or to give up on this one. */
};

void upgrade_start(struct upgrade *upgrade, const struct tag_board *board);

enum air_result upgrade_handle_part(struct upgrade *upgrade, const struct air_command *command);

/* Call it when the gateway has answered, which shows that this image can be replaced over the air. */
void upgrade_confirm(struct upgrade *upgrade);

void upgrade_report(const struct upgrade *upgrade, struct air_status *status);
