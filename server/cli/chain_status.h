/* `inkrail chain status`: prints a table of the stores' reports, and with --wait waits until all are done. */
#pragma once

#include "server/chain/head_office.h"

bool chain_status(struct head_office *office, struct error *error);
