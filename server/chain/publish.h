/* Publishing at head office. Every call blocks. */
#pragma once

#include "server/chain/head_office.h"
#include "server/import/price_list.h"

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
bool publish_list(struct head_office *office, struct publication *publication, struct error *error);
