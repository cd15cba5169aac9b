/* Simulated stores behind the fake gateway, whose nodes run the built images on emulated chips. Failures
 * are cmocka's. */
#pragma once

#include "tests/unit/radio/test_store.h"

/* `elf` is as for images_path. A tag's bootloader is flashed with it. NULL for `panel` adds an access
 * point. */
struct sim_node *emulated_store_add(struct sim_store *store, const char *elf, const char *panel);

/* A store with one tag that has joined and is idle. `access_point` and `tag` are ELF names. A NULL
 * `access_point` runs firmware compiled for the host; a wired tag needs none. */
struct fake_gateway *emulated_store_of_one(uint64_t seed, const char *access_point, const char *tag,
                                           const char *panel);

/* Fails on a violation in any node, with its text. Frees the gateway and its store. */
void emulated_store_close(struct fake_gateway *gateway);

/* Asserts that the tag reports this generation as drawn, and that the glass shows it. */
void emulated_store_assert_shown(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                                 uint32_t generation);
