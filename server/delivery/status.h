/* What a status that has been opened changes in the gateway's idea of its tag. */
#pragma once

#include "server/delivery/tag.h"

void status_record(struct delivery *delivery, struct tag *tag, const struct air_status *status);
