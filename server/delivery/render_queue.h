/* Has plans made in the worker pool, the most urgent first, and commits each parcel before its tag gets it.
 */
#pragma once

#include "server/delivery/tag.h"

struct render_queue {
    struct tag_queue queues[URGENCY_COUNT];
    unsigned batches_in_pool;
    unsigned max_batches;
    size_t encoded_bytes;
    int64_t next_warning_at;
    uint64_t pictures_encoded;
    uint64_t picture_bytes;
};

void render_queue_init(struct render_queue *render_queue);

/* Queues the tag, or moves it up. It is steered when its plan is there. */
void render_queue_request(struct delivery *delivery, struct tag *tag, enum urgency urgency);

/* Takes it out of the queue, if it is in it. */
void render_queue_withdraw(struct delivery *delivery, struct tag *tag);

void render_queue_run(struct delivery *delivery);

/* The tag's exchange must not be sending it. */
void render_queue_drop_outgoing(struct delivery *delivery, struct tag *tag);
