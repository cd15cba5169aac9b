/* For tests of what a shop's tags do while the gateway has no power, and of what it makes of that afterwards.
 * Times are true ones (virtual_system_time()). Failures are cmocka's. */
#pragma once

#include "server/encode/encode.h"
#include "tests/unit/walk/shop.h"

struct pixels {
    uint8_t hash[PICTURE_HASH_BYTES];
};

/* The label that the tag should have at an instant to come. The gateway must be running. */
struct pixels outage_label_at(int tag, int64_t time);

bool outage_glass_shows(int tag, struct pixels label);
uint32_t outage_refreshes(int tag);

/* Waits until the tag has confirmed this many countdowns. */
void outage_await_switches(int tag, unsigned count);

/* The gateway crashes. It, the access points and the wired tag are without power until the outage ends. */
void outage_begin(void);
void outage_wait_until(int64_t time);

/* With `clock_stood_still`, the system's clock goes on from where the outage began. */
void outage_end(bool clock_stood_still);
