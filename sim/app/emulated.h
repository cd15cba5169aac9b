/* Adds nodes that run firmware images on an emulated chip. The store owns the node that is returned. */
#pragma once

#include "sim/app/options.h"
#include "sim/store/store.h"

struct sim_node *emulated_tag_add(struct sim_store *store, const struct tag_group *group,
                                  struct error *error);
struct sim_node *emulated_access_point_add(struct sim_store *store, const char *elf, struct error *error);
