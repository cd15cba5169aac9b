#include "sim/store/traffic.h"

#include "proto/air/frame.h"
#include "sim/world/memory.h"

#define BUCKETS 16384 /* A few tags to a bucket in the largest store. */

/* A hash table of tags, by the address in their latest frame. Addresses are random, so their low bits
 * serve as the hash. */
struct sim_traffic {
    struct sim_node *buckets[BUCKETS];
};

struct sim_traffic *traffic_new(void)
{
    return sim_allocate(1, sizeof(struct sim_traffic));
}

/* Files a tag under its new address. It goes to the end of the bucket, so that if two tags share an
 * address, frames count for the one that had it first. */
static void move_tag(struct sim_traffic *traffic, struct sim_node *tag, uint32_t address)
{
    struct sim_node **link = &traffic->buckets[tag->address % BUCKETS];
    while (*link && *link != tag)
        link = &(*link)->next_at_address;
    if (*link && tag->address == address)
        return;
    if (*link)
        *link = tag->next_at_address;
    tag->address = address;
    tag->next_at_address = NULL;
    for (link = &traffic->buckets[address % BUCKETS]; *link;)
        link = &(*link)->next_at_address;
    *link = tag;
}

void traffic_count(struct sim_traffic *traffic, struct sim_node *sender, const struct sim_frame *frame)
{
    enum air_frame_type type = air_frame_type(frame->bytes, frame->length);
    unsigned bytes = frame->length + AIR_OVERHEAD_BYTES;
    if (sender->panel)
        sender->air_bytes_up += bytes;
    if (type == AIR_NO_FRAME || type == AIR_BEACON)
        return;
    uint32_t address = air_frame_address(frame->bytes);
    if (sender->panel) {
        move_tag(traffic, sender, address);
        return;
    }
    struct sim_node *tag = traffic->buckets[address % BUCKETS];
    while (tag && tag->address != address)
        tag = tag->next_at_address;
    if (tag)
        tag->air_bytes_down += bytes;
}
