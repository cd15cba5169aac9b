/* The radio's settings and the timetable of a slot, which access points and tags must share.
 * docs/air-protocol.md explains them. */
#pragma once

#include <stdint.h>

/* nRF52 proprietary mode at 2 Mbit/s, whitened: preamble, address, length, frame, CRC. */
#define AIR_BASE_ADDRESS 0x6B4E9300u /* BASE0, of which the upper three bytes are sent. */
#define AIR_BASE_ADDRESS_BYTES 3u
#define AIR_ADDRESS_PREFIX 0xD2u
#define AIR_WHITENING_SEED 0x52u
/* The CRC-24 that Bluetooth Low Energy uses. */
#define AIR_CRC_POLYNOMIAL 0x00065Bu
#define AIR_CRC_INITIAL 0x555555u
#define AIR_CRC_BYTES 3u

/* What the radio adds to a frame: preamble, base address, address prefix, length and CRC. */
#define AIR_OVERHEAD_BYTES (1u + AIR_BASE_ADDRESS_BYTES + 1u + 1u + AIR_CRC_BYTES)
#define AIR_MAX_FRAME_BYTES 255u /* The most that the radio's length byte can say. */

/* A channel is a frequency in MHz above 2400. A tag searches up to AIR_CHANNEL_COUNT of them. The default
 * ones lie in the gaps around Wi-Fi's channels 1, 6 and 11. */
#define AIR_CHANNEL_COUNT 4
#define AIR_MIN_CHANNEL 2u
#define AIR_MAX_CHANNEL 80u /* Above it lies a restricted band. */
/* clang-format off */
#define AIR_DEFAULT_CHANNELS {24, 49, 75, 78}
/* clang-format on */

/* From one beacon to the next: 1/32 s, which is a whole number of periods of the 32,768 Hz clock. */
#define AIR_SLOT_US 31250u
/* A cycle is 2^n slots: half a second to 8 s, and 2 s by default. */
#define AIR_MIN_CYCLE_LOG2 4u
#define AIR_DEFAULT_CYCLE_LOG2 6u
#define AIR_MAX_CYCLE_LOG2 8u

/* Times within a slot, in ticks from the beacon's first bit. */
#define AIR_TICK_US 100u
#define AIR_FIRST_GRANT_TICK 20u /* Leaves tags time to receive the beacon and read it. */
#define AIR_LAST_TICK 250u       /* The access point serves its link in the rest of the slot. */
#define AIR_STATUS_TICKS 6u      /* The longest status frame, with a guard on each side. */
#define AIR_CONTENTION_TICKS 3u  /* One place in the contention: room for a join or a status. */

/* From the last bit of a data frame to the first of its acknowledgement, and from the last bit of that
 * to the next grant. */
#define AIR_TURNAROUND_US 250u
/* How far from its time a scheduled frame may start. */
#define AIR_GUARD_US 100u

/* For this many slots after a data grant or a join, a tag listens to every beacon. */
#define AIR_AWAKE_SLOTS 12u

/* How long a frame is on the air. At 2 Mbit/s a byte takes 4 µs. */
static inline uint32_t air_time_us(uint32_t frame_bytes)
{
    return (AIR_OVERHEAD_BYTES + frame_bytes) * 4u;
}
