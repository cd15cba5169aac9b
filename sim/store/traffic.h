/* Private to sim/store: adds each frame's bytes to the tag that sent it or that it is addressed to. */
#pragma once

#include "sim/store/store.h"

/* The caller frees it with free. */
struct sim_traffic *traffic_new(void);
void traffic_count(struct sim_traffic *traffic, struct sim_node *sender, const struct sim_frame *frame);
