/* Simulated stores whose nodes run the built images, worked by the radio tests' desk. */
#pragma once

#include "tests/unit/radio/shop.h"

/* `elf` is as for images_path. A tag's bootloader is flashed with it. NULL for `panel` adds an access
 * point. */
struct sim_node *shelf_add(struct sim_store *store, const char *elf, const char *panel);

/* One tag that has joined and settled. A NULL `access_point` is the host-built core; a wired tag gets
 * none. Close it with shelf_close. */
struct fake_gateway *shelf_of_one(uint64_t seed, const char *access_point, const char *tag,
                                  const char *panel);

/* Also fails on a violation in any node, with its text. */
void shelf_close(struct fake_gateway *gateway);

/* The tag says so, and the glass shows it. */
void shelf_assert_shown(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                        uint32_t generation);
