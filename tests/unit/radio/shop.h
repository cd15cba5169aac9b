/* Small stores and pictures for the tests of this folder. Failures are cmocka's. */
#pragma once

#include "server/encode/encode.h"
#include "tests/unit/radio/fake_gateway.h"
#include "tests/unit/support/test.h"

#define SIM_MINUTE (60 * SIM_SECOND)
#define SIM_HOUR (60 * SIM_MINUTE)
#define SMALL_PANEL "hink-e0154a139"

/* Tags of `spec`, which gets the small panel if it has none. Nothing has joined yet. */
struct fake_gateway *shop_new(uint64_t seed, size_t access_points, size_t tags, struct sim_node_spec spec);
/* One tag that has joined, by radio or by wire. */
struct fake_gateway *shop_of_one(uint64_t seed, struct sim_node_spec spec);
/* Also asserts that no model saw a violation. */
void shop_close(struct fake_gateway *gateway);

/* Sends noise as a whole picture in several parts; the generation is the noise's seed. */
void shop_send_picture(struct fake_gateway *gateway, struct fake_gateway_contact *contact,
                       uint32_t generation, uint8_t flags);
bool shop_glass_shows(const struct fake_gateway_contact *contact, uint32_t generation);
struct sim_panel_record shop_panel(const struct fake_gateway_contact *contact);

/* Polls until a status comes, and gives it. */
struct air_status shop_ask(struct fake_gateway *gateway, struct fake_gateway_contact *contact);
