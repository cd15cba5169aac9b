/* The stores' reports, as head office reads them from the status stream. Every call blocks. */
#pragma once

#include "server/chain/head_office.h"

/* A new array, in the order of the stores' ids, of each store's last report with "behind" and "heard_at". */
json_t *reports_read(struct head_office *office, struct error *error);

/* Drops a store's report and its consumers, for a store that has closed. */
bool reports_forget(struct head_office *office, const char *store, struct error *error);
