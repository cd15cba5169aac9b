/* Head office's end of a chain, for the `inkrail chain` command. Every call blocks. Once connected, it keeps
 * retrying for a minute, so it survives the loss of a NATS server. */
#pragma once

#include "server/chain/broker.h"
#include "server/import/price_list.h"

/* The caller owns it. Set `flags`, leave the rest zero, and end with broker_close() on `broker`. */
struct head_office {
    const struct flags *flags;
    struct broker broker;
};

/* Makes the streams that are missing. `*replicas` may be 0, for three in a cluster and else one; it is
 * set to what the price stream has. */
bool head_office_init(struct head_office *office, int64_t *replicas, struct error *error);

/* A price list to publish. Pointers are borrowed. */
struct publication {
    const char *store; /* NULL for the whole chain. */
    const struct price_list *list;
    const struct catalog_settings *settings;
    bool all; /* Also the products that have not changed. */
    bool dry_run;
    /* Results, valid after a failure too: the products sent, and the number of the last message. */
    size_t sent;
    uint64_t sequence;
};

/* Sends the products that differ from what the stream already holds. */
bool head_office_publish(struct head_office *office, struct publication *publication, struct error *error);

/* A new array, in the order of the stores' ids, of each store's last report with "behind" and "heard_at". */
json_t *head_office_stores(struct head_office *office, struct error *error);

/* Drops a store's report and its consumers, for a store that has closed. */
bool head_office_forget(struct head_office *office, const char *store, struct error *error);
