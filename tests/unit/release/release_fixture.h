/* Runs the simulated tag whose flash is saved from each release. A failure fails the cmocka test. */
#pragma once

#include "tests/unit/radio/test_store.h"

#define RELEASE_FIXTURE_PANEL "bwr-2in9"
#define RELEASE_FIXTURE_FLASH_BYTES (192u * 1024u)

/* The tag, joined to one access point; release with test_store_close. It boots from a copy of `flash`, or is
 * new if that is NULL. The fake gateway knows the tag's id and key by itself, and reads neither from `flash`.
 */
struct fake_gateway *release_fixture_open(const uint8_t *flash);

/* Sends a diff, and gives the status once the glass has it. */
struct air_status release_fixture_show(struct fake_gateway *gateway, uint32_t generation, const uint8_t *diff,
                                       size_t length);

/* Sends an image of this version, and gives the status once the tag has restarted and joined again. */
struct air_status release_fixture_upgrade(struct fake_gateway *gateway, uint32_t version);

/* A CRC-32 of the ink on the glass. */
uint32_t release_fixture_glass_crc(const struct fake_gateway *gateway);
