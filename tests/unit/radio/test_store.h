/* Ready-made simulated stores and pictures for tests. Failures are cmocka's. */
#pragma once

#include "server/encode/encode.h"
#include "tests/unit/radio/fake_gateway.h"
#include "tests/unit/support/test.h"

#define SIM_MINUTE (60 * SIM_SECOND)
#define SIM_HOUR (60 * SIM_MINUTE)
#define SMALL_PANEL "hink-e0154a139"

/* A store behind a fake gateway, with tags of `spec`; its panel defaults to SMALL_PANEL. No tag has joined
 * yet. */
struct fake_gateway *test_store_new(uint64_t seed, size_t access_points, size_t tags,
                                    struct sim_node_spec spec);
/* A store with one tag that has joined, by radio or by wire. */
struct fake_gateway *test_store_of_one(uint64_t seed, struct sim_node_spec spec);
/* Asserts that no tag has a violation, and frees the gateway and its store. */
void test_store_close(struct fake_gateway *gateway);

/* Sends a picture of noise as a whole diff, in several parts. The generation is the noise's seed. */
void test_store_send_picture(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                             uint32_t generation, uint8_t flags);
bool test_store_glass_shows(const struct fake_gateway_contact *contact, uint32_t generation);
struct sim_panel_record test_store_panel(const struct fake_gateway_contact *contact);

/* Waits for the tag's open jobs, polls until a status comes, and returns it. */
struct air_status test_store_poll_status(struct fake_gateway *gateway, struct fake_gateway_contact *contact);
