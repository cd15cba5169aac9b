/* Private to sim/store: making and freeing a node. */
#pragma once

#include "sim/store/store.h"

/* `random` seeds the node's id, key, clock and signal strength. NULL if the node cannot be made. */
struct sim_node *node_new(struct sim_store *store, const struct sim_node_spec *spec, uint64_t random);
void node_free(struct sim_node *node);
