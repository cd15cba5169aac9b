#include "sim/store/store.h"

#include <stdlib.h>

#include "sim/store/node.h"
#include "sim/store/traffic.h"
#include "sim/world/memory.h"
#include "sim/world/random.h"

static bool on_air(void *context, const struct sim_radio *sender, struct sim_frame *frame)
{
    struct sim_store *store = context;
    if (!sender)
        return true;
    struct sim_node *node = (struct sim_node *)((char *)sender - offsetof(struct sim_node, device.radio));
    traffic_count(store->traffic, node, frame);
    return sender->out_of_range || sim_fault_injection_apply(&store->fault_injection, store->medium, frame);
}

struct sim_store *sim_store_new(struct sim_store_options options)
{
    struct sim_store *store = sim_allocate(1, sizeof *store);
    store->options = options;
    store->random = sim_random(&options.seed) ^ options.run;
    store->medium = sim_medium_new(&store->clock, sim_random(&store->random));
    store->fault_injection.random = sim_random(&store->random);
    store->traffic = traffic_new();
    sim_medium_set_tap(store->medium, on_air, store);
    return store;
}

static void free_nodes(struct sim_nodes *nodes)
{
    for (size_t i = 0; i < nodes->count; i++)
        node_free(nodes->items[i]);
    free(nodes->items);
}

void sim_store_free(struct sim_store *store)
{
    if (!store)
        return;
    free_nodes(&store->tags);
    free_nodes(&store->access_points);
    sim_medium_free(store->medium);
    sim_fault_injection_release(&store->fault_injection);
    sim_clock_release(&store->clock);
    free(store->traffic);
    free(store);
}

/* `kind` is a panel's code, or 0 for an access point. A node's random seed comes from the store's seed,
 * its kind and its number within that kind, so that adding other nodes does not change its id. */
static struct sim_node *add_node(struct sim_store *store, struct sim_nodes *nodes,
                                 const struct sim_node_spec *spec, uint8_t kind)
{
    uint64_t seed = store->options.seed, place = (uint64_t)kind << 32 | store->made[kind]++;
    struct sim_node *node = node_new(store, spec, sim_random(&seed) + sim_random(&place));
    if (!node)
        return NULL;
    if (nodes->count == nodes->capacity) {
        nodes->capacity = nodes->capacity * 2 + 8;
        nodes->items = sim_reallocate(nodes->items, nodes->capacity, sizeof(struct sim_node *));
    }
    nodes->items[nodes->count++] = node;
    return node;
}

struct sim_node *sim_store_add_tag(struct sim_store *store, const struct sim_node_spec *spec)
{
    return add_node(store, &store->tags, spec, spec->panel->code);
}

struct sim_node *sim_store_add_access_point(struct sim_store *store, const struct sim_node_spec *spec)
{
    static const struct sim_node_spec usual = {.chip = SIM_NRF52840};
    return add_node(store, &store->access_points, spec ? spec : &usual, 0);
}

struct sim_node *sim_nodes_find(const struct sim_nodes *nodes, uint64_t id)
{
    for (size_t i = 0; i < nodes->count; i++)
        if (nodes->items[i]->device.id == id)
            return nodes->items[i];
    return NULL;
}

void sim_nodes_switch(const struct sim_nodes *nodes, bool on)
{
    for (size_t i = 0; i < nodes->count; i++)
        sim_node_switch(nodes->items[i], on);
}

void sim_store_hold_tags(struct sim_store *store, bool held)
{
    store->tags_held = held;
    for (size_t i = 0; i < store->tags.count; i++)
        sim_node_switch(store->tags.items[i], store->tags.items[i]->switched_on);
}
