/* The actions of `inkrail chain` that publish. Each reads its flags and arguments from `office`. */
#pragma once

#include "server/chain/head_office.h"
#include "server/cli/price_file.h"

/* clang-format off */
#define CHAIN_PUBLISH_FLAGS \
    {"all", .help = "publish: also the products that have not changed"}, \
    {"promotion", "KEY", .help = "promote, withdraw: your own name for the promotion"}, \
    {"currency", "CODE", .help = "publish, promote, withdraw: the prices' currency; a store with another refuses them"}, \
    {"time-zone", "ZONE", .help = "publish, promote: for dates without an offset; by default each store's own"}, \
    {"cache", "DIR", .help = "Where to keep a copy of what is published; by default ~/.cache/inkrail"}, \
    PRICE_FILE_FLAGS
/* clang-format on */

bool chain_publish(struct head_office *office, struct error *error);
bool chain_promote(struct head_office *office, struct error *error);
bool chain_withdraw(struct head_office *office, struct error *error);
