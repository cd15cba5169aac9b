/* Publishes a price list as `products` messages. Blocks. */
#pragma once

#include "server/chain/publish.h"
#include "server/import/price_list.h"

/* Pointers are borrowed. */
struct publication {
    struct price_list *list;                 /* Gains a warning for each product that counts as `ended`. */
    const struct catalog_settings *settings; /* That the list was read with. */
    bool keeps_local_dates; /* Dates without an offset are sent so. The list must have been read in UTC. */
    bool all;               /* Also the products that have not changed. */

    /* Counts of products, valid after a failure too. */
    size_t sent;
    size_t ended; /* Not sent, since their price has ended and every store would refuse it. */
};

/* Sends the products that would change a store, or might. Sends none if one is too large for a message. */
bool publish_list(struct publisher *publisher, struct publication *publication, struct error *error);
