/* The work list: every reason why a shelf may be wrong (docs/attention.md). It is made anew from its sources
 * (sources.h) about once a second, and requests read the latest. For the loop's thread. */
#pragma once

#include "server/attention/items.h"
#include "server/base/buffer.h"
#include "server/storage/storage.h"

/* What the sources look at. All of it must outlive the list. Those after `delivery` may be NULL. */
struct attention_services {
    uv_loop_t *loop;
    struct storage *storage;
    struct events *events;
    struct delivery *delivery;
    const char *data_dir;
    struct chain *chain;
    struct daily_backup *daily_backup;
    struct folder_watcher *folder_watcher;
    struct price_timer *price_timer;
    struct rollouts *rollouts;
    struct webhooks *webhooks;
};

struct attention;

/* Makes the first list, which blocks. Copies `services`. */
struct attention *attention_start(const struct attention_services *services, struct error *error);

/* Stop, run the loop until it has nothing left to do, then destroy. */
void attention_stop(struct attention *attention);
void attention_destroy(struct attention *attention);

/* Sorted. It lasts until the loop's next callback. */
const struct attention_items *attention_list(const struct attention *attention);

/* Appends to the answer of GET /metrics. */
void attention_metrics(const struct attention *attention, struct buffer *out);
