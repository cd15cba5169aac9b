/* The stores' reports, as head office reads them from the status stream. Every call blocks. */
#pragma once

#include "server/chain/head_office.h"

/* How far a store has got with head office's messages. The first that applies counts. */
enum store_standing {
    STORE_OF_EARLIER_STREAM, /* It has not reported since `init` made the stream anew. */
    STORE_AHEAD,             /* It has applied messages that the stream no longer holds. */
    STORE_SILENT,            /* It has missed two reports. */
    STORE_BEHIND,
    STORE_WRONG_CLOCK, /* So its prices start and end at other times than the chain's. */
    STORE_REFUSING,
    STORE_NOT_CONNECTED, /* Its report may be an old one that came back with a copy of NATS. */
    STORE_LABELS_WAITING,
    STORE_DONE,
};

/* A new array, in the order of the stores' ids, of each store's last report with "heard_at", and with
 * "behind", "ahead" and "earlier_stream" from comparing it with the stream. "connected" is false if the
 * connection that it came over is known to have ended. */
json_t *reports_read(struct head_office *office, struct error *error);

/* For one of those. Refusals of the messages numbered up to `accepted` do not count. */
enum store_standing reports_standing(const json_t *report, int64_t accepted, int64_t now);

/* Drops a store's report and its consumers, for a store that has closed. */
bool reports_forget(struct head_office *office, const char *store, struct error *error);
