/* Renders and encodes labels in the worker pool, most urgent first. Each picture is recorded in the database
 * before it becomes a tag's outgoing one, so that the gateway knows it again after a crash. For the loop's
 * thread. */
#pragma once

#include "server/delivery/tag.h"

struct render_queue {
    struct tag_queue queues[URGENCY_COUNT];
    unsigned batches_in_pool;
    unsigned max_batches;
    size_t outgoing_bytes; /* In the outgoing pictures of all tags. */
    int64_t next_warning_at;
    uint64_t pictures_encoded; /* This and the next are for the metrics. */
    uint64_t picture_bytes;
};

void render_queue_init(struct render_queue *queue);

/* Queues the tag, or moves it up. It is marked as due once it has its new plan, or that has failed. */
void render_queue_request(struct render_queue *queue, struct tag *tag, enum urgency urgency);

/* Takes it out of the queue, if it is in it. */
void render_queue_withdraw(struct render_queue *queue, struct tag *tag);

/* Gives the pool as many batches of tags as it has threads for. */
void render_queue_run(struct delivery *delivery);

/* Frees the tag's outgoing picture, if it has one. No operation may be sending it. */
void render_queue_drop_outgoing(struct render_queue *queue, struct tag *tag);
