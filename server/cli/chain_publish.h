/* The actions of `inkrail chain` that publish. Each reads its flags and arguments from `office`. */
#pragma once

#include "server/catalog/settings.h"
#include "server/chain/head_office.h"
#include "server/cli/price_file.h"

/* clang-format off */
#define CHAIN_PUBLISH_FLAGS \
    {"all", .help = "publish: also the products that have not changed"}, \
    {"currency", "CODE", "publish: the prices' currency", .fallback = DEFAULT_CURRENCY}, \
    {"time-zone", "ZONE", "publish: for dates that name none", .fallback = DEFAULT_TIME_ZONE}, \
    PRICE_FILE_FLAGS
/* clang-format on */

bool chain_publish(struct head_office *office, struct error *error);
