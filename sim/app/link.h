/* Moves bytes between a node's serial lines and its byte stream, and reopens the stream when it breaks. */
#pragma once

#include "sim/app/byte_stream.h"

/* Its owner zeroes it, sets `node` and `stream`, and frees the stream when done. */
struct link {
    struct sim_node *node;
    struct sim_byte_stream stream;
    bool connected;
    bool overrun; /* Remembered so that one overrun is one violation. */
    uint32_t connections;
    uint32_t power_cuts; /* The node's count at the last link_pump(); a new cut closes the stream. */
    uint64_t retry_at;
    uint8_t outgoing[SIM_LINE_CAPACITY]; /* Read from the node, and not yet written to the stream. */
    size_t outgoing_start;
    size_t outgoing_end;
};

/* Moves all that can be moved at the store's present time. Never blocks. */
void link_pump(struct link *link);

/* The descriptor to poll for input; -1 if the stream is closed or the node's line has no room. */
int link_descriptor(const struct link *link);
