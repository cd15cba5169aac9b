/* What a tag's statuses confirm: its readings, its countdown, the picture on its glass and its firmware. */
#pragma once

#include "server/delivery/tag.h"

/* Records the readings, the countdown and the period of its picture, if the transport has brought a new
 * status. */
void confirmation_record_status(struct delivery *delivery, struct tag *tag);

/* Records what is on the glass, lets the updates that waited for it finish, and ends a firmware transfer that
 * is over. Only for a tag with a session and no operation: the status then tells how every command ended. */
void confirmation_record_results(struct delivery *delivery, struct tag *tag);
